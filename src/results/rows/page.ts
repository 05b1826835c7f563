import type { Cells } from '../../engines/session.js';
import type { Search } from '../../query/search.js';
import type { RequestContext } from '../../service/request-context.js';
import type { Sql } from '../../sql/fragment.js';
import type { Segment } from '../../sql/order.js';
import { tallyOf } from '../../sql/statements.js';
import { type Warned, warned } from '../keyword-index/consult.js';
import { sortedByNames } from '../names/foreign-keys.js';
import { type PreparedSearch, runSearch } from '../prepared-search.js';
import { boundedOutputs, type Reread, withWholeValues } from './budget.js';
import { readByKey } from './by-key.js';
import { type CountMode, countIn } from './count.js';
import { isCursorByNames } from './cursor.js';
import { findRecords } from './find-records.js';
import { sortValueOutputs } from './keyset-cursor.js';
import { cursorsAround, type PageCursors, type PageStart, startOfPage } from './paging.js';
import { type ProjectedRow, type ProjectionOptions, projectionOf, type ResultRow } from './projection.js';

/** One page of a search's matches. */
export interface Page<Row extends ResultRow = ResultRow> extends PageCursors, Warned {
  /** How many records match in all, or `null` where that was not asked for or not cheap. */
  readonly count: number | null;
  readonly rows: readonly Row[];
}

/** With `names`, a sort by a foreign key is also by the name of the record that it points to. */
export interface PageOptions extends ProjectionOptions {
  /** The caller fetches a missing count later, so `auto` leaves out all but the quickest. */
  readonly countsLater?: boolean;
  /** In place of `auto`, count whatever is few enough, however busy the database is. */
  readonly countsFew?: boolean;
}

/** The records of a page, in their order. */
interface Found {
  readonly records: readonly Cells[];
  /** For each record, its place in the order. They are empty where the model has no primary key. */
  readonly sortValues: readonly Cells[];
  /** Whether records lie beyond the page, in the direction that it was read in. */
  readonly more: boolean;
  /** Known without a statement of its own where the page is the only one, or the matches are few. */
  readonly total?: number;
  /** The milliseconds that a page took which began by finding all matches, as a count would again. */
  readonly keysFirstTime?: number;
  readonly reread: Reread;
}

export async function readPage(
  ctx: RequestContext,
  asked: Search,
  options: PageOptions = {},
): Promise<Page<ProjectedRow>> {
  // A cursor continues in the order that it was made in.
  const wantsNames = asked.cursor === undefined ? options.names : isCursorByNames(asked.cursor);
  const search = wantsNames ? sortedByNames(asked) : asked;
  const { selected, rowsOf } = projectionOf(ctx, search, options);
  const { settings } = ctx.service;
  const { resultBytes } = settings.limits;

  const paths = selected.map(({ source }) => source.path);
  const { records, ...page } = await runSearch(ctx, search, { paths, lists: 'page' }, async (prepared) => {
    const { lowered } = prepared;
    const scope = { model: search.view.model.key, keys: lowered.order.keys, byNames: search !== asked };
    const start = await startOfPage(prepared, search, scope);
    const { outputs, fetched } = boundedOutputs(lowered, search, selected, resultBytes, search.limit + 1);
    const found = await findPage(prepared, search, outputs, start);
    const whole = await withWholeValues(lowered, selected, found.records.map(fetched), found.reread, resultBytes);
    const cursors = await cursorsAround(prepared, search, scope, start, found);
    const mode = countModeOf(search, options);
    const count = mode ? (found.total ?? (await countIn(prepared, mode, settings, found.keysFirstTime))) : null;
    return { records: whole, count, ...cursors, ...warned(prepared) };
  });
  // Display methods run once the connection is back in the pool, since they may need one themselves.
  return { ...page, rows: await rowsOf(records) };
}

function countModeOf({ count }: Search, { countsLater, countsFew }: PageOptions): CountMode | undefined {
  if (count === 'auto') return countsFew ? 'few' : countsLater ? 'quick' : 'auto';
  return count === 'exact' ? count : undefined;
}

async function findPage(
  prepared: PreparedSearch,
  { limit, count, cursor }: Search,
  shown: readonly Sql[],
  { position, offset }: PageStart,
): Promise<Found> {
  const { lowered, planner } = prepared;
  const hasKey = lowered.order.keys.some((key) => key.identifies);
  const isFirstPage = cursor === undefined;
  // One record more than the page holds shows whether another page follows.
  const slice = { limit: limit + 1, offset };
  const plan = planner.forPage(slice, position);
  const mostTallied = isFirstPage && count !== 'none' ? plan.tallies : undefined;
  const outputs = mostTallied ? [...shown, tallyOf(plan.segments[0] as Segment, mostTallied)] : shown;

  const started = performance.now();
  const read = await findRecords(prepared, plan, hasKey ? [...outputs, ...sortValueOutputs(lowered)] : outputs, slice);
  const keysFirstTime = plan.plans[0]?.keysFirst && performance.now() - started;

  const more = read.length > limit;
  const records = position?.backward ? read.slice(0, limit).reverse() : read.slice(0, limit);
  const sortValues = records.map((cells) => cells.slice(outputs.length));
  const tally = Number(read[0]?.[shown.length]);
  const total = isFirstPage && !more ? records.length : mostTallied && tally < mostTallied ? tally : undefined;
  // The transaction keeps to one snapshot, so a second statement finds the same records.
  const reread: Reread = async (others, places) => {
    if (hasKey) return readByKey(prepared, others, atPlaces(sortValues, places));
    return atPlaces(await findRecords(prepared, plan, others, { limit, offset }), places);
  };
  return { records, sortValues, more, total, keysFirstTime, reread };
}

function atPlaces(records: readonly Cells[], places: readonly number[]): Cells[] {
  return places.map((place) => records[place] ?? []);
}
