import type { Knex } from 'knex';
import type { Condition } from '../src/index.js';
import { type Case, everyJoin, is, owned, owners } from './workload.js';

/** Both of an expert's usual forms are tried: testing cars in order, and finding the ids first. */
function either(
  name: string,
  where: Condition,
  test: string,
  { ids = `SELECT id FROM cars c WHERE ${test}`, orm = `WHERE ${test}` } = {},
): Case {
  return { name, query: { where }, tuned: [test, `c.id = ANY (ARRAY(${ids}))`], orm };
}

const ownedBy = (test: string): string => `EXISTS (${owned} WHERE o.car_id = c.id AND ${test} OFFSET 0)`;

function byOwner(name: string, where: Condition, test: string): Case {
  const shape = either(name, where, ownedBy(test), { ids: `${owned} WHERE ${test}`, orm: `${owners} WHERE ${test}` });
  return { ...shape, tuned: [...shape.tuned, `c.id IN (${owned} WHERE ${test})`] };
}

function anywhere(name: string, nickname: string, firstName: string, title: string): Case {
  const [own, user, comment] = [
    `nickname ILIKE '%${nickname}%'`,
    `lower(u.first_name) = lower('${firstName}')`,
    `lower(title) = lower('${title}')`,
  ];
  return either(
    name,
    {
      or: [
        is('nickname', 'contains', nickname),
        is('users.first_name', 'eq', firstName),
        is('comments.title', 'eq', title),
      ],
    },
    `(${own} OR ${ownedBy(user)} OR EXISTS (SELECT FROM comments m WHERE m.car_id = c.id AND ${comment} OFFSET 0))`,
    {
      ids: `SELECT id FROM cars WHERE ${own} UNION ALL ${owned} WHERE ${user} UNION ALL SELECT car_id FROM comments WHERE ${comment}`,
      orm: `${everyJoin} WHERE ${own} OR ${user} OR ${comment}`,
    },
  );
}

function sorted(shape: Case, sort: string, order: string, also = 'TRUE'): Case {
  return {
    ...shape,
    query: { ...shape.query, sort: [sort] },
    order,
    tuned: shape.tuned.map((test) => `${test} AND ${also}`),
  };
}

const nineties = (name: string): Case =>
  either(name, is('year', 'between', [1990, 1999]), 'year BETWEEN 1990 AND 1999');
const ids = Array.from({ length: 500 }, (_, index) => index * 197 + 3);

