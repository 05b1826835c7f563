// Generates formulas, conditions on them, and summaries.

import fc from 'fast-check';
import { printCondition } from '../../src/query/syntax/print.js';
import type { Condition, OperatorName } from '../../src/schema/condition.js';
import { conditionsOn, fieldsOf, keyOf, lazily, longestPath, pick, testsFor, weighted } from './conditions.js';
import { type Formula, formulasByText, kindOf, periods } from './formula-evaluator.js';
import { type Kind, type Path, pathsFrom, type World } from './world.js';

/** Where a formula stands: whose keys are in force, and how many relations and aggregates may still follow. */
export interface Place {
  readonly world: World;
  readonly table: string;
  readonly reach: number;
  readonly levels: number;
  /** In a measure, every key stands inside an aggregate. */
  readonly inMeasure?: boolean;
}

export const atTop = (world: World, table: string): Place => ({ world, table, reach: longestPath, levels: 2 });

export function textOf(formula: Formula): string {
  const text = print(formula);
  if (!('key' in formula)) formulasByText.set(text, formula);
  return text;
}

function print(formula: Formula): string {
  if ('key' in formula) return formula.key;
  if ('number' in formula) return `(${formula.number})`;
  if ('part' in formula) return `${formula.part}(${print(formula.of)})`;
  if ('operator' in formula) {
    return `(${print(formula.left)} ${formula.operator === 'days' ? '-' : formula.operator} ${print(formula.right)})`;
  }
  const { aggregate, relation, of, where } = formula;
  const condition = where && `${relation && !of ? '' : 'where '}${printCondition(where)}`;
  const rest = [of && print(of), condition].filter(Boolean).join(' ');
  return `${aggregate}(${[relation, rest].filter(Boolean).join(': ')})`;
}

/** Short paths are few, and as likely as the many long ones. */
function byLength(paths: readonly Path[]): fc.Arbitrary<Path> {
  const lengths = [0, 0, 1, 1, 1, 2, 2, 3].filter((length) => paths.some(({ names }) => names.length === length));
  return pick(lengths).chain((length) => pick(paths.filter(({ names }) => names.length === length)));
}

function keysOf({ world, table, reach }: Place, fits: (name: string, kind: Kind) => boolean): Formula[] {
  return pathsFrom(world, table, Math.min(reach, 2))
    .filter(({ many }) => !many)
    .flatMap((path) =>
      fieldsOf(world, path.table)
        .filter(([name, kind]) => !name.includes('+') && fits(name, kind))
        .map(([name]) => ({ key: keyOf(path, name) })),
    );
}

function aggregates(
  place: Place,
  names: readonly string[],
  of: (inner: Place) => fc.Arbitrary<Formula> | undefined,
): fc.Arbitrary<Formula> | undefined {
  const { world, table, reach, levels } = place;
  const inside = (path: Path): Place => ({
    world,
    table: path.table,
    reach: reach - path.names.length,
    levels: levels - 1,
  });
  const isCountable = (path: Path): boolean => world[path.table]!.key.length > 0 || path.names.length <= 1;
  const paths =
    levels > 0
      ? pathsFrom(world, table, reach).filter(
          (path) => isCountable(path) && (names[0] === 'count' || of({ ...inside(path), levels: 0 })),
        )
      : [];
  if (paths.length === 0) return undefined;
  return byLength(paths).chain((path) =>
    fc.record({
      aggregate: pick(names),
      relation: fc.constant(keyOf(path) || undefined),
      of: of(inside(path)) ?? fc.constant(undefined),
      where: weighted<Condition | undefined>(
        [3, fc.constant(undefined)],
        [1, lazily(() => conditionsWithFormulas(inside(path), 1))],
      ),
    }),
  );
}

/** One of the choices that are possible here. */
function among(
  ...choices: [weight: number, arbitrary: fc.Arbitrary<Formula> | undefined | false][]
): fc.Arbitrary<Formula> | undefined {
  const possible = choices.filter((choice): choice is [number, fc.Arbitrary<Formula>] => Boolean(choice[1]));
  return possible.length > 0 ? weighted(...possible) : undefined;
}

function keys(place: Place, fits: Parameters<typeof keysOf>[1]): fc.Arbitrary<Formula> | undefined {
  const found = place.inMeasure ? [] : keysOf(place, fits);
  return found.length > 0 ? pick(found) : undefined;
}

/** Building a generator takes far longer than drawing from it. */
function once<T>(build: (place: Place) => T): (place: Place) => T {
  const known = new Map<string, T>();
  return (place) => {
    const key = [place.table, place.reach, place.levels, place.inMeasure].join();
    if (!known.has(key)) known.set(key, build(place));
    return known.get(key) as T;
  };
}

const times = once((place) =>
  among(
    [3, keys(place, (_, kind) => kind === 'timestamp' || kind === 'instant')],
    [1, aggregates(place, ['min', 'max'], times)],
  ),
);

const dates = once((place) =>
  among(
    [2, times(place)],
    [2, keys(place, (_, kind) => kind === 'date')],
    [1, aggregates(place, ['min', 'max'], dates)],
  ),
);

const partsOf = (parts: readonly string[], of: fc.Arbitrary<Formula> | undefined) =>
  of && fc.record({ part: pick(parts), of });

const combined = (operators: readonly string[], left?: fc.Arbitrary<Formula>, right?: fc.Arbitrary<Formula>) =>
  left && right && (fc.record({ operator: pick(operators), left, right }) as fc.Arbitrary<Formula>);

