import { z } from 'zod';
import type { Query } from '../../query/schemas.js';

// What a release has stored, every later one must read. A change of meaning needs a new version.
const version = 1;
const stored = z.object({ version: z.literal(version), query: z.looseObject({ model: z.string() }) });

/** Keeps what makes a search, but not the page that it was on. `query` must be valid, with readable keys. */
export function writeStored({ model, where, q, sort, columns, limit, timeZone }: Query): string {
  const query = { model, where, q: q || undefined, sort, columns, limit, timeZone };
  return JSON.stringify({ version, query }, (_key, value: unknown) => value ?? undefined);
}

/** Nothing for a row that a later release wrote, as during a rolling upgrade, or one that has been damaged. */
export function readStored(text: string): Query | undefined {
  try {
    return stored.parse(JSON.parse(text)).query;
  } catch {
    return undefined;
  }
}
