import fc from 'fast-check';
import type { Condition, FieldCondition, OperatorName, Scalar } from '../../src/schema/condition.js';
import { isNumeric } from './comparison.js';
import { respelledTerms, storedValues } from './data.js';
import { type Kind, type Path, pathsFrom, states, type World } from './world.js';

/** How many relations may lie between a model and a field, those of enclosing `any` and the like included. */
export const longestPath = 3;

const numbers = [-1, 0, 1, 2, 3, 12, 0.1, '0.3', 2.5, '-2.50', '100000000000000000000', '-100000000000000000000'];
const days = ['2023', '2024', '2024-02', '2024-03', '2023-12-31', '2024-01-01', '2024-03-31', '2024-04-01'];
const moments = [...days, '2024-03-31 02:30', '2024-03-31 23:59', '2024-03-31 22:00:00', '2024-03-31 22:00:00.000001'];

const terms: Readonly<Record<Kind, readonly Scalar[]>> = {
  text: [
    'a',
    'A',
    'AB',
    'b',
    '%',
    '_',
    '\\',
    '?',
    "'",
    'a%',
    'a_',
    'a\\',
    'a?',
    'é',
    'E\u0301',
    'e',
    'жA',
    ...respelledTerms,
  ],
  integer: numbers,
  bigint: [...numbers, ...(storedValues.bigint as string[]), '9223372036854775808', '9007199254740992.5'],
  decimal: [...numbers, '12345678901234567890.12', '12345678901234567890.125'],
  float: numbers,
  boolean: [true, false],
  date: days,
  time: ['00:00', '14:05', '14:06', '14:05:59', '23:59', '23:59:59.999999'],
  timestamp: moments,
  instant: moments,
  interval: ['0 minutes', '90 minutes', '1 days', '72 hours', '2 hours'],
  enum: [...states, 'DONE'],
  uuid: storedValues.uuid.flatMap((uuid) => [String(uuid), String(uuid).toUpperCase()]),
  array: ['a', 'B', 'ab', 'a%', 'a_', "a'b"],
  json: ['a', 'AB', 1, '2.50', 12, true],
};

const equality: OperatorName[] = ['eq', 'ne'];
const ordering: OperatorName[] = ['gt', 'gte', 'lt', 'lte'];
const containing: OperatorName[] = ['contains', 'not_contains'];
const isOrdered = (kind: Kind): boolean => isNumeric(kind) || /date|time|instant|interval/.test(kind);

type Test = { op: OperatorName; value?: Scalar | Scalar[] };

export const pick = <T>(items: readonly T[]): fc.Arbitrary<T> => fc.constantFrom(...items);
const test = (ops: OperatorName[], value: fc.Arbitrary<Scalar | Scalar[]>): fc.Arbitrary<Test> =>
  fc.record({ op: pick(ops), value });
const pairOf = (values: readonly Scalar[]): fc.Arbitrary<Scalar[]> => fc.tuple(pick(values), pick(values));

export function testsFor(kind: Kind, many: boolean): fc.Arbitrary<Test> {
  const term = pick(terms[kind]);
  const list = (minLength: number) => fc.array(term, { minLength, maxLength: 3 });
  const tests: fc.Arbitrary<Test>[] = [fc.record({ op: pick<OperatorName>(['exists', 'not_exists']) })];
  tests.push(test(equality, term), test(equality, term), test(['in', 'not_in'], list(0)));
  if (kind === 'array' || many) tests.push(test(['all_of'], list(1)));
  if (kind === 'array' || kind === 'text' || kind === 'json') {
    if (kind !== 'json') tests.push(test(containing, term));
    tests.push(fc.record({ op: pick<OperatorName>(['blank', 'not_blank']) }));
  }
  if (kind === 'text' || kind === 'array') tests.push(test(['contains', 'starts_with', 'ends_with'], term));
  if (kind === 'integer' || kind === 'bigint' || kind === 'uuid') tests.push(test(containing, pick(['1', '2', '99'])));
  if (kind === 'json') tests.push(test(containing, pick(['a', 'B'])), test(ordering, pick([1, 2.5, '9'])));
  if (isOrdered(kind)) tests.push(test(ordering, term), test(ordering, term), test(['between'], pairOf(terms[kind])));
  return fc.oneof(...tests);
}

/** A table's keys with their kinds: columns, a key inside JSON, a label over two columns and a computed field. */
export function fieldsOf(world: World, table: string): [key: string, kind: Kind][] {
  const columns = Object.entries(world[table]!.columns).map(([name, kind]): [string, Kind] => [
    kind === 'json' ? `${name}.size` : name,
    kind,
  ]);
  return [...columns, ['score', 'integer'], ...(table === 'items' ? [['name+code', 'text'] as [string, Kind]] : [])];
}

export const keyOf = (path: Path, ...rest: string[]): string => [...path.names, ...rest].join('.');

/** Each is true of about half the rows, so that it matters which related row two of them are asked of. */
export const halves: readonly FieldCondition[] = [
  { field: 'rank', op: 'gt', value: 1 },
  { field: 'rank', op: 'lte', value: 1 },
  { field: 'rating', op: 'gte', value: 1 },
  { field: 'rating', op: 'lt', value: 2 },
  { field: 'name', op: 'contains', value: 'a' },
];

