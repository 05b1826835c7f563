// The rules of docs/formulas.md, applied row by row in the plainest way. It shares no code with the compiler.

import type { Condition } from '../../src/schema/condition.js';
import { order } from './comparison.js';
import { fieldValue, matches, resolve, rowsAlong, type Scope, type Setting, tableAt } from './evaluator.js';
import type { Kind, Row, Value } from './world.js';

export type Formula =
  | { readonly key: string }
  | { readonly number: string }
  | { readonly operator: '+' | '-' | '*' | '/' | 'days'; readonly left: Formula; readonly right: Formula }
  | { readonly part: string; readonly of: Formula }
  | { readonly aggregate: string; readonly relation?: string; readonly of?: Formula; readonly where?: Condition };

/** Numbers are held as whole multiples of this, and handed on as texts with 20 decimals. */
const one = 10n ** 40n;

export function fixed(number: unknown): bigint {
  const [whole, fraction = ''] = String(number).split('.');
  return BigInt(whole + fraction.padEnd(40, '0').slice(0, 40));
}

function written(number: bigint): string {
  const digits = String((number < 0n ? -number : number) / 10n ** 20n).padStart(21, '0');
  return `${number < 0n ? '-' : ''}${digits.slice(0, -20)}.${digits.slice(-20)}`;
}

export const periods = ['year', 'quarter', 'month', 'week', 'day'];

export function kindOf(scope: Pick<Scope, 'world' | 'table'>, formula: Formula): Kind {
  if ('key' in formula) return resolve(scope, formula.key).kind!;
  if ('part' in formula) return periods.includes(formula.part) ? 'date' : 'decimal';
  if (!('aggregate' in formula) || !/min|max/.test(formula.aggregate)) return 'decimal';
  const table = tableAt(scope, resolve(scope, formula.relation ?? '').path);
  const kind = kindOf({ ...scope, table }, formula.of!);
  return kind === 'json' ? 'decimal' : kind;
}

/** In a measure, `group` holds the records that the outermost aggregates start from, and the scope has no row. */
export function evaluate(scope: Scope, formula: Formula, group?: readonly Row[]): Value {
  if ('key' in formula) return fieldValue(scope, formula.key);
  if ('number' in formula) return formula.number;
  if ('aggregate' in formula) return group ? aggregated(scope, formula, group) : ofOneRow(scope, formula);
  if ('part' in formula) {
    const value = evaluate(scope, formula.of, group);
    if (formula.part === 'number') return numberIn(value) === null ? null : String(value);
    return value === null ? null : partOf(formula.part, wallClock(scope, kindOf(scope, formula.of), value));
  }
  const [left, right] = [formula.left, formula.right].map((side) => evaluate(scope, side, group));
  if (formula.operator === 'days') return left === null || right === null ? null : days(scope, formula, left!, right!);
  const [a, b] = [numberIn(left!), numberIn(right!)];
  if (a === null || b === null || (formula.operator === '/' && b === 0n)) return null;
  const results = { '+': () => a + b, '-': () => a - b, '*': () => (a * b) / one, '/': () => (a * one) / b };
  return written(results[formula.operator]());
}

/** In JSON, whatever is no number counts as NULL, and `012` is a code. */
function numberIn(value: Value): bigint | null {
  return typeof value !== 'object' && /^-?(0|[1-9]\d*)(\.\d+)?$/.test(String(value)) ? fixed(value) : null;
}

const known = new WeakMap<Formula, { setting: Setting; values: Map<Row | undefined, Value> }>();

/** Nested aggregates would otherwise be worked out again for each row around them. */
function ofOneRow(scope: Scope, formula: Extract<Formula, { aggregate: string }>): Value {
  const earlier = known.get(formula)?.setting;
  if (earlier?.data !== scope.data || earlier.timeZone !== scope.timeZone || (earlier as Scope).table !== scope.table) {
    known.set(formula, { setting: scope, values: new Map() });
  }
  const { values } = known.get(formula)!;
  const row = formula.relation ? scope.row : undefined;
  if (!values.has(row)) values.set(row, aggregated(scope, formula));
  return values.get(row)!;
}

