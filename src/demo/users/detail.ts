import type { Knex } from 'knex';
import { mayReadEmail } from '../access.js';
import type { Account } from '../accounts.js';
import { type Detail, formatDay } from '../detail.js';
import { carLinks, companyLinks, fullName } from '../links.js';

export async function userDetail(db: Knex, id: number, visitor: Account | undefined): Promise<Detail | undefined> {
  const user = await db('users').where({ id }).first();
  if (!user) return undefined;
  const groups = await db('groups')
    .join('user_groups', 'group_id', 'id')
    .where({ user_id: id })
    .orderBy('name')
    .pluck('name');
  return {
    title: fullName(user),
    subtitle: user.username,
    facts: {
      Email: mayReadEmail(visitor) ? user.email : null,
      Groups: groups.join(', '),
      Joined: formatDay(user.date_joined),
      Active: user.is_active ? 'yes' : 'no',
    },
    lists: {
      Company: await companyLinks(db, user.company_id, visitor),
      Cars: await carLinks(db, db('car_owners').where({ user_id: id }).select('car_id')),
    },
  };
}
