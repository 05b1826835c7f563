import { createHash } from 'node:crypto';
import { z } from 'zod';
import { searchError } from '../../schema/errors.js';
import type { OrderKey, Position } from '../../sql/order.js';

/** Where a page starts: beside a record, or for a model without a key after so many records. */
export type Cursor = KeysetCursor | { readonly offset: number };

/** A position as a cursor holds it. A long value is there as its digest alone. */
export interface KeysetCursor extends Omit<Position, 'values'> {
  readonly values: readonly (string | null | { readonly digest: string })[];
}

// Cursors stand in URLs that people keep, so this is a stored format: [version, check, direction or offset, values].
const version = 1;
const shape = z.tuple([
  z.literal(version),
  z.string(),
  z.union([z.enum(['after', 'before']), z.int().min(0)]),
  z.array(z.union([z.string(), z.null(), z.strictObject({ digest: z.string() })])),
]);

export function writeCursor(cursor: Cursor, model: string, keys: readonly OrderKey[]): string {
  const [place, values] =
    'offset' in cursor ? [cursor.offset, []] : [cursor.backward ? 'before' : 'after', cursor.values];
  return Buffer.from(JSON.stringify([version, checkOf(model, keys, place, values), place, values])).toString(
    'base64url',
  );
}

export function readCursor(text: string, model: string, keys: readonly OrderKey[]): Cursor {
  const [, check, place, values = []] = shape.safeParse(jsonOf(text)).data ?? [];
  if (place === undefined || check !== checkOf(model, keys, place, values)) {
    throw searchError(
      'invalid_value',
      ['cursor'],
      'This cursor is damaged, or belongs to another order. Start from the first page.',
    );
  }
  return typeof place === 'number' ? { offset: place } : { values, backward: place === 'before' };
}

/** It catches accidents and keeps no secret: a cursor can ask nothing that a condition on the sort keys could not. */
function checkOf(model: string, keys: readonly OrderKey[], place: unknown, values: unknown): string {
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
