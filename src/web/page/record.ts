import type { Search } from '../../query/search.js';
import type { ModelView } from '../../registry/view.js';
import { readRecord, readRelatedList, type SearchedList, type SearchedRecord } from '../../results/record/record.js';
import { readPage } from '../../results/rows/page.js';
import type { ResultRow } from '../../results/rows/projection.js';
import { SearchError } from '../../schema/errors.js';
import { withDeadline } from '../../service/deadline.js';
import type { RequestContext } from '../../service/request-context.js';
import { likeliestColumns } from './first-columns.js';
import { positionOf, splitCursor } from './position.js';

/** What the address asks of a record's page. */
export interface RecordRequest {
  readonly model: string;
  readonly id: string[];
  readonly timeZone?: string;
  /** Whether to wait for the lists and counts that are slow. */
  readonly exact: boolean;
}

export interface ShownRecord {
  readonly record: SearchedRecord;
  readonly related: readonly SearchedList[];
}

/** A record among the results, with the `cursor` parameter of the page that it is on. */
export interface Neighbour {
  readonly id: readonly string[];
  readonly cursor: string | null;
}

/** Where a record stands in the results that it was opened from. */
export interface Place {
  /** On its page, from 0. */
  readonly row: number;
  /** Among all matches, from 1. */
  readonly number?: number;
  readonly count: number | null;
  readonly previous?: Neighbour;
  readonly next?: Neighbour;
}

const options = {
  forPage: true,
  listColumns: (view: ModelView) =>
    likeliestColumns(view, view.columns, { widest: 9, chosen: 7 }).map(({ key }) => key),
};

export async function readShownRecord(ctx: RequestContext, { exact, ...asked }: RecordRequest): Promise<ShownRecord> {
  const record = await readRecord(ctx, asked, options);
  const related: SearchedList[] = [];
  for (const list of record.related) {
    const whole = exact && list.count === null && readRelatedList(ctx, { ...asked, relation: list.relation }, options);
    related.push((whole && (await unlessFailed(whole))) || list);
  }
  return { record, related };
}

/** Undefined if the record is not on the search's page, or if the search is too slow for a record to wait for. */
export function readPlace(ctx: RequestContext, search: Search, id: readonly string[]): Promise<Place | undefined> {
  return unlessFailed(findPlace(withDeadline(ctx, ctx.service.settings.limits.hintBudget / 3), search, id));
}

async function findPlace(ctx: RequestContext, search: Search, id: readonly string[]): Promise<Place | undefined> {
  // With names, since the page sorts a foreign key by its name.
  const pageAt = (cursor: string | undefined, changes: Partial<Search> = {}) =>
    readPage(
      ctx,
      { ...search, columns: [], cursor: splitCursor(cursor).cursor, ...changes },
      { names: true, preview: true, withoutUrl: true, countsLater: true },
    );
  const idOf = (row: ResultRow): string[] => [row.id ?? []].flat();
  const page = await pageAt(search.cursor);
  const row = page.rows.findIndex((other) => JSON.stringify(idOf(other)) === JSON.stringify(id));
  if (row < 0) return undefined;

  const { offset, next, previous } = positionOf(search.cursor, page, search.limit);
  const neighbour = async (onPage: ResultRow | undefined, cursor: string | null): Promise<Neighbour | undefined> => {
    if (onPage) return { id: idOf(onPage), cursor: search.cursor ?? null };
    const [first] = cursor ? (await pageAt(cursor, { limit: 1, count: 'none' })).rows : [];
    return first && { id: idOf(first), cursor };
  };
  return {
    row,
    number: offset === undefined ? undefined : offset + row + 1,
    count: page.warnings ? null : page.count,
    previous: await neighbour(page.rows[row - 1], previous),
    next: await neighbour(page.rows[row + 1], next),
  };
}

/** For what the page can do without. A hook that throws is still an error. */
async function unlessFailed<T>(reading: Promise<T>): Promise<T | undefined> {
  try {
    return await reading;
  } catch (error) {
    if (error instanceof SearchError) return undefined;
    throw error;
  }
}
