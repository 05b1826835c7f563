import type { Cells } from '../../engines/session.js';
import type { Search } from '../../query/search.js';
import type { RequestContext } from '../../service/request-context.js';
import type { Sql } from '../../sql/fragment.js';
import type { Segment } from '../../sql/order.js';
import { outputOf } from '../../sql/outputs.js';
import type { PagePlan } from '../../sql/planning/planner.js';
import { type Plan, type Slice, selectPage, selectRecords, tallyOf, unbounded } from '../../sql/statements.js';
import { type Warned, warned } from '../keyword-index/consult.js';
import { type PreparedSearch, runSearch } from '../prepared-search.js';
import { countIn } from './count.js';
import { type Cursor, readCursor, writeCursor } from './cursor.js';
import { keysetCursorOf, positionOf } from './keyset-cursor.js';
import { projectionOf, type ResultRow } from './projection.js';

export interface Page extends Warned {
  /** How many records match in all, or `null` where that was not asked for or not cheap. */
  readonly count: number | null;
  readonly rows: readonly ResultRow[];
  readonly next: string | null;
  readonly previous: string | null;
}

interface PageOptions {
  /** Adds the name of the record that each foreign key points to. */
  readonly names?: boolean;
  /** The caller fetches a missing count later, so `auto` leaves out all but the quickest. */
  readonly countsLater?: boolean;
}

export async function readPage(ctx: RequestContext, search: Search, options: PageOptions = {}): Promise<Page> {
  const projection = projectionOf(search, ctx.hookContext, options);
  const paths = projection.sources.map(({ path }) => path);
  const { records, ...page } = await runSearch(ctx, search, { paths }, async (prepared) => {
    const outputs = projection.sources.map((source) => outputOf(prepared.lowered, source));
    const found = await findPage(prepared, search, outputs);
    const mode = search.count === 'auto' && options.countsLater ? 'quick' : search.count;
    const { settings } = ctx.service;
    const count =
      mode === 'none' ? null : (found.total ?? (await countIn(prepared, mode, settings, found.keysFirstTime)));
    return {
      records: found.records,
      count,
      next: found.next,
      previous: found.previous,
      ...warned(prepared),
    };
  });
  // Display methods run once the connection is back in the pool, since they may need one themselves.
  return { ...page, rows: await projection.rowsOf(records) };
}

interface Found extends Pick<Page, 'next' | 'previous'> {
  readonly records: readonly Cells[];
  /** Known without a statement of its own where the page is the only one, or the matches are few. */
  readonly total?: number;
  /** The milliseconds that a page took which began by finding all matches, as a count would again. */
  readonly keysFirstTime?: number;
}

async function findPage(
  prepared: PreparedSearch,
  { view: { model }, limit, count, cursor: text }: Search,
  shown: readonly Sql[],
): Promise<Found> {
  const { keys } = prepared.lowered.order;
  const cursor = text === undefined ? undefined : readCursor(text, model.key, keys);
  const position = cursor && 'values' in cursor ? await positionOf(prepared, cursor) : undefined;
  const offset = cursor && 'offset' in cursor ? cursor.offset : 0;
  const write = (place: Cursor | false | undefined): string | null =>
    place ? writeCursor(place, model.key, keys) : null;
  const keyless = model.table.primaryKey.length === 0;

  // One record more than the page holds shows whether another page follows.
  const slice = { limit: limit + 1, offset };
  const planned = prepared.planner.forPage(slice, position);
  const tallies = count === 'none' || cursor ? undefined : planned.tallies;
  const outputs = tallies ? [...shown, tallyOf(planned.segments[0] as Segment, tallies)] : shown;
  const selected = keyless ? outputs : [...outputs, ...keys.map(prepared.lowered.compiler.dialect.cursorValue)];
  const started = performance.now();
  const found = await findRecords(prepared, planned, selected, slice);
  const keysFirstTime = planned.plans[0]?.keysFirst && performance.now() - started;
  const more = found.length > limit;
  const records = found.slice(0, limit);
  const tally = Number(found[0]?.[shown.length]);
  const total = !cursor && !more ? records.length : tallies && tally < tallies ? tally : undefined;
  if (keyless) {
    return {
      records,
      total,
      next: write(more && { offset: offset + limit }),
      previous: write(offset > 0 && { offset: Math.max(0, offset - limit) }),
    };
  }

  if (position?.backward) records.reverse();
  // A page whose records have all been deleted lies beyond one end of the order, and leads back to that end.
  const beside = (record: Cells | undefined, backward: boolean): Cursor =>
    keysetCursorOf(prepared.lowered, { values: record?.slice(outputs.length) ?? [], backward });
  const fromRecord = Boolean(position?.values.length);
  const [hasPrevious, hasNext] = position?.backward ? [more, fromRecord] : [fromRecord, more];
  return {
    records,
    total,
    keysFirstTime,
    next: write(hasNext && beside(records.at(-1), false)),
    previous: write(hasPrevious && beside(records[0], true)),
  };
}

async function findRecords(
  prepared: PreparedSearch,
  { plans, segments }: PagePlan,
  outputs: readonly Sql[],
  { limit, offset }: Slice,
): Promise<Cells[]> {
  const records: Cells[] = [];
  for (const segment of segments) {
    const wanted = limit - records.length;
    for (const plan of plans) {
      const found = await tryPlan(prepared, plan, outputs, segment, { limit: wanted, offset });
      if (!found) continue;
      records.push(...found);
      break;
    }
    if (records.length === limit) break;
  }
  return records;
}

/** Gives nothing where the plan's window is used up before the page is full. */
async function tryPlan(
  { session, lowered }: PreparedSearch,
  plan: Plan,
  outputs: readonly Sql[],
  segment: Segment,
  slice: Slice,
): Promise<Cells[] | undefined> {
  if (plan.window && session.orderedScan) {
    const inOrderedScan = { ...lowered, compiler: { ...lowered.compiler, inOrderedScan: true } };
    return session.orderedScan(
      selectRecords(inOrderedScan, unbounded(plan), outputs, segment, slice),
      plan.window.rows,
    );
  }
  const found = await session.rows(selectPage(lowered, plan, outputs, segment, slice));
  return plan.window && found.length < slice.limit ? undefined : found;
}
