/** One column type: values for the rows 1, 2, …, and what conditions on the column `v` find among them. */
export interface ColumnCase {
  readonly type: string;
  /** A last row holds NULL. */
  readonly values: readonly string[];
  /** The first value as the API gives it. */
  readonly shown: unknown;
  readonly finds: Readonly<Record<string, string>>;
}

export const declarations = `
  CREATE EXTENSION citext; CREATE EXTENSION hstore; CREATE EXTENSION ltree;
  CREATE COLLATION loose (provider = icu, locale = 'und-u-ks-level1', deterministic = false);
  CREATE TYPE mood AS ENUM ('so_so', 'Glad', 'glad', 'why?');
  CREATE TYPE pair AS (a int, b text);
  CREATE DOMAIN positive AS int CHECK (VALUE > 0);
  CREATE DOMAIN small_positive AS positive CHECK (VALUE < 100);
  CREATE DOMAIN email AS citext CHECK (VALUE LIKE '%@%');
  CREATE DOMAIN temper AS mood;
  CREATE DOMAIN words AS text[];
  CREATE DOMAIN document AS json;
  CREATE TABLE devices (id bytea PRIMARY KEY);
  INSERT INTO devices VALUES ('\\x00ff'), ('\\x00112233445566778899aabbccddeeff');`;

const huge = '100000000000000000000';
const letters = {
  values: ['apple', 'Éclair', 'ЖУК'],
  shown: 'apple',
  finds: {
    'v = "APPLE"': '1',
    'v = "éCLAIR"': '2',
    'v = "eclair"': '',
    'v ~ "жу"': '3',
    'v starts_with "e\u0301"': '2',
    'v in ("жук", "app")': '3',
    'v matches "^ж"': '3',
    'v = v': '1 2 3',
    'v blank': '4',
    'v between "a" and "b"': '1',
    'v > "apple"': '2 3',
  },
};
const moods = {
  values: ['so_so', 'Glad', 'glad', 'why?'],
  shown: 'so_so',
  finds: { 'v = "So so"': '1', 'v = "glad"': '3', 'v in ("Glad", "WHY?")': '2 4', 'v = v': '1 2 3 4' },
};
const floats = {
  values: ['-Infinity', '0.1', '0.3', '16777216', 'Infinity', 'NaN'],
  shown: '-Infinity',
  finds: {
    'v = 0.1': '2',
    'v > 0.1': '3 4 5',
    'v <= 0.3': '1 2 3',
    'v = 16777217': '',
    'v in (0.3, 1e-400, 1e400)': '3',
    'v < 1e400': '1 2 3 4',
    'v > 1e400': '5',
    'v ~ ".3"': '3',
    'v > id': '4 5',
  },
};

