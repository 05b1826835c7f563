import { ModelSearch, type Row, type SearchContext, search } from 'appsearch';
import type { Knex } from 'knex';
import { narrowCompanies } from '../access.js';
import type { Account } from '../accounts.js';

class CompanySearch extends ModelSearch {
  override relations = {
    comments: { table: 'comments', generic: { type: 'content_type', id: 'object_id', value: 'companies' } },
  };
  override searchFields = [
    'name',
    'industry',
    'city',
    'founded',
    'employees',
    'description',
    { users: [['Member name', ['first_name', 'last_name']]] },
    { comments: ['title', 'content', 'rating'] },
  ];
  override displayFields = ['name', 'industry', 'city', 'founded', 'employees', 'description'];
  override keywordFields = ['name', '^city', '/industry/', 'description'];
  override ordering = ['name'];
  override ignoreAccents = true;

  override hasPermission({ user }: SearchContext<Account>): boolean {
    return user !== undefined;
  }

  override getQueryset(companies: Knex.QueryBuilder, { user }: SearchContext<Account>): void {
    narrowCompanies(companies, user);
  }

  override getAbsoluteUrl(company: Row): string {
    return `/companies/${company.id}`;
  }
}

search.register('companies', CompanySearch);
