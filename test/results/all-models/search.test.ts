import knex from 'knex';
import { expect, it } from 'vitest';
import type { ModelSearch } from '../../../src/index.js';
import { type AllModelsResult, searchAllModels } from '../../../src/results/all-models/search.js';
import { atEndOfFile } from '../../support/cleanup.js';
import { createDatabase } from '../../support/database.js';
import { librarySql, visitTo } from '../../support/library.js';

const { db } = await createDatabase(`${librarySql}
  CREATE TABLE counters (id int PRIMARY KEY); INSERT INTO counters VALUES (1);
  CREATE TABLE tags (id int PRIMARY KEY, name text);
  INSERT INTO tags VALUES (1, 'lovely little things'), (2, 'lovely things'), (3, 'lovely'), (4, 'ugly');`);
const models: Record<string, ModelSearch> = { authors: {}, books: {}, counters: {}, reviews: {}, tags: {} };
const idsOf = ({ groups }: AllModelsResult) => groups.map(({ model, rows }) => [model, ...rows.map(({ id }) => id)]);

it('groups matches by model, with the closest group and row first', async () => {
  const found = await searchAllModels(await visitTo(db, models), { q: 'lovely', limit: 2 });
  expect(idsOf(found)).toEqual([
    ['tags', '3', '2'],
    ['reviews', '3', '2'],
  ]);
  expect(found.groups).toMatchObject([
    { label: 'Tags', count: 3, more: true },
    { count: 2, more: false },
  ]);
  expect(found.groups[0]?.rows[0]?.highlights).toEqual({ name: '<mark class="highlight">lovely</mark>' });
  expect(JSON.parse(JSON.stringify(found)).groups[0]).not.toHaveProperty('search');
});

it('puts a record before those that only point to it', async () => {
  const books = { keywordFields: ['author.name'], displayFields: ['author.name'], verboseNamePlural: 'all books' };
  const found = await searchAllModels(await visitTo(db, { books, authors: {} }), { q: 'garden' });
  expect(idsOf(found)).toEqual([
    ['authors', '1'],
    ['books', '2'],
  ]);
});

it('leaves out denied models and hidden rows', async () => {
  const ctx = await visitTo(db, {
    tags: { hasPermission: () => false },
    reviews: { getQueryset: (builder) => builder.where('book_id', 1) },
  });
  const found = await searchAllModels(ctx, { q: 'lovely' });
  expect([idsOf(found), found.unfinished]).toEqual([[['reviews', '2']], []]);
});

it('reports a slow model and still answers for the others', async () => {
  const ctx = await visitTo(db, { authors: {}, tags: {} }, { limits: { modelBudget: 4000 } });
  await db.transaction(async (holder) => {
    await holder.raw('LOCK TABLE authors');
    const found = await searchAllModels(ctx, { q: 'ugly' });
    expect(idsOf(found)).toEqual([['tags', '4']]);
    expect(found.unfinished).toEqual([{ model: 'authors', label: 'Authors', message: expect.stringMatching(/long/) }]);
  });
});

it.each([
  [{ q: ' ' }, 'invalid_query'],
  [{ q: 'a', where: { field: 'id', op: 'eq', value: 1 } }, 'invalid_query'],
  [{ q: 'a '.repeat(40) }, 'too_large'],
  [{ q: 'a', limit: 5000 }, 'too_large'],
])('refuses %j', async (query, code) => {
  await expect(searchAllModels(await visitTo(db, models), query)).rejects.toMatchObject({ errors: [{ code }] });
});

it('fails as a whole where the database is gone', async () => {
  const gone = await createDatabase(librarySql);
  const ctx = await visitTo(gone.db, { authors: {}, books: {} });
  await gone.db.destroy();
  await expect(searchAllModels(ctx, { q: 'a' })).rejects.toMatchObject({ errors: [{ code: 'unavailable' }] });
});

it('searches hundreds of tables on a few connections', async () => {
  const names = Array.from({ length: 200 }, (_, index) => `t${index}`);
  const { url } = await createDatabase(
    names.map((name) => `CREATE TABLE ${name} AS SELECT 1 AS id, '${name}.'::text AS name`).join(';'),
  );
  const pooled = knex({ client: 'pg', connection: url, pool: { min: 0, max: 20 } });
  atEndOfFile(() => pooled.destroy());
  const ctx = await visitTo(pooled, Object.fromEntries(names.map((name) => [name, {}])));
  const found = await searchAllModels(ctx, { q: 't199.' });
  expect([found.groups.map(({ model }) => model), found.unfinished]).toEqual([['t199'], []]);
  expect(pooled.client.pool.numUsed() + pooled.client.pool.numFree()).toBeLessThan(10);
}, 120_000);
