import type { Knex } from 'knex';
import { narrowCompanies } from '../access.js';
import type { Account } from '../accounts.js';
import { type Detail, formatDay } from '../detail.js';
import { commentLinks, userLinks } from '../links.js';

export async function companyDetail(db: Knex, id: number, visitor: Account | undefined): Promise<Detail | undefined> {
  const company = await db('companies').where({ id }).modify(narrowCompanies, visitor).first();
  if (!company) return undefined;
  return {
    title: company.name,
    subtitle: company.industry ?? '',
    text: company.description,
    facts: { City: company.city, Founded: formatDay(company.founded), Employees: company.employees },
    lists: {
      Members: await userLinks(db, db('users').where({ company_id: id }).select('id')),
      Comments: await commentLinks(db, 'companies', id),
    },
  };
}
