// The rules of docs/meaning.md, applied row by row in the plainest way. It shares no code with the compiler.

import type { Condition, FieldCondition, Scalar } from '../../src/schema/condition.js';
import { accepts, holds, order } from './comparison.js';
import type { Data, Kind, Row, Value, World } from './world.js';

export interface Setting {
  readonly world: World;
  /** Only the rows that exist for the user. */
  readonly data: Data;
  readonly timeZone: string;
  /** Knows the texts that are formulas. */
  readonly formulas?: {
    kindOf(scope: Pick<Scope, 'world' | 'table'>, text: string): Kind | undefined;
    evaluate(scope: Scope, text: string): Value;
  };
}

/** The record that keys are relative to. */
export interface Scope extends Setting {
  readonly table: string;
  readonly row: Row;
}

/** For each path, the row chosen for it, if it has any. The empty path is the record itself. */
type Choice = ReadonlyMap<string, Row | undefined>;

export const positiveOf: Readonly<Record<string, FieldCondition['op']>> = {
  ne: 'eq',
  not_contains: 'contains',
  not_in: 'in',
  not_exists: 'exists',
  blank: 'not_blank',
};

/** What the named filters of every model stand for. */
export const filters = {
  rated: (): Condition => ({ field: 'rating', op: 'gt', value: 0 }),
  ranked: (value: Scalar): Condition => ({ field: 'rank', op: 'eq', value }),
  named: (value: Scalar): Condition => ({ field: 'name', op: 'ne', value }),
};

export function matching(setting: Setting, table: string, condition: Condition): Row[] {
  return setting.data[table]!.filter((row) => matches({ ...setting, table, row }, condition));
}

/** Rule 3: true if some choice of one row for each path makes the whole formula true. */
export function matches(scope: Scope, condition: Condition): boolean {
  const paths = new Map<string, readonly string[]>();
  for (const key of sharedKeys(condition)) {
    const { path } = resolve(scope, key);
    for (let length = 1; length <= path.length; length++)
      paths.set(path.slice(0, length).join(), path.slice(0, length));
  }
  // What has its own scope cannot depend on the choice, and is worked out once.
  const settled = new Map<Condition, boolean>();
  const search = (choice: Choice, [path, ...rest]: readonly (readonly string[])[]): boolean => {
    if (!path) return truth(scope, choice, condition, settled);
    const from = choice.get(path.slice(0, -1).join());
    const rows = from ? related(scope, tableAt(scope, path.slice(0, -1)), from, path.at(-1)!) : [];
    return (rows.length > 0 ? rows : [undefined]).some((row) => search(new Map(choice).set(path.join(), row), rest));
  };
  return search(new Map([['', scope.row]]), [...paths.values()]);
}

function sharesRows(condition: Condition): condition is FieldCondition {
  return 'field' in condition && !positiveOf[condition.op] && condition.op !== 'all_of';
}

function sharedKeys(condition: Condition): string[] {
  if ('and' in condition) return condition.and.flatMap(sharedKeys);
  if ('or' in condition) return condition.or.flatMap(sharedKeys);
  if (!sharesRows(condition)) return [];
  return [condition.field, otherField(condition)].filter((key) => key !== undefined);
}

function otherField({ value }: FieldCondition): string | undefined {
  return typeof value === 'object' && 'field' in value ? value.field : undefined;
}

function truth(scope: Scope, choice: Choice, condition: Condition, settled: Map<Condition, boolean>): boolean {
  if ('and' in condition) return condition.and.every((member) => truth(scope, choice, member, settled));
  if ('or' in condition) return condition.or.some((member) => truth(scope, choice, member, settled));
  if (sharesRows(condition)) return compare(scope, choice, condition);
  if (!settled.has(condition)) settled.set(condition, inOwnScope(scope, condition));
  return settled.get(condition)!;
}

