import { createHash } from 'node:crypto';
import { z } from 'zod';
import { searchError } from '../../schema/errors.js';
import type { OrderKey, Position } from '../../sql/order.js';
import { t } from './messages.js';

/** Where a page starts: beside a record, or for a model without a key after so many records. */
export type Cursor = KeysetCursor | { readonly offset: number };

/** A position as a cursor holds it. A long value is there as its digest alone. */
export interface KeysetCursor extends Omit<Position, 'values'> {
  readonly values: readonly (string | null | { readonly digest: string })[];
}

/** What a cursor is a place in. */
export interface CursorScope {
  readonly model: string;
  readonly keys: readonly OrderKey[];
  /** Whether the order has put the names of related records in place of foreign keys. */
  readonly byNames: boolean;
}

// Cursors stand in URLs that people keep, so this is a stored format:
// [version, check, direction or offset, values], and since version 2 a last item "names" for an order by names.
const version = 2;
const shape = z.tuple([
  z.literal([1, version]),
  z.string(),
  z.union([z.enum(['after', 'before']), z.int().min(0)]),
  z.array(z.union([z.string(), z.null(), z.strictObject({ digest: z.string() })])),
  z.literal('names').optional(),
]);

export function writeCursor(cursor: Cursor, scope: CursorScope): string {
  const [place, values] =
    'offset' in cursor ? [cursor.offset, []] : [cursor.backward ? 'before' : 'after', cursor.values];
  const items = [version, checkOf(scope, place, values), place, values, ...(scope.byNames ? ['names'] : [])];
  return Buffer.from(JSON.stringify(items)).toString('base64url');
}

export function readCursor(text: string, scope: CursorScope): Cursor {
  const [written, check, place, values = []] = shape.safeParse(jsonOf(text)).data ?? [];
  // The check of a version 1 offset covers the columns that broke ties, which were chosen by other rules.
  const isUnchecked = written === 1 && typeof place === 'number';
  if (place === undefined || (!isUnchecked && check !== checkOf(scope, place, values))) {
    throw searchError('invalid_value', ['cursor'], t('cursor.damaged'));
  }
  return typeof place === 'number' ? { offset: place } : { values, backward: place === 'before' };
}

export function isCursorByNames(text: string): boolean {
  return shape.safeParse(jsonOf(text)).data?.[4] === 'names';
}

/** It catches accidents and keeps no secret: a cursor can ask nothing that a condition on the sort keys could not. */
function checkOf({ model, keys }: CursorScope, place: unknown, values: unknown): string {
  const order = keys.map(({ name, descending }) => [name, descending]);
  return digestOf(JSON.stringify([model, order, place, values]));
}

export function digestOf(text: string): string {
  return createHash('sha256').update(text).digest('base64url').slice(0, 8);
}

function jsonOf(text: string): unknown {
  try {
    return JSON.parse(Buffer.from(text, 'base64url').toString());
  } catch {
    return undefined;
  }
}
