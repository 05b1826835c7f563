// Tests that compare a value in its own type, with terms cast to that type, so that an ordinary index serves them.

import type { Bound, ValueTest } from '../../query/search.js';
import { type ColumnType, isNumeric, isTextual } from '../../schema/column-type.js';
import type { Operand } from '../../sql/dialect.js';
import { allOf, type Sql, sql, verbatim } from '../../sql/fragment.js';
import { type Grid, integerGrid, onGrid, passes } from '../../sql/numbers.js';
import { asText } from './text.js';
import { comparableOf, nativeType, termType } from './values.js';

export type ExactTest = Extract<ValueTest, { kind: 'oneOf' | 'range' }>;

export function exactTest(operand: Operand, given: ExactTest): Sql {
  const { type } = operand;
  const test = fitted(given, gridOf(type));
  const value = comparedForm(operand);
  // The terms for an enum, a text or an address take their type from the column.
  const isCast = type.kind !== 'enum' && !isTextual(type);
  const cast = (term: Sql, list = ''): Sql => (isCast ? sql`${term}::${termType(type)}${verbatim(list)}` : term);
  const termOf = (term: string): Sql => cast(sql`${spelt(term, type)}`);

  if (test.kind === 'oneOf') {
    const [first, second] = test.values;
    if (first === undefined) return sql`FALSE`;
    if (second === undefined) return sql`${value} = ${termOf(first)}`;
    return sql`${value} = ANY (${cast(sql`${test.values.map((term) => spelt(term, type))}`, '[]')})`;
  }
  const limit = (bound: Bound | undefined, sign: string): Sql[] =>
    bound ? [sql`${value} ${verbatim(bound.inclusive ? `${sign}=` : sign)} ${termOf(bound.value)}`] : [];
  return allOf([...limit(test.from, '>'), ...limit(test.to, '<'), ...(test.to ? [] : notNaN(operand))]);
}

/** Whether some value inside a range or multirange passes. As an overlap, which a GiST index serves. */
export function rangeTest({ value, type }: Operand, bounds: ColumnType, given: ExactTest): Sql {
  const grid = gridOf(bounds);
  // A range of integers is stored up to one past its end, which must fit the type too.
  const test = fitted(given, typeof grid === 'object' && 'most' in grid ? { ...grid, most: grid.most - 1n } : grid);
  const stretches =
    test.kind === 'range'
      ? [test]
      : test.values.map((term) => ({ value: term, inclusive: true })).map((bound) => ({ from: bound, to: bound }));
  const ranges = stretches
    .filter(({ from, to }) => !from || !to || isAtMost(from.value, to.value, bounds))
    .map(({ from, to }) => {
      const [low, high] = [from, to].map((bound) => (bound ? `"${spelt(bound.value, bounds)}"` : ''));
      const range = `${from?.inclusive ? '[' : '('}${low},${high}${to?.inclusive ? ']' : ')'}`;
      return type.multirange ? `{${range}}` : range;
    });
  return sql`${value} && ANY (${ranges}::${nativeType(type)}[])`;
}

/** PostgreSQL counts NaN as equal to itself and greater than every number. */
export function notNaN(operand: Operand): Sql[] {
  const { kind } = operand.type;
  return kind === 'float' || kind === 'decimal' ? [sql`${comparableOf(operand)} <> 'NaN'`] : [];
}

function comparedForm(operand: Operand): Sql {
  const { value, type } = operand;
  // An address may be stored with the length of its network's prefix.
  if (type.address === 'ip') return sql`host(${value})::inet`;
  return isTextual(type) && type.kind !== 'text' ? asText(operand) : comparableOf(operand);
}

function fitted(test: ExactTest, grid: Grid | undefined): ExactTest {
  return grid ? onGrid(test, grid) : test;
}

function spelt(term: string, { kind }: ColumnType): string {
  return kind === 'instant' ? `${term}+00` : term;
}

function gridOf({ kind, native }: ColumnType): Grid | undefined {
  if (kind === 'float') return native === 'real' ? 'single' : 'double';
  if (kind === 'integer') return integerGrid(native === 'smallint' ? 16 : native === 'integer' ? 32 : 64);
  return undefined;
}

function isAtMost(low: string, high: string, type: ColumnType): boolean {
  if (isNumeric(type)) return passes(low, { kind: 'range', to: { value: high, inclusive: true } });
  // Dates and times are in the order of their text, once every year has five digits.
  const padded = (term: string): string => term.replace(/^\d{4}-/, '0$&');
  return padded(low) <= padded(high);
}
