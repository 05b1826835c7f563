// Servers refuse a URL of more than a few kilobytes, so a cursor cannot carry the text of a long sort value.

import { searchError } from '../../schema/errors.js';
import type { OrderKey, Position } from '../../sql/order.js';
import { always } from '../../sql/predicate.js';
import { type LoweredSearch, selectRecords } from '../../sql/statements.js';
import type { PreparedSearch } from '../prepared-search.js';
import { digestOf, type KeysetCursor } from './cursor.js';

const longestValueBytes = 1000;

export function keysetCursorOf(lowered: LoweredSearch, { values, backward }: Position): KeysetCursor {
  const kept = values.map((value, index) => {
    const isLong = value !== null && Buffer.byteLength(value) > longestValueBytes;
    return isLong && !identifies(lowered, lowered.order.keys[index]) ? { digest: digestOf(value) } : value;
  });
  return { values: kept, backward };
}

/** Reads the long values from the record again. If they are gone, no place in the order is sure to be right. */
export async function positionOf(
  { session, lowered }: PreparedSearch,
  { values, backward }: KeysetCursor,
): Promise<Position> {
  if (values.every(isWhole)) return { values, backward };
  const { dialect } = lowered.compiler;
  const { keys } = lowered.order;
  const conditions = keys.flatMap((key, index) => {
    const value = values[index];
    return identifies(lowered, key)
      ? dialect.compareCursorValue(key, '=', typeof value === 'string' ? value : null)
      : [];
  });
  const plan = { where: always, strategies: new Map() };
  const [current] = await session.rows(
    selectRecords(lowered, plan, keys.map(dialect.cursorValue), { conditions, orderBy: [] }),
  );

  const restored = values.map((value, index) => {
    if (isWhole(value)) return value;
    const text = current?.[index];
    if (typeof text === 'string' && digestOf(text) === value.digest) return text;
    const message = 'The record that this page starts from has changed. Start from the first page.';
    throw searchError('invalid_value', ['cursor'], message);
  });
  return { values: restored, backward };
}

function identifies({ root }: LoweredSearch, key: OrderKey | undefined): boolean {
  return root.table.primaryKey.some((name) => name === key?.name);
}

function isWhole(value: KeysetCursor['values'][number]): value is string | null {
  return value === null || typeof value === 'string';
}