/** Rules 2, 4 and 5. */
function inOwnScope(scope: Scope, condition: Exclude<Condition, { and: unknown } | { or: unknown }>): boolean {
  if ('not' in condition) return !matches(scope, condition.not);
  if ('filter' in condition) return matches(scope, filters[condition.filter as keyof typeof filters](condition.value!));
  if ('field' in condition) {
    const { field, op, value } = condition;
    if (op !== 'all_of') return !matches(scope, { ...condition, op: positiveOf[op]! });
    const has = resolve(scope, field).kind === 'array' ? 'contains' : 'eq';
    return (value as Scalar[]).every((one) => matches(scope, { field, op: has, value: one }));
  }

  const { path } = resolve(scope, condition.relation);
  const table = tableAt(scope, path);
  const rows = rowsAlong(scope, path);
  const { where } = condition;
  const passing = rows.filter((row) => !where || matches({ ...scope, table, row }, where)).length;
  if ('match' in condition) {
    return { any: passing > 0, none: passing === 0, all: passing > 0 && passing === rows.length }[condition.match];
  }
  const { op, value } = condition.count;
  return holds('integer', passing, positiveOf[op] ?? op, [value].flat(), scope.timeZone) !== op in positiveOf;
}

function compare(scope: Scope, choice: Choice, condition: FieldCondition): boolean {
  const { path, columns, kind } = resolve(scope, condition.field);
  const row = choice.get(path.join());
  if (!row || !kind) return row !== undefined;
  const values = columns.map((column) => cell(scope, row, column));
  const otherKey = otherField(condition);
  if (otherKey === undefined) {
    const terms = [condition.value].flat() as Scalar[];
    return values.some((value) => holds(kind, value, condition.op, terms, scope.timeZone));
  }
  const other = fieldValue(scope, otherKey);
  return other !== null && values.some((value) => value !== null && accepts[condition.op]!(order(kind, value, other)));
}

/** The value of an own or to-one field. */
export function fieldValue(scope: Scope, key: string): Value {
  const { path, columns } = resolve(scope, key);
  const [row] = rowsAlong(scope, path);
  return row ? cell(scope, row, columns[0]!) : null;
}

function cell(scope: Scope, row: Row, column: string): Value {
  if (scope.formulas?.kindOf(scope, column)) return scope.formulas.evaluate(scope, column);
  if (column === 'score') return row.rating === null ? null : Number(row.rating) + Number(row.rank);
  const [name, jsonKey] = column.split('.');
  const value = row[name!] ?? null;
  return jsonKey ? ((value as Record<string, Value> | null)?.[jsonKey] ?? null) : value;
}

/** Splits a key into relations and columns. A key that ends at a relation has no kind. */
export function resolve(
  { world, table, formulas }: Pick<Scope, 'world' | 'table' | 'formulas'>,
  key: string,
): { path: string[]; columns: string[]; kind?: Kind } {
  if (key === '') return { path: [], columns: [] };
  const computed = formulas?.kindOf({ world, table }, key);
  if (computed) return { path: [], columns: [key], kind: computed };
  const { relations, columns } = world[table]!;
  const name = Object.keys(relations).find((relation) => `${key}.`.startsWith(`${relation}.`));
  if (!name) return { path: [], columns: key.split('+'), kind: columns[key.split(/[+.]/)[0]!] ?? 'integer' };
  const rest = resolve({ world, table: relations[name]!.target }, key.slice(name.length + 1));
  return { ...rest, path: [name, ...rest.path] };
}

export function tableAt({ world, table }: Pick<Scope, 'world' | 'table'>, path: readonly string[]): string {
  return path.reduce((from, name) => world[from]!.relations[name]!.target, table);
}

function related({ world, data }: Setting, table: string, row: Row, name: string): Row[] {
  const { target, joins } = world[table]!.relations[name]!;
  return data[target]!.filter((other) => joins(row, other, data));
}

/** Each row once, however many ways lead to it. */
export function rowsAlong(scope: Scope, path: readonly string[]): Row[] {
  let rows = [scope.row];
  for (const [index, name] of path.entries()) {
    const table = tableAt(scope, path.slice(0, index));
    rows = [...new Set(rows.flatMap((row) => related(scope, table, row, name)))];
  }
  return rows;
}
