import type { Condition, Query } from '../src/index.js';

/** One search for cars, asked three ways. */
export interface Case {
  readonly name: string;
  readonly query: Omit<Query, 'model'>;
  /** WHERE clauses over `cars c` that an expert might write. The fastest is the floor. */
  readonly tuned: readonly string[];
  /** What an ORM writes after `SELECT DISTINCT c.* FROM cars c`. */
  readonly orm: string;
  /** By default `c.id`. */
  readonly order?: string;
  /** Where the ORM sorts by a joined column, which DISTINCT makes it select. */
  readonly ormOrder?: { readonly select: string; readonly by: string };
}

export const is = (field: string, op: string, value?: unknown): Condition => ({ field, op, value }) as Condition;
export const owned = 'SELECT o.car_id FROM car_owners o JOIN users u ON u.id = o.user_id';
export const owners = 'JOIN car_owners o ON o.car_id = c.id JOIN users u ON u.id = o.user_id';
export const everyJoin = `${owners.replaceAll('JOIN', 'LEFT JOIN')} LEFT JOIN comments m ON m.car_id = c.id`;

const byIndex = (where: string): string => `c.id = ANY (ARRAY(SELECT id FROM cars WHERE ${where}))`;
const onCars = (name: string, where: Condition, sql: string, tuned = sql): Case => ({
  name,
  query: { where },
  tuned: [tuned],
  orm: `WHERE ${sql}`,
});
const substring = (name: string, column: string, term: string): Case =>
  onCars(name, is(column, 'contains', term), `${column} ILIKE '%${term}%'`, byIndex(`${column} ILIKE '%${term}%'`));
const onOwners = (name: string, where: Condition, sql: string): Case => ({
  name,
  query: { where },
  tuned: [`c.id IN (${owned} WHERE ${sql})`],
  orm: `${owners} WHERE ${sql}`,
});

/** Twelve searches, each with the SQL that an expert tuned for it at 1,000,000 cars. */
export const workload: readonly Case[] = [
  substring('substring', 'nickname', 'daktjab'),
  onCars('equal', is('nickname', 'eq', 'daktjabem gilantlim'), "lower(nickname) = 'daktjabem gilantlim'"),
  onCars('broad range', is('year', 'between', [1990, 1999]), 'year BETWEEN 1990 AND 1999'),
  {
    name: 'to-one',
    query: { where: { and: [is('make.name', 'eq', 'Kelblokem'), is('year', 'gt', 2020)] } },
    tuned: ["make_id = (SELECT id FROM makes WHERE lower(name) = 'kelblokem') AND year > 2020"],
    orm: "JOIN makes k ON k.id = make_id WHERE lower(k.name) = 'kelblokem' AND year > 2020",
  },
  onOwners('to-many, rare', is('users.last_name', 'eq', 'Drerdugul'), "lower(u.last_name) = 'drerdugul'"),
  onOwners('to-many, broad', is('users.first_name', 'eq', 'Denrnofon'), "lower(u.first_name) = 'denrnofon'"),
  onOwners(
    'same owner',
    { and: [is('users.first_name', 'eq', 'Denrnofon'), is('users.last_name', 'contains', 'drerd')] },
    "lower(u.first_name) = 'denrnofon' AND u.last_name ILIKE '%drerd%'",
  ),
  {
    name: 'OR across tables',
    query: {
      where: {
        or: [
          is('nickname', 'contains', 'daktjabem'),
          is('users.last_name', 'eq', 'Drerdugul'),
          is('comments.title', 'eq', 'Praxwopod'),
        ],
      },
    },
    tuned: [
      `c.id = ANY (ARRAY(SELECT id FROM cars WHERE nickname ILIKE '%daktjabem%'
        UNION ${owned} WHERE lower(u.last_name) = 'drerdugul' UNION SELECT car_id FROM comments WHERE lower(title) = 'praxwopod'))`,
    ],
    orm: `${everyJoin} WHERE nickname ILIKE '%daktjabem%' OR lower(last_name) = 'drerdugul' OR lower(title) = 'praxwopod'`,
  },
  {
    name: 'two hops',
    query: { where: { and: [is('users.groups.name', 'eq', 'Club 7'), is('year', 'eq', 1985)] } },
    tuned: [
      `year = 1985 AND c.id = ANY (ARRAY(SELECT o.car_id FROM car_owners o JOIN user_groups m ON m.user_id = o.user_id
        JOIN groups g ON g.id = m.group_id WHERE lower(g.name) = 'club 7'))`,
    ],
    orm: `${owners} JOIN user_groups m ON m.user_id = u.id JOIN groups g ON g.id = m.group_id WHERE lower(g.name) = 'club 7' AND year = 1985`,
  },
  onCars(
    'negation',
    { and: [is('users.first_name', 'not_contains', 'denrno'), is('year', 'eq', 1985)] },
    `year = 1985 AND NOT EXISTS (${owned} WHERE o.car_id = c.id AND u.first_name ILIKE '%denrno%')`,
  ),
  substring('long text', 'adoption_story', 'robrduzut'),
  substring('no match', 'nickname', 'qqqzzz'),
];

/** The count and the first page, as an ORM asks for them. */
export function ormStatements({ orm, order = 'c.id', ormOrder }: Case): string[] {
  const distinct = `SELECT DISTINCT c.*${ormOrder ? `, ${ormOrder.select} AS sorted` : ''} FROM cars c ${orm}`;
  return [`SELECT count(*) FROM (${distinct}) counted`, `${distinct} ORDER BY ${ormOrder?.by ?? order} LIMIT 50`];
}

/** The first page of some rows, in a form that can be compared. */
export function idsOf(rows: readonly { id: unknown }[]): string {
  return rows
    .slice(0, 50)
    .map(({ id }) => id)
    .join();
}
