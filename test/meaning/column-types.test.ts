import type { Knex } from 'knex';
import { beforeAll, describe, expect, it } from 'vitest';
import { createDatabase } from '../support/database.js';
import { columnCases, declarations } from './column-types.js';
import { idsOf, type Searching, searchingIn } from './searching.js';

const cases = columnCases.map((each, index) => ({ ...each, table: `t${index}` }));
let db: Knex;
let search: Searching;

beforeAll(async () => {
  // The host's connections may have any of these settings, and none may change an answer.
  const settings = [
    "TimeZone = 'Asia/Kathmandu'",
    "DateStyle = 'SQL, DMY'",
    'extra_float_digits = -3',
    'bytea_output = escape',
  ];
  const altered = settings.map(
    (setting) => `EXECUTE format($$ALTER DATABASE %I SET ${setting}$$, current_database());`,
  );
  const tables = cases.map(({ table, type, values }) => {
    const rows = [...values.map((value) => `$$${value}$$`), 'NULL'].map((value, index) => `(${index + 1}, ${value})`);
    return `CREATE TABLE ${table} (id int PRIMARY KEY, v ${type}); INSERT INTO ${table} VALUES ${rows};
      CREATE VIEW ${table}_view AS SELECT v FROM ${table};`;
  });
  ({ db } = await createDatabase(`${declarations} ${tables.join('')} DO $do$ BEGIN ${altered.join(' ')} END $do$`));
  search = await searchingIn(db);
});

it('a binary key is shown and found in hexadecimal, whatever bytea_output says', async () => {
  expect(await search.ids('devices', 'id = "0x00FF"')).toBe('\\x00ff');
  expect(await search.ids('devices', 'id = "00"')).toBe('');
  const uuid = '00112233-4455-6677-8899-aabbccddeeff';
  expect(await search.ids('devices', undefined, { q: uuid })).toBe(`\\x${uuid.replaceAll('-', '')}`);
  expect((await search.searchError('devices', 'id = "0x0"')).message).toMatch(/^"0x0" is not a binary value/);
});

describe.each(cases)('a column of $type', ({ table, values, shown, finds }) => {
  it('is searched by value', async () => {
    const found: Record<string, string> = {};
    for (const where of Object.keys(finds)) found[where] = await search.ids(table, where);
    expect(found).toEqual(finds);
  });

  it('is given back as it is stored', async () => {
    const { rows } = await search.run(table);
    expect([rows[0]!.values.v, rows.at(-1)!.values.v]).toEqual([shown, null]);
  });

  it('is paged through in either direction, NULL last', async () => {
    for (const sort of [['v'], ['-v']]) {
      const { rows } = await search.run(table, undefined, { sort });
      expect(rows.at(-1)!.id).toBe(String(values.length + 1));
      expect(idsOf(await search.pages(table, undefined, { sort, limit: 1 }))).toBe(idsOf(rows));
    }
    expect(await search.pages(`${table}_view`, undefined, { limit: 2 })).toHaveLength(values.length + 1);
  });
});
