import type { Knex } from 'knex';
import { beforeAll, describe, expect, it } from 'vitest';
import { Registry } from '../../../src/registry/registry.js';
import { highlightsFor } from '../../../src/results/highlights/matches.js';
import { readPage } from '../../../src/results/rows/page.js';
import { idsOf, type Searching, searchingIn } from '../../meaning/searching.js';
import { serveApi } from '../../support/api.js';
import { contextFor } from '../../support/library.js';
import { createMariadb, hasMariadb, isMysql } from '../../support/mariadb.js';
import { keysUsedBy } from './plans.js';

const posts = [
  ['Garden notes', 'A walrus came by the pond.'],
  ['The walrus', 'Nothing more to say.'],
  ['Walruses dancing', 'One walrus danced, and another walrus watched.'],
  ['Go tips', 'Use an ox, not a wal rus.'],
  ['The Who', 'Will you visit www.example.com?'],
  ['Café society', 'A pond of coffee, and a bewalrused waiter.'],
  ['Cafe\u0301 noir', null],
  ['Cafe racer', 'Жёлтый мотоцикл 東京'],
];

// The same rows under each.
const tables = {
  separate: '(FULLTEXT by_title (title), FULLTEXT by_body (body))',
  together: '(FULLTEXT by_both (title, body))',
  partly: '(FULLTEXT (body))',
  unindexed: '(KEY (id))',
  binary_text: '(FULLTEXT (title), FULLTEXT (body)) COLLATE utf8mb4_bin',
  myisam: '(FULLTEXT (title), FULLTEXT (body)) ENGINE MyISAM',
  hidden: `(FULLTEXT (title) ${isMysql ? 'INVISIBLE' : 'IGNORED'}, FULLTEXT (body))`,
  ...(isMysql && { ngram: '(FULLTEXT (title) WITH PARSER ngram, FULLTEXT (body) WITH PARSER ngram, FULLTEXT (body))' }),
};
const model = {
  searchFields: ['title', 'body'],
  displayFields: ['title', 'body'],
  fulltext: { fields: { title: 'A', body: 'C' } },
  getQueryset(builder, { user }) {
    if (user) builder.whereNot('id', 2);
  },
} as const;
const models = Object.fromEntries(Object.keys(tables).map((table) => [table, model])) as any;

describe.skipIf(!hasMariadb)('full text', () => {
  let db: Knex;
  let searching: Searching;
  beforeAll(async () => {
    const columns = '(id int PRIMARY KEY, title varchar(100) NOT NULL, body text, ';
    ({ db } = await createMariadb(
      Object.entries(tables)
        .map(([table, rest]) => `CREATE TABLE ${table} ${rest.replace('(', columns)}`)
        .join(';'),
    ));
    const fillers = Array.from({ length: 30 }, () => ['Filler', 'More filler.']);
    for (const table of Object.keys(tables)) {
      await db(table).insert([...posts, ...fillers].map(([title, body], index) => ({ id: index + 1, title, body })));
      await db.raw('ANALYZE TABLE ??', [table]);
    }
    searching = await searchingIn(db, { models });
  });

  describe.each(Object.keys(tables))('in the table %s', (table) => {
    const found = (q: string, rest = {}) =>
      searching.ids(table, undefined, { q, sort: ['title'], ...rest }).then(sorted);
    const sorted = (ids: string) => ids.split(' ').sort().join(' ');

    it('finds whole words in any of their English forms, each in any field', async () => {
      expect(await found('WALRUSES')).toBe('1 2 3');
      expect(await found('walrus')).toBe('1 2 3');
      expect(await found('dance')).toBe('3');
      expect(await found('garden walrus')).toBe('1');
      expect(await found('pond -walrus')).toBe('6');
      expect(await found('"walrus came"')).toBe('1');
      expect(await found('"came walrus"')).toBe('');
      expect(await found('walrus', { user: 'restricted' })).toBe('1 3');
    });

    it('finds words that the index leaves out', async () => {
      expect(await found('ox')).toBe('4');
      expect(await found('go ox')).toBe('4');
      expect(await found('ox walrus')).toBe('');
      expect(await found('www com')).toBe('5');
      expect(await found('東京')).toBe('8');
      expect(await found('"the who"')).toBe('5');
      expect(await found('and the dancing')).toBe('3');
    });

    it('minds accents, however they are composed, unless told not to', async () => {
      expect(await found('CAFÉ')).toBe('6 7');
      expect(await found('cafe')).toBe('8');
      expect(await found('ЖЁЛТЫЙ')).toBe('8');
      const loose = await searchingIn(db, { models, ignoreAccents: true });
      expect(sorted(await loose.ids(table, undefined, { q: 'cafe' }))).toBe('6 7 8');
    });

    it('takes no character for an operator', async () => {
      expect(await found('+pond* (coffee) @ ~waiter<')).toBe('6');
      expect(await found("pond\\ '")).toBe('1 6');
    });

    it('serves the operator search, with phrases, or and exclusions', async () => {
      const has = (text: string) => searching.ids(table, { field: 'body', op: 'search', value: text });
      expect(await has('ponds -coffee')).toBe('1');
      expect(await has('"walrus watching" or ox')).toBe('3 4');
      expect(await has('-filler -walrus -pond')).toBe('2 4 5 8');
      expect(await has('will you')).toBe('5');
    });

    it('ranks a title above a body, both above either, and pages in that order', async () => {
      expect(await searching.ids(table, undefined, { q: 'walrus' })).toBe('3 2 1');
      expect(idsOf(await searching.pages(table, undefined, { q: 'walrus', limit: 1 }))).toBe('3 2 1');
    });
  });

  it('finds the rows through each FULLTEXT index', async () => {
    const registry = new Registry();
    for (const table of ['separate', 'together']) registry.register(table, models[table]);
    expect(await keysUsedBy(db, { model: 'separate', q: 'dancing' }, registry)).toEqual(['by_title', 'by_body']);
    expect(await keysUsedBy(db, { model: 'together', q: 'dancing' }, registry)).toEqual(['by_both']);
    expect(await keysUsedBy(db, { model: 'separate', where: 'body search "pond"' }, registry)).toEqual(['by_body']);
  });

  it('goes on without an index that is dropped while it runs', async () => {
    await db.raw('CREATE TABLE dropped (FULLTEXT words (title), PRIMARY KEY (id)) SELECT * FROM separate');
    const own = await searchingIn(db, { models: { dropped: { fulltext: { fields: ['title'] } } } });
    await db.raw('DROP INDEX words ON dropped');
    await expect.poll(() => own.ids('dropped', undefined, { q: 'racer' })).toBe('8');
  });

  it('serves the search of all models', async () => {
    const api = await serveApi(db, { models: { separate: model, unindexed: model }, limits: { modelBudget: 60_000 } });
    const { groups } = await api.post('search', { q: 'walrus' });
    expect(groups.map(({ rows }) => idsOf(rows))).toEqual(['3 2 1', '3 2 1']);
  });

  it('highlights the other forms of a word, and what a pattern matches', async () => {
    const ctx = await contextFor(db, { separate: model });
    const search = await ctx.check({
      model: 'separate',
      q: 'dance',
      where: { field: 'body', op: 'matches', value: 'W.TCH' },
    });
    const highlights = await highlightsFor(ctx, search, (await readPage(ctx, search)).rows);
    expect(JSON.parse(JSON.stringify(highlights).replaceAll(/<.*?>/g, '|'))).toEqual([
      { title: 'Walruses |dancing|', body: 'One walrus |danced|, and another walrus |watch|ed.' },
    ]);
  });
});
