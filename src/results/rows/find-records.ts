import type { Cells } from '../../engines/session.js';
import type { Sql } from '../../sql/fragment.js';
import type { Segment } from '../../sql/order.js';
import type { PagePlan } from '../../sql/planning/page.js';
import { type Plan, type Slice, selectPage, selectRecords, unbounded } from '../../sql/statements.js';
import type { PreparedSearch } from '../prepared-search.js';

/** Fills a page from the segments of the order in turn, each read by the first of the plans that succeeds. */
export async function findRecords(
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

/** Returns undefined if the scan reached its row limit before it filled the page, so that the caller can try the next plan. */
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
  return (plan.window || plan.isPartial) && found.length < slice.limit ? undefined : found;
}
