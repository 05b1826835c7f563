import type { Knex } from 'knex';
import { narrowCompanies } from './access.js';
import type { Account } from './accounts.js';
import type { Link } from './detail.js';

/** Ids, or a query for them. */
type Ids = readonly number[] | Knex.QueryBuilder;

export async function carLinks(db: Knex, ids: Ids): Promise<Link[]> {
  const cars = await db('cars')
    .join('makes', 'makes.id', 'make_id')
    .whereIn('cars.id', ids as number[])
    .orderBy('year')
    .select('cars.id', 'nickname', 'year', 'name');
  return cars.map((car) => ({ text: car.nickname, url: `/cars/${car.id}`, note: `${car.year} ${car.name}` }));
}

export async function userLinks(db: Knex, ids: Ids): Promise<Link[]> {
  const users = await db('users')
    .whereIn('id', ids as number[])
    .orderBy('last_name');
  return users.map((user) => ({ text: fullName(user), url: `/users/${user.id}`, note: user.username }));
}

export async function companyLinks(db: Knex, id: number | null, user: Account | undefined): Promise<Link[]> {
  const companies: { name: string; city: string }[] = await db('companies').where({ id }).modify(narrowCompanies, user);
  return companies.map((company) => ({ text: company.name, url: `/companies/${id}`, note: company.city }));
}

export async function commentLinks(db: Knex, table: string, id: number): Promise<Link[]> {
  const comments = await db('comments').where({ content_type: table, object_id: id }).orderBy('posted_at', 'desc');
  return comments.map((comment) => ({ text: comment.title, url: `/comments/${comment.id}`, note: comment.content }));
}

export function fullName(user: { first_name: string; last_name: string; username: string }): string {
  return `${user.first_name} ${user.last_name}`.trim() || user.username;
}