function aggregated(scope: Scope, formula: Extract<Formula, { aggregate: string }>, group?: readonly Row[]): Value {
  const { aggregate, relation, of, where } = formula;
  const { path } = resolve(scope, relation ?? '');
  const table = tableAt(scope, path);
  const starts = group ?? (relation ? [scope.row] : scope.data[table]!);
  const rows = [...new Set(starts.flatMap((row) => rowsAlong({ ...scope, row }, path)))];
  const passing = rows.map((row) => ({ ...scope, table, row })).filter((each) => !where || matches(each, where));
  if (!of) return passing.length;

  const kind = kindOf({ ...scope, table }, of);
  const values = passing.map((each) => evaluate(each, of)).filter((value) => value !== null);
  if (aggregate === 'count_distinct') {
    return values.filter((value, index) => values.findIndex((other) => order(kind, value, other) === 0) === index)
      .length;
  }
  if (/min|max/.test(aggregate) && kind !== 'json') {
    return values.toSorted((a, b) => order(kind, a, b)).at(aggregate === 'min' ? 0 : -1) ?? null;
  }
  const numbers = values.flatMap((value) => numberIn(value) ?? []).sort((a, b) => (a < b ? -1 : a > b ? 1 : 0));
  const sum = numbers.reduce((total, number) => total + number, 0n);
  const { length } = numbers;
  if (aggregate === 'sum') return written(sum);
  if (length === 0) return null;
  if (aggregate === 'avg') return written(sum / BigInt(length));
  if (aggregate === 'median') return written((numbers[(length - 1) >> 1]! + numbers[length >> 1]!) / 2n);
  return written(numbers.at(aggregate === 'min' ? 0 : -1)!);
}

const clocks = new Map<string, string>();

/** `YYYY-MM-DD HH:MM:SS.ffffff`, as a clock in the query's zone shows it. */
function wallClock({ timeZone }: Setting, kind: Kind, value: Value): string {
  const text = String(value);
  if (kind !== 'instant') return kind === 'date' ? `${text} 00:00:00.000000` : text;
  const key = `${text} ${timeZone}`;
  // Swedish writes dates and times in the order of ISO 8601.
  if (!clocks.has(key))
    clocks.set(key, new Date(`${text.slice(0, 19)}Z`).toLocaleString('sv', { timeZone }) + text.slice(19));
  return clocks.get(key)!;
}

/** A period is its first day. */
function partOf(part: string, time: string): Value {
  const day = new Date(`${time.slice(0, 10)}T00:00Z`);
  const [month, weekday] = [day.getUTCMonth() + 1, day.getUTCDay() || 7];
  const firstOf = (first: number): string => `${time.slice(0, 4)}-${String(first).padStart(2, '0')}-01`;
  return {
    year: firstOf(1),
    quarter: firstOf(month - ((month - 1) % 3)),
    month: firstOf(month),
    week: new Date(+day - (weekday - 1) * 86_400_000).toISOString().slice(0, 10),
    day: time.slice(0, 10),
    weekday,
    month_of_year: month,
    hour_of_day: Number(time.slice(11, 13)),
  }[part]!;
}

function days(scope: Scope, { left, right }: { left: Formula; right: Formula }, end: Value, start: Value): string {
  const kinds = [kindOf(scope, left), kindOf(scope, right)];
  const zone = kinds.every((kind) => kind === 'instant') ? { ...scope, timeZone: 'UTC' } : scope;
  const [to, from] = [end, start].map((value, index) => {
    const time = wallClock(zone, kinds[index]!, value);
    return BigInt(Date.parse(`${time.slice(0, 19)}Z`)) * 1000n + BigInt(time.slice(20));
  });
  return written(((to! - from!) * one) / 86_400_000_000n);
}

/** Each text that the generators have written, and the formula that it stands for. */
export const formulasByText = new Map<string, Formula>();

export const formulas: Setting['formulas'] = {
  kindOf: (scope, text) => (formulasByText.has(text) ? kindOf(scope, formulasByText.get(text)!) : undefined),
  evaluate: (scope, text) => evaluate(scope, formulasByText.get(text)!),
};