export const columnCases: readonly ColumnCase[] = [
  ...['text', 'varchar(9)', 'char(9)', 'citext', 'name', 'text COLLATE "C"', 'text COLLATE loose'].map((type) => ({
    type,
    ...letters,
  })),
  {
    type: 'text COLLATE "und-x-icu"',
    values: ['\u00a0\n', 'Cafe\u0301', 'İzmir', 'ΟΔΟΣ', 'ΟΔΟΣΤΡΩΜΑ'],
    shown: '\u00a0\n',
    finds: {
      'v blank': '1 6',
      'v = "café"': '2',
      'v ~ "İZ"': '3',
      'v = "οδος"': '4',
      'v starts_with "ΟΔΟΣ"': '4 5',
      'v ends_with "Σ"': '4',
    },
  },
  { type: 'char(3)', values: ['', 'a', 'ab'], shown: '', finds: { 'v ends_with "a"': '2', 'v blank': '1 4' } },
  { type: '"char"', values: ['a', 'b'], shown: 'a', finds: { 'v = "B"': '2' } },
  { type: 'email', values: ['A@x.example', 'b@y.example'], shown: 'A@x.example', finds: { 'v ~ "a@"': '1' } },
  {
    type: 'smallint',
    values: ['-32768', '0', '32767'],
    shown: -32768,
    finds: {
      'v = 32768': '',
      'v < 40000': '1 2 3',
      'v > -0.5': '2 3',
      'v <= -0.5': '1',
      'v between -40000 and 0.5': '1 2',
      'v in (0, 0.5, 99999)': '2',
      'v ~ 767': '3',
    },
  },
  {
    type: 'bigint',
    values: ['9007199254740992', '9007199254740993', '9223372036854775807'],
    shown: '9007199254740992',
    finds: { 'v = 9007199254740993': '2', [`v = ${huge}`]: '', [`v < ${huge}`]: '1 2 3', [`v >= ${huge}`]: '' },
  },
  { type: 'small_positive', values: ['1', '99'], shown: 1, finds: { 'v > -5': '1 2', 'v in (99, 100, 0)': '2' } },
  {
    type: 'numeric',
    values: ['0.10', '12345678901234567890.12', '12345678901234567890.13', 'Infinity', 'NaN'],
    shown: '0.10',
    finds: { 'v = 0.1': '1', 'v = 12345678901234567890.12': '2', 'v > 1': '2 3 4', 'v < 1e900': '1 2 3' },
  },
  { type: 'numeric(4, 2)', values: ['1.23', '1.24'], shown: '1.23', finds: { 'v = 1.234': '', 'v < 1000': '1 2' } },
  { type: 'real', ...floats },
  { type: 'double precision', ...floats },
  {
    type: 'money',
    values: ['-5', '1234.50'],
    shown: '-5.00',
    finds: { 'v = "$1,234.50"': '2', 'v = 1234.501': '', [`v < ${huge}`]: '1 2', 'v > id': '2' },
  },
  { type: 'boolean', values: ['f', 't'], shown: false, finds: { 'v = "Yes"': '2', 'v != true': '1 3' } },
  {
    type: 'date',
    values: ['-infinity', '0044-03-15 BC', '2024-02-29', '2024-03-01', '9999-12-31', 'infinity'],
    shown: '-infinity',
    finds: {
      'v = 2024-02': '3',
      'v > 2024-02': '4 5 6',
      'v < 0001': '1 2',
      'v = 9999-12-31': '5',
      'v in (2024-02-29, 9999)': '3 5',
      'v between "Feb 2024" and "1 March 2024"': '3 4',
    },
  },
  {
    type: 'timestamp',
    values: ['2024-03-31 02:30:00.000001', '2024-03-31 23:59:59.999999', '2024-04-01', 'infinity'],
    shown: '2024-03-31T02:30:00.000001',
    finds: { 'v = 2024-03-31': '1 2', 'v = 2024-03-31T02:30:00.000001': '1', 'v > 2024-03-31': '3 4' },
  },
  {
    type: 'timestamptz',
    values: ['2024-03-31 12:00+02', '2024-03-31 23:59:59.999999Z', '2024-04-01 00:00Z', 'infinity'],
    shown: '2024-03-31T10:00:00.000Z',
    finds: { 'v <= 2024-03-31': '1 2', 'v = 2024-03-31T10:00:00.000Z': '1', 'v = 2024-04-01T02:00+02:00': '3' },
  },
  {
    type: 'time',
    values: ['14:05:59.9', '14:06', '23:59:59.999999', '24:00'],
    shown: '14:05:59.9',
    finds: {
      'v = 14:05': '1',
      'v = "2pm"': '1 2',
      'v > 14:05': '2 3 4',
      'v between 14:06 and 23:59': '2 3',
      'v between 23:00 and 14:05': '1 3 4',
    },
  },
  { type: 'timetz', values: ['09:00+02', '14:05-05'], shown: '09:00:00+02', finds: { 'v = 14:05': '2' } },
  {
    type: 'interval',
    values: ['-1 day +02:00', '90 min', '24 hours', '1 day', '1 mon'],
    shown: 'P-1DT2H',
    finds: { 'v = 1:30': '2', 'v = "1 day"': '3 4', 'v > "4 weeks"': '5', 'v < 0': '1', 'v in ("P-1DT2H")': '1' },
  },
  { type: 'mood', ...moods },
  { type: 'temper', ...moods },
  {
    type: 'uuid',
    values: ['a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', 'b1eebc99-9c0b-4ef8-bb6d-6bb9bd380a22'],
    shown: 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11',
    finds: { 'v = "A0EEBC999C0B4EF8BB6D6BB9BD380A11"': '1', 'v ~ "B1EE"': '2' },
  },
  ...['text[]', 'varchar(9)[]', 'citext[]', 'words', 'text[] COLLATE "C"', 'text[] COLLATE loose'].map((type) => ({
    type,
    values: ['{bug,NULL,É}', '{bugs}', '{{É,x},{y,z}}', '{}'],
    shown: ['bug', null, 'É'],
    finds: {
      'v ~ "BUG"': '1',
      'v ~ "é"': '1 3',
      'v all_of ("é", "bug")': '1',
      'v = "bug"': '1',
      'v != "bug"': '2 3 4 5',
      'v in ("bugs", "z")': '2 3',
      'v starts_with "BU"': '1 2',
      'v matches "s$"': '2',
      'v blank': '4 5',
      'v exists': '1 2 3 4',
    },
  })),
  {
    type: 'bigint[]',
    values: ['{1,9007199254740993}', '{12}'],
    shown: ['1', '9007199254740993'],
    finds: { 'v > 12': '1', 'v between 2 and 12': '2', 'v ~ 1': '1', 'v ~ 9007199254740992': '', [`v ~ ${huge}`]: '' },
  },
  {
    type: 'date[]',
    values: ['{2024-03-31}', '{2024-04-01}'],
    shown: ['2024-03-31'],
    finds: { 'v ~ 2024-03': '1', 'v > 2024-03': '2' },
  },
  { type: 'mood[]', values: ['{glad}', '{so_so}'], shown: ['glad'], finds: { 'v ~ "so so"': '2' } },
  { type: 'temper[]', values: ['{glad}', '{so_so}'], shown: ['glad'], finds: { 'v ~ "so so"': '2' } },
  { type: 'boolean[]', values: ['{f}', '{t}'], shown: [false], finds: { 'v ~ true': '2' } },
  { type: 'jsonb[]', values: ['{"{\\"a\\": 1}"}', '{2}'], shown: [{ a: 1 }], finds: { 'v ~ 2': '2' } },
  { type: 'inet[]', values: ['{192.0.2.1}', '{192.0.2.2}'], shown: ['192.0.2.1'], finds: { 'v ~ "192.0.2.2"': '2' } },
  ...['json', 'jsonb', 'document'].map((type) => ({
    type,
    values: [
      '{"k": "Red", "big": 9007199254740993, "a": {"b?": [1, "x"]}}',
      '{"k": 9, "on": "2024-02-29"}',
      '{"k": 10, "on": "2024-03-01T10:00:00Z"}',
      '{"k": "10"}',
      '{"k": true}',
      '{"k": null}',
      '{"k": ["red", 7]}',
      '"text"',
    ],
    shown: { k: 'Red', big: '9007199254740993', a: { 'b?': [1, 'x'] } },
    finds: {
      'v.k = "red"': '1 7',
      'v.k > 9': '3 4',
      'v.k = 10': '3 4',
      'v.k = true': '5',
      'v.k exists': '1 2 3 4 5 7',
      'v.k ~ "red"': '1 7',
      'v.k all_of ("RED", 7)': '7',
      'v.k > id': '2 3',
      'v.big = 9007199254740992': '',
      'v.big = 9007199254740993': '1',
      '`v.a.b?.1` = "X"': '1',
      'v.on >= 2024-03': '3',
      'v.on = "1 March 2024"': '3',
      'v.on = 2024': '',
      'v ~ "true"': '5',
    },
  })),
  ...['json', 'jsonb'].map((type) => ({
    type,
    values: [
      '["art", "travel", 3]',
      '["party"]',
      '{"lines": [{"sku": "A1", "qty": 2, "tags": ["new"]}, {"sku": "B2", "qty": "9.50"}], "app.version": "2.1"}',
      '{"lines": [{"sku": "A10", "qty": 1, "tags": ["renewed"]}], "app": {"version": "3"}, "Region__c": "Malm\\u00f6"}',
      '{"lines": [], "zip": "02134", "size": {"w": 4}}',
      '{}',
      '[]',
      'null',
    ],
    shown: ['art', 'travel', 3],
    finds: {
      'v ~ "art"': '1',
      'v = "party"': '2',
      'v > 2': '1',
      'v all_of ("art", 3)': '1',
      'v ~ "malmö"': '4',
      'v blank': '6 7 8 9',
      'v.lines.sku = "a1"': '3',
      'v.lines.sku ~ "a1"': '3 4',
      'v.lines.sku > "az"': '3',
      'v.lines.sku all_of ("A1", "B2")': '3',
      'v.lines.qty < 2': '4',
      'v.lines.qty = 9.5': '3',
      'v.lines.tags ~ "new"': '3',
      'v.lines.sku exists': '3 4',
      'v.lines not_blank': '3 4',
      'v.app.version >= 2': '3 4',
      'v.app.version = "2.1"': '3',
      'v.Region__c = "MALMÖ"': '4',
      'v.size__w = 4': '5',
      'v.zip = 2134': '',
    },
  })),
  {
    type: 'json',
    values: ['{"a": "x\\u0000y", "b": "\\ud83d", "c": "\\ud83d\\ude00"}', '{"a": "z"}'],
    shown: { a: 'x\0y', b: '\ud83d', c: '😀' },
    finds: { 'v.a = "z"': '2', 'v.c = "😀"': '1', 'v ~ "z"': '2', 'v not_blank': '1 2' },
  },
  {
    type: 'inet',
    values: ['192.0.2.9', '192.0.2.10/24', '192.0.3.1', '2001:db8::1'],
    shown: '192.0.2.9',
    finds: {
      'v = "192.000.002.009"': '1',
      'v = "192.0.2.10"': '2',
      'v = "2001:0DB8:0:0:0:0:0:1"': '4',
      'v in ("192.0.2.0/24")': '1 2',
      'v in ("2001:db8::/32", "192.0.3.1")': '3 4',
      'v = "192.0.2.0/24"': '',
      'v between "192.0.2.10" and "192.0.3.1"': '2 3',
      'v starts_with "192.0.2."': '1 2',
    },
  },
  {
    type: 'cidr',
    values: ['192.0.2.0/24', '198.51.100.0/24'],
    shown: '192.0.2.0/24',
    finds: { 'v ~ "51"': '2', 'v = "192.0.2.0/24"': '1' },
  },
  {
    type: 'macaddr',
    values: ['08:00:2b:01:02:03'],
    shown: '08:00:2b:01:02:03',
    finds: { 'v ~ "2B"': '1', 'v = "08-00-2B-01-02-03"': '1', 'v = "0800.2b01.0204"': '' },
  },
  {
    type: 'int4range',
    values: ['empty', '[9,10)', '[10,12)'],
    shown: 'empty',
    finds: {
      'v = "[9,10)"': '2',
      'v ~ 10': '3',
      'v ~ 9.5': '',
      'v ~ 2147483647': '',
      [`v < ${huge}`]: '2 3',
      'v > 10': '3',
      'v between 11 and 9': '',
    },
  },
  {
    type: 'daterange',
    values: ['[2024-01-01,2024-02-01)', '[2025-01-01,)'],
    shown: '[2024-01-01,2024-02-01)',
    finds: { 'v ~ "2025"': '2', 'v ~ 2024-01-31': '1', 'v ~ 2024-02-01': '', 'v ~ 9999': '2' },
  },
  {
    type: 'tstzrange',
    values: ['[2024-07-05 22:00Z,2024-07-06 02:00Z)', '[2024-07-06 02:00Z,)'],
    shown: '["2024-07-06 03:45:00+05:45","2024-07-06 07:45:00+05:45")',
    finds: { 'v ~ 2024-07-05': '1', 'v ~ 2024-07-06T02:00': '2', 'v ~ 2024-07-04': '' },
  },
  { type: 'numrange', values: ['(1.5,2.5]', '[1,1.5]'], shown: '(1.5,2.5]', finds: { 'v ~ 1.5': '2', 'v ~ 2.5': '1' } },
  {
    type: 'int4multirange',
    values: ['{[1,2),[5,6)}', '{[3,4)}'],
    shown: '{[1,2),[5,6)}',
    finds: { 'v ~ 3': '2', 'v between 2 and 4': '2' },
  },
  { type: 'point', values: ['(1,2)', '(3,4)'], shown: '(1,2)', finds: { 'v = "(3,4)"': '2' } },
  { type: 'xml', values: ['<a>x</a>', '<b/>'], shown: '<a>x</a>', finds: { 'v ~ "<B"': '2' } },
  { type: 'bit(3)', values: ['010', '101'], shown: '010', finds: { 'v = "101"': '2' } },
  { type: 'oid', values: ['1', '2'], shown: '1', finds: { 'v = 2': '2' } },
  {
    type: 'hstore',
    values: ['a=>1', 'b=>2'],
    shown: '"a"=>"1"',
    finds: { 'v ~ "b"': '2', 'v.a = 1': '1', 'v.b > 1': '2', 'v.b exists': '2' },
  },
  { type: 'ltree', values: ['a.b', 'c.d'], shown: 'a.b', finds: { 'v starts_with "C."': '2' } },
  {
    type: 'pair',
    values: ['(,)', '(1,)', '(2,x)'],
    shown: '(,)',
    finds: { 'v exists': '1 2 3', 'v not_exists': '4', 'v ~ "x"': '3' },
  },
];
