// The condition that finds the records of one group.

import { DateTime } from 'luxon';
import type { QueryLimits } from '../../query/limits.js';
import { formulaOf } from '../../query/search.js';
import { mayBeFormula } from '../../query/syntax/spelling.js';
import { textError } from '../../query/terms.js';
import { checksFor } from '../../query/value-tests.js';
import type { Field } from '../../registry/field.js';
import { keyOfPath } from '../../registry/paths.js';
import type { Condition, Scalar } from '../../schema/condition.js';
import { isMany } from '../../schema/relations.js';
import type { KeyValue } from './read.js';

/** A key of a group. `about` gets the field's key, and is absent where the records have no value. */
export interface KeyCondition {
  readonly field: Field;
  readonly about?: (key: string) => Condition;
}

/** `null` where a value is one that no term can spell, such as NaN or a very long text. */
export function conditionOfGroup(
  fields: readonly Field[],
  values: readonly (KeyValue | undefined)[],
  limits: QueryLimits,
): Condition | null {
  if (!values.every((value, index) => !value || isSpellable(fields[index] as Field, value, limits))) return null;
  const keys = fields.map((field, index): KeyCondition => {
    const value = values[index];
    return { field, about: value && ((key) => having(field, key, value)) };
  });
  return conditionOfKeys(keys);
}

/**
 * Keys behind one to-many relation speak of one related row, which is chosen afresh, whichever the search has chosen.
 * `depth` relations of their paths lie behind.
 */
export function conditionOfKeys(keys: readonly KeyCondition[], depth = 0): Condition {
  const relative = ({ key, path }: Field): string =>
    depth > 0 ? key.slice(keyOfPath(path.slice(0, depth)).length + 1) : key;
  const lacking = (field: Field): Condition => ({
    field: relative(field),
    op: field.type.kind === 'array' ? 'blank' : 'not_exists',
  });
  const listOf = ({ field: { path } }: KeyCondition): string =>
    keyOfPath(path.slice(depth, path.findIndex(({ many }, index) => many && index >= depth) + 1));

  const parts = [...new Set(keys.map(listOf))].flatMap((list): Condition[] => {
    const members = keys.filter((key) => listOf(key) === list);
    const [first] = members as [KeyCondition];
    if (!list || !members.some(({ about }) => about))
      return members.map(({ field, about }) => about?.(relative(field)) ?? lacking(field));
    // A single key needs only one relation around it, however many lists lie on its path.
    const end =
      members.length === 1
        ? first.field.path.length
        : first.field.path.findIndex(({ many }, index) => many && index >= depth) + 1;
    return [
      { relation: keyOfPath(first.field.path.slice(depth, end)), match: 'any', where: conditionOfKeys(members, end) },
    ];
  });
  return parts.length === 1 ? (parts[0] as Condition) : { and: parts };
}

function having(field: Field, key: string, keyValue: KeyValue): Condition {
  const value = termOf(keyValue);
  const formula = mayBeFormula(key) ? formulaOf(field) : undefined;
  // "Invoice date = 2024-03" reads better than a condition on `month(…)`, and an index serves it.
  if (
    formula?.kind === 'part' &&
    formula.type.period &&
    formula.of.kind === 'value' &&
    !formula.of.field.sources[0].attribute.jsonPath
  ) {
    const date = formula.of.field.key;
    if (formula.part !== 'week') return { field: date, op: 'eq', value };
    const lastDay = DateTime.fromISO(String(value), { zone: 'utc' }).plus({ days: 6 }).toISODate();
    if (lastDay && /^\d{4}-/.test(lastDay)) return { field: date, op: 'between', value: [value, lastDay] };
  }
  // In JSON the term `012` also finds the number 12, which is another group.
  if (field.sources[0].attribute.jsonPath && typeof value === 'string' && /^0\d+(\.\d+)?$/.test(value)) {
    return { and: (['starts_with', 'eq'] as const).map((op) => ({ field: key, op, value })) };
  }
  // Columns behind different relations have no scope in common.
  if (field.many && !isMany(field.path)) return { field: key, op: 'all_of', value: [value] };
  return { field: key, op: field.type.element ? 'contains' : 'eq', value };
}

function termOf({ value, type: { kind } }: KeyValue): Scalar {
  if (typeof value === 'number') return Math.abs(value) < 2 ** 53 ? value : String(value);
  if (kind !== 'timestamp' && kind !== 'instant' && kind !== 'time') return value;
  // A term covers all of its last digit, so 10:00:00 would also find 10:00:00.5.
  return String(value).replace(
    /(\d\d:\d\d:\d\d)(?:\.(\d*))?/,
    (_, time, fraction = '') => `${time}.${fraction.padEnd(6, '0')}`,
  );
}

/** Not so NaN, `infinity`, or a value that is missing from the configured choices. */
function isSpellable(field: Field, value: KeyValue, { termLength }: QueryLimits): boolean {
  const context = { timeZone: 'UTC', now: new Date(), language: '' };
  return (
    value.text.length <= termLength &&
    !textError(value.text) &&
    Array.isArray(checksFor(field, 'eq', [termOf(value)], context))
  );
}
