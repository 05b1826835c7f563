import type { Knex } from 'knex';
import { beforeAll, describe, expect, it } from 'vitest';
import { idsOf, type Searching, searchingIn } from '../../meaning/searching.js';
import { connectMariadb, createMariadb, hasMariadb, isMysql, type MariadbOptions } from '../../support/mariadb.js';

interface Sample {
  readonly type: string;
  /** In ascending order. A row with NULL follows, unless the type forbids it. */
  readonly stored: readonly string[];
  readonly shown: readonly unknown[];
  /** Conditions on the column `v`, and the rows that they find, counted from 1. */
  readonly finds: Readonly<Record<string, string>>;
}

const everySample: Sample[] = [
  {
    type: 'bigint unsigned',
    stored: ['0', '18446744073709551614', '18446744073709551615'],
    shown: ['0', '18446744073709551614', '18446744073709551615'],
    finds: {
      'v = "18446744073709551615"': '3',
      'v > -1': '1 2 3',
      'v = -1': '',
      'v < "100000000000000000000"': '1 2 3',
      'v in (0, 0.5, "18446744073709551614")': '1 2',
    },
  },
  {
    type: 'int(5) zerofill',
    stored: ['7', '42'],
    shown: [7, 42],
    finds: { 'v = 42': '2', 'v ~ "0"': '', 'v > 6.5': '1 2' },
  },
  {
    type: 'tinyint(1)',
    stored: ['0', '1', '2'],
    shown: [false, true, 2],
    finds: { 'v = true': '2', 'v = false': '1', 'v = 2': '3', 'v in (0, 2)': '1 3' },
  },
  { type: 'tinyint', stored: ['-128', '2'], shown: [-128, 2], finds: { 'v < 0': '1', 'v = 300': '' } },
  { type: 'bit(1)', stored: ["b'0'", "b'1'"], shown: [false, true], finds: { 'v = true': '2', 'v = false': '1' } },
  {
    type: 'bit(10)',
    stored: ['5', '49', '1023'],
    shown: [5, 49, 1023],
    finds: { 'v = 49': '2', 'v > 5': '2 3', 'v = 1': '' },
  },
  {
    type: 'year',
    stored: ['1999', '2024'],
    shown: [1999, 2024],
    finds: { 'v = 2024': '2', 'v = 24': '', 'v > 50': '1 2' },
  },
  {
    type: 'decimal(65, 30)',
    stored: [
      '0.1',
      '12345678901234567890.000000000000000000000000000001',
      '12345678901234567890.000000000000000000000000000002',
    ],
    shown: [
      `0.1${'0'.repeat(29)}`,
      '12345678901234567890.000000000000000000000000000001',
      '12345678901234567890.000000000000000000000000000002',
    ],
    finds: {
      'v = 0.1': '1',
      'v > "12345678901234567890.000000000000000000000000000001"': '3',
      [`v < "0.1${'0'.repeat(90)}1"`]: '1',
      [`v < "1${'0'.repeat(90)}"`]: '1 2 3',
    },
  },
  {
    type: 'float',
    stored: ['0', '0.1', '1.2345678', '1.2345679', '16777216', '3e38'],
    shown: [0, 0.1, 1.2345678, 1.2345679, 16777216, 3e38],
    finds: {
      'v = 0.1': '2',
      'v = 1.2345679': '4',
      'v > 0.1': '3 4 5 6',
      'v = 1.23457': '',
      'v in (0.1, 16777216)': '2 5',
    },
  },
  {
    type: 'double',
    stored: ['1e-300', '0.1', '0.30000000000000004'],
    shown: [1e-300, 0.1, 0.30000000000000004],
    finds: { 'v = 0.1': '2', 'v = 0.3': '', 'v > 0': '1 2 3' },
  },
  {
    type: 'double(8, 2)',
    stored: ['1.14', '1.15'],
    shown: [1.14, 1.15],
    finds: { 'v = 1.14': '1', 'v > 1.14': '2', 'v = 1.141': '' },
  },
  {
    type: 'float(8, 2)',
    stored: ['1.14', '1.15'],
    shown: [1.14, 1.15],
    finds: { 'v = 1.14': '1', 'v > 1.14': '2', 'v = 1.141': '' },
  },
  {
    type: "enum('small', 'it''s, \\\\odd', '1', 'large')",
    stored: ["'small'", "'it''s, \\\\odd'", '3', "'large'"],
    shown: ['small', "it's, \\odd", '1', 'large'],
    finds: { 'v = "LARGE"': '4', 'v = "1"': '3', 'v in ("small", "it\'s, \\\\odd")': '1 2' },
  },
  {
    type: "set('red', 'green', 'dark red')",
    stored: ["'dark red'", "'red,green'", "''"],
    shown: [['dark red'], ['red', 'green'], []],
    finds: {
      'v ~ "Red"': '2',
      'v all_of ("green", "red")': '2',
      'v blank': '3 4',
      'v in ("green", "dark red")': '1 2',
    },
  },
  {
    type: 'char(5)',
    stored: ["'ab'", "'abc'"],
    shown: ['ab', 'abc'],
    finds: { 'v = "AB"': '1', 'v ends_with "b"': '1' },
  },
  {
    type: 'mediumtext',
    stored: ["CONCAT(REPEAT('é', 3000), 'a')", "CONCAT(REPEAT('é', 3000), 'b')"],
    shown: [`${'é'.repeat(3000)}a`, `${'é'.repeat(3000)}b`],
    finds: { 'v ends_with "ÉB"': '2' },
  },
  {
    type: 'date not null',
    stored: ["'0000-00-00'", "'2020-00-00'", "'2024-02-29'", "'9999-12-31'"],
    shown: [null, '2020-00-00', '2024-02-29', '9999-12-31'],
    finds: {
      'v not_exists': '1',
      'v < "2024"': '2',
      'v = "2024-02"': '3',
      'v = "9999"': '4',
      'v > "9999"': '',
      'v <= "9999-12-31"': '2 3 4',
    },
  },
  {
    type: 'datetime not null',
    stored: ["'0000-00-00'", "'0000-00-00'", "'2020-01-00 10:00'", "'2020-01-01'"],
    shown: [null, null, '2020-01-00T10:00:00', '2020-01-01T00:00:00'],
    finds: { 'v not_exists': '1 2', 'v = "2020"': '4' },
  },
  {
    type: 'datetime(6)',
    stored: ["'0000-00-00'", "'2024-03-31 02:30'", "'2024-03-31 23:59:59.999999'"],
    shown: [null, '2024-03-31T02:30:00', '2024-03-31T23:59:59.999999'],
    finds: { 'v = "2024-03-31"': '2 3', 'v < "2024-03-31T02:31"': '2', 'v not_exists': '1 4' },
  },
  {
    type: 'datetime',
    stored: ["'2024-03-31 02:30:00'", "'2024-03-31 02:30:01'"],
    shown: ['2024-03-31T02:30:00', '2024-03-31T02:30:01'],
    finds: { 'v >= "2024-03-31T02:30:00.5"': '2', 'v < "2024-03-31T02:30:00.5"': '1' },
  },
  {
    type: 'timestamp(3) null',
    stored: ['0', "'2024-10-27 00:30'", "'2024-10-27 00:45:00.125'", "'2024-10-27 01:30'"],
    shown: [null, '2024-10-27T00:30:00.000Z', '2024-10-27T00:45:00.125Z', '2024-10-27T01:30:00.000Z'],
    finds: {
      'v = "2024-10-27T01:30"': '4',
      'v < "2024-10-27T01:00"': '2 3',
      'v > "1900"': '2 3 4',
      'v < "3000"': '2 3 4',
      'v < "1960"': '',
      'v not_exists': '1 5',
    },
  },
  {
    type: 'time(3)',
    stored: ["'-01:00'", "'09:00'", "'14:05:59.5'", "'100:00'"],
    shown: ['-01:00:00', '09:00:00', '14:05:59.5', '100:00:00'],
    finds: { 'v = "14:05"': '3', 'v > "9:00"': '3 4' },
  },
  {
    type: 'time',
    stored: ["'02:15'", "'12:00'", "'23:30'"],
    shown: ['02:15:00', '12:00:00', '23:30:00'],
    finds: { 'v between "22:00" and "06:00"': '1 3' },
  },
  {
    type: 'uuid',
    stored: ["'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'", "'b1eebc99-9c0b-4ef8-bb6d-6bb9bd380a22'"],
    shown: ['a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', 'b1eebc99-9c0b-4ef8-bb6d-6bb9bd380a22'],
    finds: { 'v = "A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11"': '1', 'v ~ "0A22"': '2' },
  },
  {
    type: 'inet6',
    stored: ["'::1'", "'::ffff:10.0.0.9'", "'2001:db8::2'"],
    shown: ['::1', '::ffff:10.0.0.9', '2001:db8::2'],
    finds: {
      'v = "0:0:0:0:0:0:0:1"': '1',
      'v ~ "DB8"': '3',
      'v = "10.0.0.9"': '2',
      'v in ("10.0.0.0/8", "2001:db8::/32")': '2 3',
      'v = "::2"': '',
    },
  },
  {
    type: 'inet4',
    stored: ["'10.20.0.9'", "'10.20.0.100'", "'10.21.0.10'"],
    shown: ['10.20.0.9', '10.20.0.100', '10.21.0.10'],
    finds: { 'v = "010.020.000.009"': '1', 'v in ("10.20.0.0/16")': '1 2', 'v > "10.20.0.20"': '2 3', 'v = "::1"': '' },
  },
  {
    type: 'point',
    stored: ['POINT(1, 2)', 'POINT(3, 4)'],
    shown: ['POINT(1 2)', 'POINT(3 4)'],
    finds: { 'v ~ "3 4"': '2', 'v exists': '1 2' },
  },
  {
    type: 'json',
    stored: [
      `'{"a": 2.50, "\\\\u00e9": "Red", "on": "2024-02-30"}'`,
      `'{"a": [10, "X", null], "b": true}'`,
      `'{"c": null, "on": "2024-03-31_report"}'`,
    ],
    shown: [
      { a: 2.5, é: 'Red', on: '2024-02-30' },
      { a: [10, 'X', null], b: true },
      { c: null, on: '2024-03-31_report' },
    ],
    finds: {
      'v.a = 2.5': '1',
      'v.a ~ "x"': '2',
      'v.a ~ "00"': '',
      '`v.é` = "red"': '1',
      '`v.a.0` > 9': '2',
      'v.b = true': '2',
      'v.b all_of (true)': '2',
      'v.a exists': '1 2',
      'v.c exists': '',
      'v.on > "2024-02"': '1',
      'v ~ "TRUE"': '2',
    },
  },
];