function fieldConditions(world: World, table: string, path: Path, reach: number): fc.Arbitrary<Condition> {
  const fields = fieldsOf(world, path.table);
  const againstTerm = pick(fields).chain(([key, kind]) =>
    testsFor(kind, path.many).map((rest) => ({ field: keyOf(path, key), ...rest })),
  );
  const comparable = fields.filter(([, kind]) => kind !== 'array' && kind !== 'json');
  const againstField = pick(comparable).chain(([key, kind]): fc.Arbitrary<Condition> => {
    const exactNumber = (other: Kind): boolean => isNumeric(other) && other !== 'float';
    const others = pathsFrom(world, table, Math.min(reach, 2))
      .filter(({ many }) => !many)
      .flatMap((near) =>
        fieldsOf(world, near.table)
          .filter(
            ([name, other]) => !name.includes('+') && (other === kind || (exactNumber(other) && exactNumber(kind))),
          )
          .map(([name]) => ({ field: keyOf(near, name) })),
      );
    if (others.length === 0) return againstTerm;
    const op = pick(isOrdered(kind) ? [...equality, ...ordering] : equality);
    return fc.record({ field: fc.constant(keyOf(path, key)), op, value: pick(others) });
  });
  const presence = fc.record({ field: fc.constant(keyOf(path)), op: pick<OperatorName>(['exists', 'not_exists']) });
  const halving = pick(halves).map((half) => ({ ...half, field: keyOf(path, half.field) }));
  return weighted<Condition>(
    [8, againstTerm],
    [6, halving],
    [1, againstField],
    [path.names.length > 0 ? 1 : 0, presence],
  );
}

export function weighted<T>(...choices: [weight: number, arbitrary: fc.Arbitrary<T>][]): fc.Arbitrary<T> {
  return fc.oneof(...choices.map(([weight, arbitrary]) => ({ weight, arbitrary })));
}

export const lazily = <T>(build: () => fc.Arbitrary<T>): fc.Arbitrary<T> => fc.constant(null).chain(build);

const counts = fc.oneof(
  test([...equality, ...ordering], pick([0, 1, 2, 3, -1, 1.5])),
  test(['between'], pairOf([0, 1, 2, 4])),
  test(['in', 'not_in'], fc.subarray([0, 1, 2, 3])),
) as fc.Arbitrary<Required<Test>>;

const namedFilters = fc.oneof(
  fc.constant({ filter: 'rated' }),
  fc.record({ filter: fc.constant('ranked'), value: pick([0, 1, 2]) }),
  fc.record({ filter: fc.constant('named'), value: pick(['a', 'b']) }),
);

/** Trees over one or two paths and their prefixes, as conditions on unrelated paths would seldom test rule 3. */
export function conditionsOn(world: World, table: string, depth = 3, reach = longestPath): fc.Arbitrary<Condition> {
  const all = pathsFrom(world, table, reach);
  const byLength = (length: number) => pick(all.filter(({ names }) => names.length === Math.min(length, reach)));
  const favourites = fc.array(pick([0, 1, 1, 1, 2, 2, 3]).chain(byLength), { minLength: 1, maxLength: 2 });
  return favourites.chain((chosen) => {
    const prefixes = all.filter((path) => chosen.some(({ names }) => path.names.every((name, i) => names[i] === name)));
    const path = fc.oneof(pick(chosen), pick(prefixes));
    const field = path.chain((one) => fieldConditions(world, table, one, reach));
    const leaf = weighted<Condition>([20, field], [reach === longestPath ? 1 : 0, namedFilters]);

    const tree = (levels: number): fc.Arbitrary<Condition> => {
      if (levels === 0) return leaf;
      const member = lazily(() => tree(levels - 1));
      const members = pick([1, 2, 2, 2, 3, 3]).chain((length) =>
        fc.array(member, { minLength: length, maxLength: length }),
      );
      const related = path.chain((one): fc.Arbitrary<Condition> => {
        if (one.names.length === 0) return leaf;
        const inner = conditionsOn(world, one.table, levels - 1, reach - one.names.length);
        const base = { relation: fc.constant(keyOf(one)), where: inner };
        const countable = one.many && (world[one.table]!.key.length > 0 || one.names.length === 1);
        const match = pick(['any', 'none', 'all'] as const);
        return weighted<Condition>(
          [2, fc.record({ ...base, match }, { requiredKeys: ['relation', 'match'] })],
          [countable ? 1 : 0, fc.record({ ...base, count: counts }, { requiredKeys: ['relation', 'count'] })],
        );
      });
      return weighted<Condition>(
        [levels === 3 ? 2 : 16, leaf],
        [6, fc.record({ and: members })],
        [3, fc.record({ or: members })],
        [1, fc.record({ not: member })],
        [3, related],
      );
    };
    return tree(depth);
  });
}

export function sortsOn(world: World, table: string): fc.Arbitrary<string[]> {
  const keysAlong = (path: Path): string[] =>
    fieldsOf(world, path.table)
      .filter(([key, kind]) => kind !== 'array' && kind !== 'json' && !key.includes('+'))
      .map(([key]) => keyOf(path, key));
  const paths = pathsFrom(world, table, 2).filter(({ many }) => !many);
  const key = fc.oneof(pick(keysAlong(paths[0]!)), pick(paths.flatMap(keysAlong)));
  const keys = fc.uniqueArray(fc.tuple(pick(['', '-']), key), { maxLength: 3, selector: ([, name]) => name });
  return keys.map((chosen) => chosen.map((parts) => parts.join('')));
}