/** Exact numbers of a few digits. */
const smallTerms = once((place) => {
  const anything = (inner: Place) => keys(inner, (_, kind) => kind !== 'array' && kind !== 'json');
  const size = keys(place, (_, kind) => kind === 'json');
  return among(
    [6, keys(place, (_, kind) => kind === 'integer' || kind === 'float')],
    [1, partsOf(['number'], size)],
    [
      1,
      partsOf(
        ['number'],
        keys(place, (name) => name === 'subject_id'),
      ),
    ],
    [1, partsOf(['weekday', 'month_of_year'], dates(place))],
    [1, partsOf(['hour_of_day'], times(place))],
    [5, aggregates(place, ['count'], () => undefined)],
    [2, aggregates(place, ['count_distinct'], anything)],
    [6, aggregates(place, ['sum', 'sum', 'min', 'max', 'median'], smallNumbers)],
  );
});

const smallNumbers = once((place) => {
  const term = smallTerms(place)!;
  const constant = pick(['0', '2', '-1', '0.5', '100']).map((number) => ({ number }));
  return among([4, term], [1, combined(['+', '-', '*'], term, fc.oneof(term, constant))]);
});

/** Numbers that a float would round. */
const longNumbers = once((place) => {
  const long = among(
    [2, keys(place, (_, kind) => kind === 'bigint' || kind === 'decimal')],
    [2, aggregates(place, ['sum', 'min', 'max', 'median'], longNumbers)],
  );
  return among([2, long], [1, combined(['+', '-', '*'], long, smallTerms(place))]);
});

/** A quotient is rounded, so it stands outermost, where no further step can make its last digit matter. */
export const formulasAt = once((place) =>
  among(
    [10, smallNumbers(place)],
    [2, longNumbers(place)],
    [2, combined(['/'], smallNumbers(place), smallNumbers(place))],
    [2, aggregates(place, ['avg'], smallNumbers)],
    [1, combined(['days'], dates(place), dates(place))],
    [2, partsOf(periods, dates(place))],
    [1, dates(place)],
    [1, aggregates(place, ['min', 'max'], (inner) => keys(inner, (name, kind) => name === 'aisle' || kind === 'time'))],
  ),
) as (place: Place) => fc.Arbitrary<Formula>;

export function testsOn(place: Place, formulas: fc.Arbitrary<Formula>): fc.Arbitrary<Condition> {
  return formulas.chain((formula) => {
    const kind = kindOf(place, formula);
    const isNumber = ['integer', 'bigint', 'decimal', 'float'].includes(kind);
    const tests = isNumber
      ? testsFor('decimal', false)
      : testsFor(kind, false).filter(({ op }) => kind !== 'text' || !/^[gl]t|between/.test(op));
    return tests.map((test) => ({ field: textOf(formula), ...test }));
  });
}

/** Conditions on formulas, among others, and inside relations. */
export function conditionsWithFormulas(place: Place, depth = 2): fc.Arbitrary<Condition> {
  return (depth > 1 ? nestedConditions : singleConditions)(place);
}

const singleConditions = once((place) => buildConditions(place, 1));
const nestedConditions = once((place) => buildConditions(place, 2));

function buildConditions(place: Place, depth: number): fc.Arbitrary<Condition> {
  const { world, table, reach } = place;
  const number = smallNumbers(place)!.map(textOf);
  const compared = fc.record({
    field: number,
    op: pick<OperatorName>(['eq', 'ne', 'gt', 'lte']),
    value: fc.record({ field: number }),
  });
  const plain = conditionsOn(world, table, 1, Math.min(reach, longestPath - 1));
  const leaf = weighted<Condition>([5, testsOn(place, formulasAt(place))], [2, compared], [3, plain]);
  if (depth <= 1) return leaf;
  const member = lazily(() => conditionsWithFormulas(place, depth - 1));
  const related = byLength(pathsFrom(world, table, Math.min(reach, 2)).slice(1)).chain((path) =>
    fc.record({
      relation: fc.constant(keyOf(path)),
      match: pick(['any', 'none', 'all'] as const),
      where: conditionsWithFormulas({ ...place, table: path.table, reach: reach - path.names.length }, 1),
    }),
  );
  return weighted<Condition>(
    [5, leaf],
    [2, fc.record({ and: fc.tuple(member, member) })],
    [1, fc.record({ or: fc.tuple(member, member) })],
    [1, fc.record({ not: member })],
    [2, related],
  );
}

/** Keys on one or two paths and their prefixes, so that several of them speak of one related row. */
export function groupKeysAt(place: Place): fc.Arbitrary<string[]> {
  const { world, table } = place;
  const all = pathsFrom(world, table, longestPath);
  return fc.tuple(byLength(all), byLength(all)).chain((chosen) => {
    const prefixes = all.filter((path) => chosen.some(({ names }) => path.names.every((name, i) => names[i] === name)));
    const field = fc
      .oneof(pick(chosen), pick(prefixes))
      .chain((path) => pick(fieldsOf(world, path.table)).map(([name]) => keyOf(path, name)));
    const key = weighted([3, field], [1, formulasAt(place).map(textOf)]);
    return pick([0, 1, 1, 1, 1, 2, 2, 3]).chain((length) =>
      fc.uniqueArray(key, { minLength: length, maxLength: length }),
    );
  });
}

export function measuresAt(place: Place): fc.Arbitrary<Formula> {
  return formulasAt({ ...place, inMeasure: true });
}