const samples = everySample.filter(({ type }) => !(isMysql && /^(uuid|inet)/.test(type)));

// Hosts whose settings would each change an answer that relied on them.
const hosts: Record<string, MariadbOptions> = {
  'the defaults': {},
  'a host of its own mind': {
    connection: {
      charset: 'latin1',
      timezone: '+05:00',
      decimalNumbers: true,
      nestTables: true,
      namedPlaceholders: true,
      typeCast: () => 'mangled',
    },
    session: `SET time_zone = '-08:00', sql_select_limit = 1, sql_auto_is_null = 1, max_sort_length = 64, group_concat_max_len = 4,
      sql_mode = 'ANSI,TRADITIONAL,NO_BACKSLASH_ESCAPES,PAD_CHAR_TO_FULL_LENGTH,ONLY_FULL_GROUP_BY${isMysql ? '' : ',EMPTY_STRING_IS_NULL'}'`,
  },
};

describe.skipIf(!hasMariadb)('column types', () => {
  let url: string;
  beforeAll(async () => {
    const tables = samples.map(({ type, stored }, index) => {
      const rows = [...stored, ...(type.includes('not null') ? [] : ['NULL'])].map(
        (value, row) => `(${row + 1}, ${value})`,
      );
      const key = /text|json|point/.test(type) ? '' : ', KEY (v)';
      return `CREATE TABLE t${index} (id int PRIMARY KEY, v ${type}${key}); INSERT INTO t${index} VALUES ${rows}`;
    });
    ({ url } = await createMariadb(`${tables.join(';')};
      CREATE TABLE devices (id binary(16) PRIMARY KEY, name varchar(9));
      INSERT INTO devices VALUES (X'6f1c2a9e0b7d4c559a315d2e8f40b1c7', 'Gate'), (X'6f1c2a9e0b7d4c559a315d2e8f40b1c8', 'Roof');
      CREATE TABLE readings (id int AUTO_INCREMENT PRIMARY KEY, device_id binary(16), FOREIGN KEY (device_id) REFERENCES devices (id));
      INSERT INTO readings (device_id) SELECT id FROM devices ORDER BY id;
      CREATE TABLE blobs (id binary(2) PRIMARY KEY, n int);
      INSERT INTO blobs VALUES (X'00ff', 1), (X'8000', 2), (X'ff00', 3)`));
  });

  describe.each(Object.entries(hosts))('under %s', (_, options) => {
    let db: Knex;
    let searching: Searching;
    beforeAll(async () => {
      db = connectMariadb(url, options);
      searching = await searchingIn(db);
    });

    it.each(samples.map((sample, index) => ({ ...sample, model: `t${index}` })))(
      '$type is shown, searched, sorted and counted by value',
      async ({ model, shown, finds }) => {
        const { rows, facets } = await searching.run(model, undefined, { columns: ['v'], facets: ['v'] });
        expect(rows.slice(0, shown.length).map(({ values }) => values.v)).toEqual(shown);
        for (const [where, ids] of Object.entries(finds)) expect(await searching.ids(model, where), where).toBe(ids);

        const [filled, empty] = [rows.slice(0, shown.length), rows.slice(shown.length)];
        expect(idsOf(await searching.pages(model, undefined, { sort: ['v'], limit: 1 }))).toBe(idsOf(rows));
        expect(idsOf(await searching.pages(model, undefined, { sort: ['-v'], limit: 1 }))).toBe(
          idsOf([...filled.reverse(), ...empty]),
        );

        expect(facets!.v!.length).toBeGreaterThan(0);
        for (const { condition, count } of facets!.v!.filter((bucket) => bucket.condition)) {
          expect((await searching.run(model, condition!)).count, JSON.stringify(condition)).toBe(count);
        }
      },
    );

    it('finds a binary key by its digits, or as the UUID that it holds', async () => {
      const key = '\\x6f1c2a9e0b7d4c559a315d2e8f40b1c7';
      for (const value of [key, '6F1C2A9E-0B7D-4C55-9A31-5D2E8F40B1C7']) {
        expect(await searching.ids('devices', { field: 'id', op: 'eq', value })).toBe(key);
        expect(await searching.ids('devices', undefined, { q: value })).toBe(key);
      }
      expect(await searching.ids('readings', { field: 'device_id', op: 'in', value: [key, '\\x00'] })).toBe('1');
      expect(await searching.ids('readings', 'device.name = "roof"')).toBe('2');
    });

    it('pages by a binary key', async () => {
      expect(idsOf(await searching.pages('blobs', undefined, { limit: 1 }))).toBe('\\x00ff \\x8000 \\xff00');
    });
  });
});
