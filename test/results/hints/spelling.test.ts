import { expect, it } from 'vitest';
import type { ModelSearch, Query } from '../../../src/index.js';
import { nearestSpelling } from '../../../src/results/hints/spelling.js';
import { createDatabase } from '../../support/database.js';
import { contextFor, librarySql, weighted } from '../../support/library.js';

const { db } = await createDatabase(librarySql);
const books: ModelSearch = { searchFields: ['title', 'story', 'note', 'year', 'author.name', 'reviews.body'] };

async function hint(q: string, model: ModelSearch = {}, query: Partial<Query> = {}): Promise<string | undefined> {
  return nearestSpelling(await contextFor(db, { books: { ...books, ...model } }), { model: 'books', q, ...query });
}

it.each([
  ['a missing letter', 'lighthose', 'lighthouse'],
  ['swapped letters', 'gadren', 'garden'],
  ['a missing accent', 'bjork', 'björk'],
  ['a word of a related record', 'zepelin', 'zeppelin'],
  ['only the wrong word, and keeps the rest as typed', '"Winter gardn" -plantd', '"Winter garden" -plantd'],
  ['two words at once', 'wintr gardn', 'winter garden'],
  ['nothing where no word is near', 'xylophone', undefined],
  ['nothing where the right words are in different records', 'lighthose zepelin pepperr', undefined],
])('corrects %s', async (_, typed, expected) => {
  expect(await hint(typed)).toBe(expected);
});

it('finds words in full-text fields', async () => {
  expect(await hint('recipse', { keywordFields: [], fulltext: { fields: weighted, column: 'words' } })).toBe('recipes');
});

it('offers only what finds something under the conditions too', async () => {
  expect(await hint('lighthose', {}, { where: { field: 'year', op: 'lt', value: 2000 } })).toBeUndefined();
});

it('gives away no word of a hidden row or field', async () => {
  const notLent: ModelSearch = { getQueryset: (builder) => builder.where('lent', false) };
  expect(await hint('confidental')).toBe('confidential');
  expect(await hint('confidental', { hasFieldPermission: (field) => field !== 'note' })).toBeUndefined();
  expect(await hint('confidental', notLent)).toBeUndefined();
  expect(await hint('zepelin', notLent)).toBeUndefined();
  expect(await hint('endng', notLent)).toBe('ending');
});

it.each([
  ['with a trigram index', 110_000, 'CREATE INDEX ON towns USING gin (name gin_trgm_ops)'],
  ['without one', 20_000, ''],
])('finds a word at the end of a large table %s', async (_, rows, index) => {
  const large = await createDatabase(`
    CREATE TABLE towns AS SELECT n AS id, CASE n WHEN ${rows} THEN 'Ouagadougou' ELSE 'x' END AS name FROM generate_series(1, ${rows}) n;
    ${index}`);
  const ctx = await contextFor(large.db, { towns: {} });
  expect(await nearestSpelling(ctx, { model: 'towns', q: 'ougadougou' })).toBe('ouagadougou');
});

it('gives up without an error when its time is over', async () => {
  const ctx = await contextFor(db, { books }, { limits: { hintBudget: 100 } });
  await db.transaction(async (holder) => {
    await holder.raw('LOCK TABLE books');
    expect(await nearestSpelling(ctx, { model: 'books', q: 'gadren' })).toBeUndefined();
  });
});

it('is absent without pg_trgm, and the notices say how to add it', async () => {
  const ctx = await contextFor((await createDatabase(librarySql, { extensions: false })).db, { books });
  expect(await nearestSpelling(ctx, { model: 'books', q: 'gadren' })).toBeUndefined();
  expect(ctx.service.notices.join()).toContain('CREATE EXTENSION pg_trgm');
});
