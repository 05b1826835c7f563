import { z } from 'zod';
import { type AnyQuery, isAggregateQuery } from '../../query/schemas.js';

// What a release has stored, every later one must read. A change of meaning needs a new version.
const version = 1;
const anyQuery = z.looseObject({ model: z.string() }).optional();
// A summary has a property of its own, so that a release without summaries passes it over and takes it for no search.
const stored = z.object({ version: z.literal(version), query: anyQuery, summary: anyQuery });

/** What makes a search is kept, and the page that it was on is not. The compiler demands a choice for each property. */
const isKept: Readonly<Record<keyof AnyQuery, boolean>> = {
  model: true,
  where: true,
  q: true,
  sort: true,
  columns: true,
  limit: true,
  timeZone: true,
  groupBy: true,
  measures: true,
  having: true,
  cursor: false,
  count: false,
  facets: false,
  histograms: false,
};

/** `query` must be valid, with readable keys. */
export function writeStored(query: AnyQuery): string {
  const names = (Object.keys(isKept) as (keyof AnyQuery)[]).filter((name) => isKept[name] && query[name] !== '');
  const kept = Object.fromEntries(names.map((name) => [name, query[name]]));
  return JSON.stringify(
    { version, [isAggregateQuery(query) ? 'summary' : 'query']: kept },
    (_key, value: unknown) => value ?? undefined,
  );
}

/** Nothing for a row that a later release wrote, as during a rolling upgrade, or one that has been damaged. */
export function readStored(text: string): AnyQuery | undefined {
  try {
    const { query, summary } = stored.parse(JSON.parse(text));
    return query ?? summary;
  } catch {
    return undefined;
  }
}
