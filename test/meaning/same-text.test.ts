import type { Knex } from 'knex';
import { beforeAll, describe, expect, it } from 'vitest';
import type { Condition, OperatorName } from '../../src/schema/condition.js';
import { createDatabase } from '../support/database.js';
import { recorded } from '../support/statements.js';
import { idsOf, type Searching, searchingIn } from './searching.js';

/** Each list holds spellings of one text. No two lists hold the same text, though many come close. */
const texts = [
  ["Miller's Yard", 'Miller’s Yard', 'MILLER‘S YARD'],
  ['Millers Yard'],
  ['Blue Heron Books', 'Blue\u00a0Heron Books', 'blue heron\u202fbooks'],
  ['BlueHeron Books'],
  ['Weißdorn Straße', 'WEISSDORN STRASSE', 'Weissdorn Straße'],
  ['Weisdorn Strase'],
  ['Işık Kırtasiye', 'IŞIK KIRTASİYE', 'işik kirtasiye'],
  ['Isik Kirtasiye'],
  ['İzmir', 'izmir', 'IZMIR'],
  ['ΝΕΟΣ ΜΥΛΟΣ', 'νεος μυλος', 'νεοσ μυλοσ'],
  ['ＡＢＣ商店', 'ABC商店'],
  ['Quay42', 'Ｑｕａｙ４２', 'ＱＵＡＹ４２', 'quay４２'],
  ['ｶﾞﾗｽ薬局', 'ガラス薬局'],
  ['カラス薬局'],
  ['Café Zoë', 'Café Zoë'.normalize('NFD')],
  ['한강 서점', '한강 서점'.normalize('NFD')],
  ['Panel 27"', 'Panel 27”', 'Panel ２７"'],
  ['Saint-Denis', 'Saint–Denis', 'Saint\u2011Denis'],
  ['100% m²'],
  ['100％ m2', '100% m2'],
];
const rows = texts.flatMap((spellings, group) => spellings.map((name) => ({ name, group })));
const idsIn = (group: number): string => rows.flatMap((row, index) => (row.group === group ? index + 1 : [])).join(' ');
const is = (op: OperatorName, value: string | string[]): Condition => ({ field: 'name', op, value });

let db: Knex;
let search: Searching;

beforeAll(async () => {
  ({ db } = await createDatabase(`
    CREATE TABLE plain (id int PRIMARY KEY, name text);
    CREATE TABLE turkish (id int PRIMARY KEY, name text COLLATE "tr-x-icu");
    CREATE TABLE ascii (id int PRIMARY KEY, name text COLLATE "C");
    CREATE TABLE indexed (id int PRIMARY KEY, name text);
    INSERT INTO indexed SELECT i, 'Shop ' || md5(i::text) FROM generate_series(1000, 9000) i;
    CREATE INDEX equal ON indexed (lower(name));
    CREATE INDEX substrings ON indexed USING gin (name gin_trgm_ops);
    CREATE TABLE odd (id int PRIMARY KEY, name text, other text);
    INSERT INTO odd VALUES (1, U&'Red\\200BKite', 'redkite'), (2, 'ＫiＴe', 'KITE'), (3, 'Kite', 'Kit'), (4, 'Proﬁt', 'it')`));
  for (const table of ['plain', 'turkish', 'ascii', 'indexed']) {
    await db(table).insert(rows.map(({ name }, index) => ({ id: index + 1, name })));
  }
  await db.raw('VACUUM ANALYZE');
  search = await searchingIn(db);
});

const found = async (table: string, where: Condition): Promise<string> =>
  idsOf((await search.run(table, where, { count: 'none' })).rows);

describe.each(['plain', 'turkish', 'ascii', 'indexed'])('in the %s column', (table) => {
  it.each(['eq', 'contains', 'starts_with', 'ends_with'] as const)(
    '%s finds a text by any of its spellings',
    async (op) => {
      const [results, expected] = [{}, {}];
      for (const { name, group } of rows)
        [results[name], expected[name]] = [await found(table, is(op, name)), idsIn(group)];
      expect(results).toEqual(expected);
    },
  );

  it('a long list does too', async () => {
    const others = Array.from({ length: 30 }, (_, index) => `other ${index}`);
    const list = [...others, 'miller’s yard', 'WEISSDORN STRASSE', 'abc商店'];
    expect(await found(table, is('in', list))).toBe([0, 4, 10].map(idsIn).join(' '));
  });

  it('invisible characters in a term are dropped', async () => {
    expect(await found(table, is('eq', '\u200eIz\u00admir\u200b'))).toBe(idsIn(8));
  });
});

describe('the indexes on a column as it is stored', () => {
  it.each([
    ['eq', 'Weißdorn Straße', 'equal'],
    ['eq', 'IŞIK KIRTASİYE', 'equal'],
    ['in', ['Miller’s Yard', 'izmir'], 'equal'],
    ['contains', 'miller’s', 'substrings'],
    ['contains', 'Heron Books', 'substrings'],
    ['contains', 'kirtasiye', 'substrings'],
    ['starts_with', 'ＡＢＣ', 'substrings'],
    ['eq', 'abc', 'equal'],
  ] as const)('serve %s %j', async (op, value, index) => {
    const { sent } = await recorded(db, () => found('indexed', is(op, value as string)));
    const { sql, bindings } = sent.findLast((statement) => statement.sql.includes('ORDER BY'))!;
    const connection = await db.client.acquireConnection();
    const plan = JSON.stringify((await connection.query(`EXPLAIN ANALYZE ${sql}`, bindings)).rows);
    await db.client.releaseConnection(connection);
    expect(plan).toMatch(new RegExp(`Index Scan (on|using) ${index}`));
    expect(plan).not.toMatch(/Seq Scan|Rows Removed by [\w ]+: \d{3}/);
  });
});

describe('without an index, even odd mixtures', () => {
  it.each([
    [is('eq', 'kite'), '2 3'],
    [is('contains', 'dkit'), '1'],
    [is('contains', 'profit'), '4'],
    [is('contains', '\u200b'), '1'],
    ['name = other', '1 2'],
    ['name ends_with other', '1 2 4'],
  ])('are found by %j', async (where, ids) => {
    expect(await search.ids('odd', where)).toBe(ids);
  });
});

it('a breakdown takes the spellings of a text as one value', async () => {
  const { facets } = await search.run('plain', `id <= ${texts.slice(0, 8).flat().length}`, { facets: ['name'] });
  expect(facets!.name!.map(({ count }) => count)).toEqual([3, 3, 3, 3, 1, 1, 1, 1]);
});
