import fc from 'fast-check';
import { type Data, isRequired, type Kind, type Row, states, type Value, type World } from './world.js';

const moments = [
  '2023-12-31 23:00:00.000000',
  '2024-01-01 00:00:00.000000',
  '2024-03-30 23:00:00.000000',
  '2024-03-31 02:30:00.000000',
  '2024-03-31 21:59:59.999999',
  '2024-03-31 22:00:00.000000',
  '2024-03-31 22:00:00.000001',
  '2024-03-31 23:59:59.999999',
  '2024-04-01 00:00:00.000000',
];

/** Few values of each kind, so that rows tie and terms hit, and each a near miss of another. */
export const storedValues: Readonly<Record<Kind, readonly Value[]>> = {
  text: [
    ...['a', 'A', 'ab', 'aB', 'b', 'ba', 'a%', 'a_', 'a\\', 'a?', "a'b", 'é', 'É', 'e', 'Жa', '', ' ', '\t'],
    ...['a’b', 'Ａｂ', 'a b', 'a\u00a0b', 'aß', 'ASS', 'ıa', 'İa'],
  ],
  integer: [-1, 0, 1, 2, 3, 12],
  bigint: ['1', '-2', '9007199254740992', '9007199254740993', '9223372036854775807'],
  decimal: ['0.00', '0.10', '1.00', '2.50', '-2.50', '12345678901234567890.12', '12345678901234567890.13'],
  float: ['0', '0.1', '0.3', '1', '2.5', '-2.5'],
  boolean: [true, true, false],
  date: ['2023-12-31', '2024-01-01', '2024-02-29', '2024-03-31', '2024-04-01'],
  time: ['00:00:00.000000', '14:05:00.000000', '14:05:59.999999', '14:06:00.000000', '23:59:59.999999'],
  timestamp: moments,
  instant: moments,
  interval: ['0 minutes', '90 minutes', '24 hours', '1 days', '3 days', '-1 hours'],
  enum: states,
  uuid: ['a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', 'b1eebc99-9c0b-4ef8-bb6d-6bb9bd380a22'],
  array: [[], ['a'], ['A', 'b'], ['ab'], ['b', 'b', 'a%'], ['a’b', 'Ａ']],
  json: [
    {},
    ...[null, 'a', 'A', 'ab', '', 1, 2.5, 12, true, false].map((size) => ({ size })),
    ...['12', '2.5', '012', 'Ａ', [], {}, ['ab', 1], ['A', '12', true]].map((size) => ({ size })),
  ],
};

/** Other spellings of stored texts, for terms. */
export const respelledTerms = ['a’b', "A'B", 'ａ', 'a\u200bb', 'a b', '\u00a0', 'ß', 'ass', 'ia', 'I', 'ı'];

const ids = (count: number): Row[] => Array.from({ length: count }, (_, index) => ({ id: index + 1 }));
const pairs = (first: string, as: Value[], second: string, bs: Value[]): Row[] =>
  as.flatMap((a) => bs.map((b) => ({ [first]: a, [second]: b })));

const keys: Data = {
  makers: ids(6),
  bins: pairs('aisle', ['a', 'b'], 'slot', [1, 2]),
  items: ids(12),
  parts: ids(16),
  logs: Array.from({ length: 8 }, () => ({})),
  tags: ids(4),
  item_tags: pairs('item_id', [1, 2, 3, 4, 5, 6, 7, 8], 'tag_id', [1, 2, 3, 4]),
  notes: ids(12),
};

/** References lean towards the first rows, so that some records have many related rows and others none. */
const references: Readonly<Record<string, readonly Value[]>> = {
  parent_id: [1, 1, 2, 3],
  maker_id: [1, 1, 2, 3, 4],
  item_id: [1, 1, 2, 2, 3, 4, 9, 10],
  aisle: ['a', 'b'],
  slot: [1, 2],
  subject_type: ['item', 'item', 'maker', 'other'],
  subject_id: ['1', '1', '2', '3', '99', 'x'],
};

export function dataFor(world: World): fc.Arbitrary<Data> {
  const rowsOf = (name: string): fc.Arbitrary<Row[]> => {
    const table = world[name]!;
    if (name === 'item_tags') return fc.subarray([...keys[name]!], { minLength: 8, maxLength: 20 });
    const cells = Object.entries(table.columns).map(([column, kind]) => {
      const value = fc.constantFrom(...(references[column] ?? storedValues[kind]));
      return [column, isRequired(table, column) ? value : fc.option(value, { freq: 5 })] as const;
    });
    const row = fc.record(Object.fromEntries(cells));
    const rows = fc.tuple(...keys[name]!.map((key) => row.map((values) => ({ ...values, ...key }))));
    // A table without a key may hold the very same row twice.
    return table.key.length > 0 ? rows : rows.map((some) => [...some, ...structuredClone(some.slice(0, 2))]);
  };
  return fc.noBias(fc.record(Object.fromEntries(Object.keys(world).map((name) => [name, rowsOf(name)]))));
}
