import type { Search } from '../../query/search.js';
import type { RequestContext } from '../../service/request-context.js';
import { wholeSegment } from '../../sql/order.js';
import { selectRecords } from '../../sql/statements.js';
import { runSearch } from '../prepared-search.js';
import { boundedOutputs, checkRecordSize } from './budget.js';
import { projectionOf, type ResultRow } from './projection.js';

/** Hands every match to `take` in order, from one snapshot. The next batch is read only once `take` is done. */
export function streamRows(
  ctx: RequestContext,
  search: Search,
  take: (rows: ResultRow[]) => void | Promise<void>,
): Promise<void> {
  const { selected, rowsOf } = projectionOf(ctx, search);
  const { resultBytes } = ctx.service.settings.limits;
  const paths = selected.map(({ source }) => source.path);
  return runSearch(ctx, search, { purpose: 'export', paths, lists: 'all' }, async ({ session, lowered, planner }) => {
    const { outputs, fetched } = boundedOutputs(lowered, search, selected, resultBytes);
    const everything = wholeSegment(lowered.compiler.dialect, lowered.order.keys);
    for await (const batch of session.batches(selectRecords(lowered, planner.forAll().plan, outputs, everything))) {
      const records = batch.map(fetched);
      for (const record of records) checkRecordSize(selected, record, resultBytes);
      await take(await rowsOf(records));
    }
  });
}
