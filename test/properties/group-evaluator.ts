// Which groups a record is in, by the rules of docs/formulas.md. It shares no code with the compiler.

import { order } from './comparison.js';
import { fieldValue, resolve, rowsAlong, type Scope, type Setting, tableAt } from './evaluator.js';
import type { Kind, Row, Value } from './world.js';

export interface Group {
  readonly keys: readonly Value[];
  readonly records: Row[];
}

/** A group key, with the part of its path that still lies ahead. */
interface Key {
  readonly index: number;
  readonly path: readonly string[];
  readonly name: string;
}

/** Some keys' values, by their places in `groupBy`. */
type Tuple = Readonly<Record<number, Value>>;

export function kindOfKey(setting: Setting, table: string, key: string): Kind {
  const { kind } = resolve({ ...setting, table }, key);
  return kind === 'array' ? 'text' : kind!;
}

export function isSameValue(kind: Kind, a: Value, b: Value): boolean {
  if (a === null || b === null) return a === b;
  if (kind !== 'json') return order(kind, a, b) === 0;
  const areNumbers = [a, b].every((value) => /^-?(0|[1-9]\d*)(\.\d+)?$/.test(String(value)));
  return order(areNumbers ? 'decimal' : 'text', a, b) === 0;
}

export function groupsOf(
  setting: Setting,
  table: string,
  records: readonly Row[],
  groupBy: readonly string[],
): Group[] {
  if (groupBy.length === 0) return [{ keys: [], records: [...records] }];
  const kinds = groupBy.map((key) => kindOfKey(setting, table, key));
  const keys = groupBy.map((key, index) => {
    const { path, columns } = resolve({ ...setting, table }, key);
    return { index, path, name: columns.join('+') };
  });
  const groups: Group[] = [];
  for (const row of records) {
    for (const tuple of tuplesOf({ ...setting, table, row }, keys)) {
      const values = keys.map(({ index }) => tuple[index] ?? null);
      // An object or an empty list in JSON is there, but is no value to group by.
      if (values.some((value) => typeof value === 'object' && value !== null)) continue;
      const group = groups.find((other) =>
        kinds.every((kind, index) => isSameValue(kind, other.keys[index]!, values[index]!)),
      );
      if (!group) groups.push({ keys: values, records: [row] });
      else if (!group.records.includes(row)) group.records.push(row);
    }
  }
  return groups;
}

function valuesIn(scope: Scope, column: string): readonly Value[] {
  const value = fieldValue(scope, column);
  const isEmptyJson = Array.isArray(value) && value.length === 0 && resolve(scope, column).kind === 'json';
  return Array.isArray(value) && !isEmptyJson ? value : [value];
}

/** Every combination of the row's own values with one choice from each relation. */
function tuplesOf(scope: Scope, keys: readonly Key[]): Tuple[] {
  const own = keys
    .filter(({ path }) => path.length === 0)
    .map(({ index, name }) =>
      (name.includes('(') ? [name] : name.split('+'))
        .flatMap((column) => valuesIn(scope, column))
        .map((value): Tuple => ({ [index]: value as Value })),
    );
  const related = [...new Set(keys.flatMap(({ path }) => path.slice(0, 1)))].map((relation) => {
    const behind = keys.filter(({ path }) => path[0] === relation).map((key) => ({ ...key, path: key.path.slice(1) }));
    const table = tableAt(scope, [relation]);
    return rowsAlong(scope, [relation]).flatMap((row) => tuplesOf({ ...scope, table, row }, behind));
  });
  // NULL is a group only for those that have no value at all.
  const choices = [...own, ...related].map((tuples) => {
    const filled = tuples.filter((tuple) => Object.values(tuple).some((value) => value !== null));
    return filled.length > 0 ? filled : [{}];
  });
  return choices.reduce<Tuple[]>((all, tuples) => all.flatMap((a) => tuples.map((b) => ({ ...a, ...b }))), [{}]);
}
