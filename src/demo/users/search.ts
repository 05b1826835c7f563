import { ModelSearch, type SearchContext, search } from 'appsearch';
import { mayReadEmail } from '../access.js';
import type { Account } from '../accounts.js';

class UserSearch extends ModelSearch {
  override searchFields = [
    ['Name', ['first_name', 'last_name']],
    'username',
    'email',
    'is_active',
    'date_joined',
    { groups: ['name'] },
    { company: ['name', 'city'] },
    { cars: ['nickname', 'year', 'price', { make: ['name'] }] },
  ];
  override displayFields = [
    'username',
    'first_name',
    'last_name',
    'email',
    ['Company', 'company.name'],
    ['Groups', 'groups.name'],
    ['Cars', 'cars.nickname'],
  ];
  override keywordFields = ['^username', 'first_name', 'last_name', '=email'];
  override filters = { group: { field: 'groups' } };
  override nameFields = ['first_name', 'last_name'];
  override ordering = ['last_name', 'first_name'];
  override ignoreAccents = true;

  /** This also holds where a user is reached as a car's owner or a comment's author. */
  override hasFieldPermission(field: string, { user }: SearchContext<Account>): boolean {
    return field !== 'email' || mayReadEmail(user);
  }
}

search.register('users', UserSearch);
