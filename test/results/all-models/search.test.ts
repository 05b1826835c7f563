import knex from 'knex';
import { describe, expect, it } from 'vitest';
import type { ModelSearch } from '../../../src/index.js';
import { type AllModelsResult, searchAllModels } from '../../../src/results/all-models/search.js';
import { atEndOfFile } from '../../support/cleanup.js';
import { createDatabase } from '../../support/database.js';
import { contextFor, librarySql } from '../../support/library.js';
import { createMariadb, hasMariadb } from '../../support/mariadb.js';
import { recorded } from '../../support/statements.js';

const { db } = await createDatabase(`${librarySql}
  CREATE TABLE counters (id int PRIMARY KEY); INSERT INTO counters VALUES (1);
  CREATE TABLE tags (id int PRIMARY KEY, name text);
  INSERT INTO tags VALUES (1, 'lovely little things'), (2, 'lovely things'), (3, 'lovely'), (4, 'ugly'), (5, '40');
  CREATE TABLE tickets (id int PRIMARY KEY, subject text);
  INSERT INTO tickets SELECT n, CASE WHEN n <= 30 THEN 'about 40 of them' END FROM generate_series(1, 45) n;`);
const models: Record<string, ModelSearch> = { authors: {}, books: {}, counters: {}, reviews: {}, tags: {} };
const idsOf = ({ groups }: AllModelsResult) => groups.map(({ model, rows }) => [model, ...rows.map(({ id }) => id)]);

it('groups matches by model, with the closest group and row first', async () => {
  const found = await searchAllModels(await contextFor(db, models), { q: 'lovely', limit: 2 });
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
  const found = await searchAllModels(await contextFor(db, { books, authors: {} }), { q: 'garden' });
  expect(idsOf(found)).toEqual([
    ['authors', '1'],
    ['books', '2'],
  ]);
});

it('puts the record that a keyword identifies first, however many others hold that number', async () => {
  const ctx = await contextFor(db, { tags: {}, tickets: {} });
  const { groups } = await searchAllModels(ctx, { q: '40', limit: 2 });
  expect(groups.map(({ model, count, rows }) => [model, count, ...rows.map(({ id }) => id)])).toEqual([
    ['tickets', 31, '40', '1'],
    ['tags', 1, '5'],
  ]);
  expect(
    idsOf(await searchAllModels(ctx, { q: '4' }))
      .map((group) => group.slice(0, 3))
      .sort(),
  ).toEqual([
    ['tags', '4', '5'],
    ['tickets', '4', '1'],
  ]);
});

it('gives whole values while there is room for them, and names the models that are left out', async () => {
  const ctx = await contextFor(db, { reviews: {}, tags: {} }, { limits: { resultBytes: 400 } });
  const { groups, unfinished } = await searchAllModels(ctx, { q: 'lovely' });
  expect([groups.length, unfinished.map(({ message }) => message)]).toEqual([1, [expect.stringMatching(/no room/)]]);
});

it('leaves out denied models and hidden rows', async () => {
  const ctx = await contextFor(db, {
    tags: { hasPermission: () => false },
    reviews: { getQueryset: (builder) => builder.where('book_id', 1) },
  });
  const found = await searchAllModels(ctx, { q: 'lovely' });
  expect([idsOf(found), found.unfinished]).toEqual([[['reviews', '2']], []]);
});

it('reports a slow model and still answers for the others', async () => {
  const ctx = await contextFor(db, { authors: {}, tags: {} }, { limits: { modelBudget: 1500 } });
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
  await expect(searchAllModels(await contextFor(db, models), query)).rejects.toMatchObject({ errors: [{ code }] });
});

it('fails as a whole where the database is gone', async () => {
  const gone = await createDatabase(librarySql);
  const ctx = await contextFor(gone.db, { authors: {}, books: {} });
  await gone.db.destroy();
  await expect(searchAllModels(ctx, { q: 'a' })).rejects.toMatchObject({ errors: [{ code: 'unavailable' }] });
});

