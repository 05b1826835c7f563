import { expect, it } from 'vitest';
import { unmatchedValues } from '../../../src/results/hints/unmatched.js';
import { createDatabase } from '../../support/database.js';
import { contextFor, librarySql } from '../../support/library.js';

const { db } = await createDatabase(`${librarySql}
  ALTER TABLE books ADD bought timestamp, ADD price numeric(6, 2);
  UPDATE books SET bought = '2024-03-01 14:05'::timestamp + id * interval '1 day', price = id * 2.5`);
const books = { searchFields: ['id', 'code', 'bought', 'price', 'lent', { reviews: ['body'] }] };
const ctx = await contextFor(db, { books });
const oneOf = (field: string, ...value: unknown[]) => ({ field, op: 'in', value });
const unmatched = async (where: object, within = ctx) =>
  unmatchedValues(within, await within.check({ model: 'books', where }));

it.each([
  [oneOf('code', 'wg-100', 'WG-10', 'SP-100', 'XX'), ['WG-10', 'XX']],
  [oneOf('id', '001', 7, 5, '7'), ['7']],
  [oneOf('price', '2.5', '10', '1', '100'), ['1', '100']],
  [oneOf('bought', '2024-03-01', '2024-03-02', '2024-03', '2023'), ['2024-03-01', '2023']],
  [oneOf('reviews.body', 'zeppelin', 'lovely'), ['lovely']],
])('names the values of %j that no record has', async (where, values) => {
  expect(await unmatched(where)).toEqual([{ path: ['where', 'value'], values }]);
});

it('judges each list alone, and says where it stands', async () => {
  const reviewed = { relation: 'reviews', match: 'any', where: oneOf('body', 'zeppelin', 'blimp') };
  expect(
    await unmatched({
      and: [oneOf('id', 1, 2), { field: 'lent', op: 'eq', value: true }, reviewed, { not: oneOf('id', 8, 9) }],
    }),
  ).toEqual([{ path: ['where', 'and', 2, 'where', 'value'], values: ['blimp'] }]);
});

it('takes thousands of values', async () => {
  const [list] = await unmatched(oneOf('id', ...Array.from({ length: 5000 }, (_, id) => id)));
  expect([list?.values.length, list?.values.slice(0, 2)]).toEqual([4995, ['0', '6']]);
});

it('does not tell a hidden record from a missing one', async () => {
  const tenant = await contextFor(db, {
    books: { ...books, getQueryset: (builder) => void builder.where('author_id', 2) },
  });
  expect(await unmatched(oneOf('id', 1, 2, 99), tenant)).toMatchObject([{ values: ['2', '99'] }]);
});
