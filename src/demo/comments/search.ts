import { ModelSearch, type SearchContext, search } from 'appsearch';
import type { Knex } from 'knex';
import { narrowComments } from '../access.js';
import type { Account } from '../accounts.js';

class CommentSearch extends ModelSearch {
  override relations = {
    subject: { generic: { type: 'content_type', id: 'object_id', targets: { cars: 'cars', companies: 'companies' } } },
  };
  override searchFields = [
    'title',
    'content',
    'rating',
    'posted_at',
    ['About', 'content_type'],
    { author: [['Author name', ['first_name', 'last_name']]] },
    { 'subject.cars': ['nickname', 'year', { make: ['name'] }] },
    { 'subject.companies': ['name'] },
  ];
  override displayFields = [
    'title',
    'content',
    'rating',
    ['Car', 'subject.cars.nickname'],
    ['Company', 'subject.companies.name'],
    ['Author', 'author.username'],
    'posted_at',
  ];
  override keywordFields = ['title', 'content'];
  override choices = { content_type: { cars: 'A car', companies: 'A company' } };
  override nameFields = ['title'];
  override ordering = ['-posted_at'];

  override getQueryset(comments: Knex.QueryBuilder, { user }: SearchContext<Account>): void {
    narrowComments(comments, user);
  }
}

search.register('comments', CommentSearch);
