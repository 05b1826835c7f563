import express from 'express';
import fc from 'fast-check';
import request from 'supertest';
import { beforeAll, describe, expect, it } from 'vitest';
import {
  type ModelSearch,
  openSearch,
  type Query,
  type Searches,
  type SearchOptions,
  SearchView,
} from '../../../src/index.js';
import { searchAllModels } from '../../../src/results/all-models/search.js';
import { highlightsFor } from '../../../src/results/highlights/matches.js';
import { fillIndex } from '../../../src/results/keyword-index/indexing.js';
import { readCount } from '../../../src/results/rows/count.js';
import { streamRows } from '../../../src/results/rows/stream.js';
import { createDatabase } from '../../support/database.js';
import { contextFor, librarySql, registryOf } from '../../support/library.js';
import { listen } from '../../support/ports.js';
import { searchd, startSphinx } from '../../support/sphinx.js';

const { db } = await createDatabase(`${librarySql}
  CREATE TABLE "Odd Names" (id bigint PRIMARY KEY, "order" text, "Größe ?" int);
  INSERT INTO "Odd Names" VALUES (0, 'CAFE' || chr(769), 1), (-7, 'café ΟΔΟΣ', 2), (9007199254740993, '東京都 cafe', 3),
    (5, 'Miller’s Weißdorn', 4);`);
const books: ModelSearch = {
  searchFields: ['title', 'story', 'year', 'author.name'],
  displayFields: ['title'],
  keywordIndex: { fields: { title: 100, story: 10, note: 1 }, attributes: ['year'] },
};
const odd: ModelSearch = { keywordIndex: { fields: ['order'], attributes: ['order', 'Größe ?'] } };
const registry = registryOf({ books, 'Odd Names': odd });
const idsOf = ({ rows }: { rows: readonly { id: unknown }[] }): string => rows.map(({ id }) => id).join();

