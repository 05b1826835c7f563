import type { Knex } from 'knex';
import type { Account } from './accounts.js';

// Who sees what. The search modules and the company's page both ask here, so that they cannot disagree.

export function mayReadEmail(user: Account | undefined): boolean {
  return user !== undefined;
}

/** A superuser sees every company, and anybody else only their own. */
export function narrowCompanies(companies: Knex.QueryBuilder, user: Account | undefined): void {
  if (!user?.isSuperuser) companies.whereIn('id', ownCompany(user));
}

/** A comment on a company is as private as the company. */
export function narrowComments(comments: Knex.QueryBuilder, user: Account | undefined): void {
  if (user?.isSuperuser) return;
  comments.where((visible) => visible.where('content_type', 'cars').orWhereIn('object_id', ownCompany(user)));
}

function ownCompany(user: Account | undefined): number[] {
  return user?.companyId ? [user.companyId] : [];
}