/** Further kinds of search. */
export const shapes: readonly Case[] = [
  { name: 'no condition', query: {}, tuned: ['TRUE'], orm: '' },
  either('common substring', is('nickname', 'contains', 'den'), "nickname ILIKE '%den%'"),
  either('common word, long text', is('adoption_story', 'contains', 'denrnofon'), "adoption_story ILIKE '%denrnofon%'"),
  anywhere('broad OR', 'den', 'Denrnofon', 'Denrnofon'),
  either('list of 500 ids', is('id', 'in', ids), `c.id IN (${ids})`),
  byOwner(
    'list of names',
    is('users.last_name', 'in', ['Drerdugul', 'Gilantlim', 'Daktjabem']),
    "lower(u.last_name) IN ('drerdugul', 'gilantlim', 'daktjabem')",
  ),
  either('none', { relation: 'comments', match: 'none' }, 'NOT EXISTS (SELECT FROM comments m WHERE m.car_id = c.id)'),
  either(
    'all',
    { relation: 'users', match: 'all', where: is('is_active', 'eq', false) },
    `EXISTS (SELECT FROM car_owners o WHERE o.car_id = c.id) AND NOT EXISTS (${owned} WHERE o.car_id = c.id AND u.is_active)`,
  ),
  either(
    'count',
    { relation: 'comments', count: { op: 'gte', value: 2 } },
    '(SELECT count(*) FROM comments m WHERE m.car_id = c.id) >= 2',
    {
      ids: 'SELECT car_id FROM comments GROUP BY 1 HAVING count(*) >= 2',
    },
  ),
  either(
    'all, rare',
    { relation: 'comments', match: 'all', where: is('title', 'eq', 'Praxwopod') },
    `c.id IN (SELECT car_id FROM comments WHERE lower(title) = 'praxwopod')
      AND NOT EXISTS (SELECT FROM comments m WHERE m.car_id = c.id AND lower(title) <> 'praxwopod')`,
  ),
  either(
    'count of owners',
    { relation: 'users', count: { op: 'gte', value: 3 } },
    '(SELECT count(*) FROM car_owners o WHERE o.car_id = c.id) >= 3',
  ),
  {
    name: 'OR within one owner',
    query: {
      where: {
        and: [
          { or: [is('users.last_name', 'eq', 'Drerdugul'), is('nickname', 'contains', 'daktjabem')] },
          is('users.is_active', 'eq', true),
        ],
      },
    },
    tuned: [
      `c.id = ANY (ARRAY(${owned} WHERE lower(u.last_name) = 'drerdugul' AND u.is_active
        UNION ALL ${owned} JOIN cars k ON k.id = o.car_id WHERE k.nickname ILIKE '%daktjabem%' AND u.is_active))`,
    ],
    orm: `${owners} WHERE (lower(u.last_name) = 'drerdugul' OR nickname ILIKE '%daktjabem%') AND u.is_active`,
  },
  either('one day', is('adopted_at', 'eq', '2020-03-01'), "adopted_at >= '2020-03-01Z' AND adopted_at < '2020-03-02Z'"),
  sorted(nineties('sorted by date'), '-adopted_at', 'adopted_at DESC, c.id DESC'),
  {
    ...sorted(nineties('sorted, with NULLs'), '-price', 'price DESC, c.id DESC', 'price IS NOT NULL'),
    orm: 'WHERE year BETWEEN 1990 AND 1999 AND price IS NOT NULL',
  },
  sorted(
    byOwner('sorted, rare', is('users.last_name', 'eq', 'Drerdugul'), "lower(u.last_name) = 'drerdugul'"),
    'nickname',
    'nickname, c.id',
  ),
  sorted(
    byOwner('sorted, broad', is('users.first_name', 'eq', 'Denrnofon'), "lower(u.first_name) = 'denrnofon'"),
    'year',
    'year, c.id',
  ),
  {
    name: 'sorted by make',
    query: { sort: ['make.name'] },
    tuned: ['make_id = (SELECT id FROM makes ORDER BY name LIMIT 1)'],
    orm: 'JOIN makes k ON k.id = make_id',
    ormOrder: { select: 'k.name', by: 'k.name, c.id' },
  },
];

/** Searches for the values of random records. Their terms are as common or rare as they happen to be. */
export async function drawnCases(db: Knex, cars: number, seed: number): Promise<Case[]> {
  const cases: Case[] = [];
  for (const round of [1, 2, 3]) {
    const id = 1 + (((seed * 3 + round) * 104_729) % (cars / 2));
    const [car, user, comment] = await Promise.all(
      ['cars', 'users', 'comments'].map((table) => db(table).where({ id }).first()),
    );
    const model = await db('models').where({ id: car.model_id }).first();
    const [start, ending, word] = [
      car.nickname.slice(0, 2 + 2 * round),
      car.nickname.split(' ')[1],
      car.adoption_story.split(' ')[round],
    ];
    const isModel = `model_id IN (SELECT id FROM models WHERE lower(name) = lower('${model.name}'))`;
    cases.push(
      either(`starts with ${start}`, is('nickname', 'starts_with', start), `nickname ILIKE '${start}%'`),
      either(`contains ${ending}`, is('nickname', 'contains', ending), `nickname ILIKE '%${ending}%'`),
      either(`story has ${word}`, is('adoption_story', 'contains', word), `adoption_story ILIKE '%${word}%'`),
      byOwner(
        `owner ${user.first_name}`,
        is('users.first_name', 'eq', user.first_name),
        `lower(u.first_name) = lower('${user.first_name}')`,
      ),
      either(
        `${model.name} before ${car.year}`,
        { and: [is('model.name', 'eq', model.name), is('year', 'lt', car.year)] },
        `${isModel} AND year < ${car.year}`,
      ),
      anywhere(`${ending} or ${user.first_name} or ${comment.title}`, ending, user.first_name, comment.title),
    );
  }
  return cases;
}