describe.skipIf(!searchd).each([1, 2])('keywords on %i searchd', (servers) => {
  let keywordEngine: string[];
  let stops: (() => Promise<void>)[];
  let searches: Searches;
  const open = (model: ModelSearch, options: Partial<SearchOptions> = {}): Promise<Searches> =>
    openSearch({ db, registry: registryOf({ books: { ...books, ...model } }), keywordEngine, ...options });
  const find = async (q: string, query: Partial<Query> = {}, using = searches): Promise<string> =>
    idsOf(await using.run({ model: 'books', q, ...query }));

  beforeAll(async () => {
    ({ keywordEngine, stops } = await startSphinx({ db, registry }, servers));
    searches = await openSearch({ db, registry, keywordEngine });
  });

  it('ranks by the weights of the fields, unless the search is sorted', async () => {
    const result = await searches.run({ model: 'books', q: 'gardening' });
    expect([idsOf(result), result.count, result.warnings]).toEqual(['1,2,3', 3, undefined]);
    expect([await find('run'), await find('garden', { sort: ['-year'] })]).toEqual(['2,1', '3,2,1']);
  });

  it('takes phrases and exclusions, and leaves exclusions alone to the database', async () => {
    const found = [await find('"winter garden"'), await find('garden -fox'), await find('-winter'), await find('zzz')];
    expect(found).toEqual(['1', '2,3', '3,4', '']);
  });

  it('finds a text by another spelling, in keywords and in an attribute', async () => {
    const where = { field: 'order', op: 'eq', value: "miller's weissdorn" } as const;
    expect(await find('WEISSDORN ｍｉｌｌｅｒ', { model: 'Odd Names', where })).toBe('5');
    expect(await find('miller -weissdorn', { model: 'Odd Names' })).toBe('');
  });

  it('pages forward and back in its order', async () => {
    const page = (cursor: string | null) => searches.run({ model: 'books', q: 'garden', limit: 2, cursor });
    const second = await page((await page(null)).next);
    expect([idsOf(second), second.next, idsOf(await page(second.previous))]).toEqual(['3', null, '1,2']);
  });

  it('applies other conditions, hidden rows and hidden fields', async () => {
    expect(await find('garden', { where: { field: 'author.name', op: 'contains', value: 'brien' } })).toBe('1,3');
    expect(await find('garden', {}, await open({ getQueryset: (builder) => builder.where('lent', false) }))).toBe(
      '1,3',
    );
    expect(await find('garden', {}, await open({ hasFieldPermission: (field) => field !== 'note' }))).toBe('1,2');
  });

  it('keeps its order for a user who may not see the key', async () => {
    const hiding = await open({ displayFields: ['id', 'title'], hasFieldPermission: (field) => field !== 'id' });
    const rows = [{ values: { title: 'Running Home' } }, { values: { title: 'The Winter Garden' } }];
    for (const ask of [hiding.run, hiding.queryIndex]) {
      const result = await ask({ model: 'books', q: 'run' });
      expect(result.rows.map(({ id, values }) => ({ id, values }))).toEqual(rows.map((row) => ({ id: null, ...row })));
    }
  });

  it('warns on the page and in the API', async () => {
    const origin = await listen(
      express().use(await SearchView.router({ db, registry, keywordEngine, limits: { indexMatches: 2 } })),
    );
    const page = await request(origin).get('/?model=books&q=garden&count=exact');
    expect(page.text).toMatch(/appsearch-warning">Only the first 2/);
    expect(page.text).toMatch(/at least 2/i);
    for (const route of ['search', 'count', 'facets']) {
      const { body } = await request(origin)
        .post(`/api/${route}`)
        .send({ model: 'books', q: 'garden', facets: ['year'] });
      expect(body.warnings).toMatchObject([{ code: 'cut' }]);
    }
  });

  it('highlights the words in any of their forms', async () => {
    const ctx = await contextFor(db, { books }, { keywordEngine });
    const search = await ctx.check({ model: 'books', q: 'homes' });
    const { rows } = await searches.run({ model: 'books', q: 'homes' });
    expect(await highlightsFor(ctx, search, rows)).toEqual([{ title: 'Running <mark class="highlight">Home</mark>' }]);
  });

  it('copes with odd names, keys from zero down, accents and other scripts', async () => {
    const findOdd = (q: string): Promise<string> => find(q, { model: 'Odd Names', sort: ['id'] });
    expect([await findOdd('Café'), await findOdd('οδος'), await findOdd('京都')]).toEqual([
      '-7,0',
      '-7',
      '9007199254740993',
    ]);
  });

  it('takes whatever is typed without a syntax error', async () => {
    expect([await find('@title garden/2'), await find('(salt) | <pepper>$ %'), await find("fox\\'")]).toEqual([
      '',
      '3',
      '1',
    ]);
    const unit = fc.constantFrom(...'a -"\'\\/@()|!~&^$=<*?;\u0301\u1200ー', 'MAYBE', 'NEAR/2', 'ZONE:', 'garden');
    await fc.assert(
      fc.asyncProperty(fc.string({ unit }), async (q) => /^[\d,]*$/.test(await find(q))),
      { seed: 1, numRuns: 150 },
    );
  });

  it('says where its cap cuts a result, and refuses to export that', async () => {
    const ctx = await contextFor(db, { books }, { keywordEngine, limits: { indexMatches: 2 } });
    const search = await ctx.check({ model: 'books', q: 'garden' });
    expect(await readCount(ctx, search)).toMatchObject({ count: 2, warnings: [{ code: 'cut' }] });
    await expect(streamRows(ctx, search, () => {})).rejects.toMatchObject({ errors: [{ code: 'too_large' }] });

    const capped = await open({}, { limits: { indexMatches: 2 } });
    expect(await capped.run({ model: 'books', q: 'garden' })).toMatchObject({ warnings: [{ code: 'cut' }] });
    const narrowed = await capped.run({ model: 'books', q: 'garden', where: { field: 'year', op: 'gt', value: 1990 } });
    expect([idsOf(narrowed), narrowed.warnings]).toEqual(['2,3', undefined]);
  });

  it('updates and removes records, and leaves out one that has been deleted', async () => {
    await db('books').insert([11, 12, 13].map((id) => ({ id, title: 'Heron', lent: false })));
    expect(await find('heron')).toBe('');
    await searches.updateIndex('books', [11, '12', 13n]);
    expect(await find('heron', { sort: ['title'] })).toBe('11,12,13');

    await db('books').where('id', 11).update({ title: 'Egret' });
    await searches.updateIndex('books', 11);
    await searches.removeFromIndex('books', 12);
    await db('books').where('id', 13).delete();
    expect([await find('heron'), await find('egret')]).toEqual(['', '11']);

    await db('books').where('id', '>', 10).delete();
    const { service } = await contextFor(db, { books }, { keywordEngine });
    expect(await fillIndex(service, 'books')).toEqual({ records: 5, removed: 2 });
    await expect(searches.updateIndex('books', '1 OR 1')).rejects.toThrow(/integer/);
  });

  it.runIf(servers > 1)('reports a missing shard, and asks the server that is left', async () => {
    await stops[0]?.();
    const result = await searches.run({ model: 'books', q: 'garden' });
    expect([idsOf(result), result.warnings]).toMatchObject(['1,3', [{ code: 'partial' }]]);
    expect(await searches.queryIndex({ model: 'books', q: 'garden' })).toMatchObject({
      warnings: [{ code: 'partial' }],
    });
    const everywhere = await searchAllModels(await contextFor(db, { books }, { keywordEngine }), { q: 'garden' });
    expect(everywhere).toMatchObject({ groups: [], unfinished: [{ model: 'books' }] });
    await expect(searches.updateIndex('books', 2)).rejects.toThrow(/does not answer/);
  });

  it('reports a stopped server, and still searches without keywords', async () => {
    await Promise.all(stops.map((stop) => stop()));
    await expect(find('garden')).rejects.toMatchObject({ errors: [{ code: 'unavailable' }] });
    expect(await find('')).toBe('1,2,3,4,5');
  });
});

it('leaves keywords to the database where no engine is named, and says so', async () => {
  expect(idsOf(await (await openSearch({ db, registry })).run({ model: 'books', q: 'wintergr' }))).toBe('5');
  expect((await contextFor(db, { books })).service.notices.join()).toContain('keywordEngine');
});

it.each<[ModelSearch, RegExp]>([
  [{ keywordIndex: { fields: ['titel'] } }, /Did you mean "title"/],
  [{ keywordIndex: { fields: ['author.name'] } }, /of this table/],
  [{ keywordIndex: { fields: { title: 0 } } }, /keywordIndex.fields/],
  [{ keywordIndex: { fields: ['title'] }, primaryKey: 'code' }, /one integer column/],
])('refuses %j at start-up', async (model, message) => {
  await expect(contextFor(db, { books: model })).rejects.toThrow(message);
});
