// Servers refuse a URL of more than a few kilobytes, so a cursor holds only a digest of a long sort value.

import type { Cells } from '../../engines/session.js';
import { searchError } from '../../schema/errors.js';
import type { Sql } from '../../sql/fragment.js';
import type { Position } from '../../sql/order.js';
import type { LoweredSearch } from '../../sql/statements.js';
import type { PreparedSearch } from '../prepared-search.js';
import { canBeLong } from './budget.js';
import { readByKey } from './by-key.js';
import { digestOf, type KeysetCursor } from './cursor.js';
import { t } from './messages.js';

const longestValueBytes = 1000;

/** The outputs that give a record's place in the order. Of a long value they give just enough to see that it is long. */
export function sortValueOutputs(lowered: LoweredSearch): Sql[] {
  const { dialect } = lowered.compiler;
  return lowered.order.keys.map((key) =>
    canBeLong(key.type) && !key.identifies
      ? dialect.prefix(dialect.cursorValue(key), longestValueBytes + 1)
      : dialect.cursorValue(key),
  );
}

/** `values` are those of `sortValueOutputs`. */
export async function keysetCursorOf(prepared: PreparedSearch, { values, backward }: Position): Promise<KeysetCursor> {
  const { lowered } = prepared;
  const isLong = values.map(
    (value, index) =>
      value !== null && Buffer.byteLength(value) > longestValueBytes && !lowered.order.keys[index]?.identifies,
  );
  const whole = isLong.includes(true) ? await currentSortValues(prepared, values) : undefined;
  return {
    values: values.map((value, index) => (isLong[index] ? { digest: digestOf(whole?.[index] ?? '') } : value)),
    backward,
  };
}

/** Reads the long values from the record again. If they have changed, no place in the order is sure to be right. */
export async function positionOf(prepared: PreparedSearch, { values, backward }: KeysetCursor): Promise<Position> {
  if (values.every(isWhole)) return { values, backward };
  const current = await currentSortValues(prepared, values);
  const restored = values.map((value, index) => {
    if (isWhole(value)) return value;
    const text = current?.[index];
    if (typeof text === 'string' && digestOf(text) === value.digest) return text;
    throw searchError('invalid_value', ['cursor'], t('cursor.changed'));
  });
  return { values: restored, backward };
}

/** The whole sort values of the record whose key is among these, if it still exists. */
export async function currentSortValues(
  prepared: PreparedSearch,
  values: KeysetCursor['values'],
): Promise<Cells | undefined> {
  const { compiler, order } = prepared.lowered;
  const known = values.map((value) => (isWhole(value) ? value : null));
  const [current] = await readByKey(prepared, order.keys.map(compiler.dialect.cursorValue), [known]);
  return current;
}

function isWhole(value: KeysetCursor['values'][number]): value is string | null {
  return value === null || typeof value === 'string';
}