describe('among hundreds of tables', async () => {
  const names = Array.from({ length: 200 }, (_, index) => `t${index}`);
  const { url } = await createDatabase(`
    ${names.map((name) => `CREATE TABLE ${name} AS SELECT 1 AS id, '${name}.'::text AS name;`).join('')}
    CREATE TABLE large AS SELECT n AS id, 'row ' || n || '.' AS name FROM generate_series(1, 4000) n;
    CREATE TABLE crowd (id text PRIMARY KEY, name text);
    INSERT INTO crowd SELECT 'k' || n, 'member ' || n FROM generate_series(1, 90) n;
    CREATE VIEW latest AS SELECT * FROM t199`);
  const pooled = knex({ client: 'pg', connection: url, pool: { min: 0, max: 20 } });
  atEndOfFile(() => pooled.destroy());
  const many = Object.fromEntries(names.map((name) => [name, {}]));
  const modelsOf = ({ groups }: AllModelsResult) => groups.map(({ model }) => model);

  it('needs a few connections and a few statements', async () => {
    const ctx = await contextFor(pooled, many);
    const { result: found, sent } = await recorded(pooled, () => searchAllModels(ctx, { q: 't199.' }));
    expect([modelsOf(found), found.unfinished]).toEqual([['t199'], []]);
    expect(pooled.client.pool.numUsed() + pooled.client.pool.numFree()).toBeLessThan(10);
    expect(sent.length).toBeLessThan(30);
  });

  it('tells of each model as it answers, small tables first, and misses no view or large table', async () => {
    const heard: string[] = [];
    const ctx = await contextFor(pooled, { ...many, large: {}, latest: {} });
    const found = await searchAllModels(ctx, { q: '199.' }, { onGroup: ({ model }) => heard.push(model) });
    expect([heard[0], heard.toSorted(), modelsOf(found).sort()]).toEqual([
      't199',
      ['large', 'latest', 't199'],
      heard.toSorted(),
    ]);
  });

  it('counts and orders the matches in a small table as a search of that table does', async () => {
    const [few, all] = [await contextFor(pooled, { crowd: {} }), await contextFor(pooled, { ...many, crowd: {} })];
    for (const q of ['member', 'member 1', 'member 77']) {
      const [expected, found] = [await searchAllModels(few, { q }), await searchAllModels(all, { q })];
      expect([found.groups.length, found.groups[0]?.rows.length]).toEqual([1, q.endsWith('77') ? 1 : 5]);
      expect(found.groups[0]).toEqual({ ...expected.groups[0], count: found.groups[0]?.count });
    }
    expect((await searchAllModels(all, { q: 'member 1' })).groups[0]?.count).toBe(18);
  });

  it('shows no hidden row, and a locked table holds up none of the others', async () => {
    const hidden = { getQueryset: (builder) => void builder.where('id', 2) };
    const ctx = await contextFor(pooled, { ...many, t119: hidden }, { limits: { modelBudget: 1500 } });
    await pooled.transaction(async (holder) => {
      await holder.raw('LOCK TABLE t18');
      const found = await searchAllModels(ctx, { q: '19.' });
      expect([modelsOf(found), found.unfinished.map(({ model }) => model)]).toEqual([['t19'], ['t18']]);
    });
  });
});

it.skipIf(!hasMariadb)('screens many tables on MariaDB too', async () => {
  const names = Array.from({ length: 30 }, (_, index) => `t${index}`);
  const tableSql = (name: string, index: number) =>
    `CREATE TABLE ${name} (id int ${index % 2 ? 'PRIMARY KEY' : ''}, name text); INSERT INTO ${name} VALUES (7, '${name}.'), (8, 'other');`;
  const ctx = await contextFor(
    (await createMariadb(names.map(tableSql).join(''))).db,
    Object.fromEntries(names.map((name) => [name, {}])),
  );
  expect([idsOf(await searchAllModels(ctx, { q: 't29.' })), idsOf(await searchAllModels(ctx, { q: 't28.' }))]).toEqual([
    [['t29', '7']],
    [['t28', null]],
  ]);
});
