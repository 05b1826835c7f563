import type { Search } from '../../query/search.js';
import type { RequestContext } from '../../service/request-context.js';
import { wholeSegment } from '../../sql/order.js';
import { outputOf } from '../../sql/outputs.js';
import { selectRecords } from '../../sql/statements.js';
import { runSearch } from '../prepared-search.js';
import { projectionOf, type ResultRow } from './projection.js';

/** Hands every match to `take` in order, from one snapshot. The next batch is read only once `take` is done. */
export function streamRows(
  ctx: RequestContext,
  search: Search,
  take: (rows: ResultRow[]) => void | Promise<void>,
): Promise<void> {
  const projection = projectionOf(search, ctx.hookContext);
  const paths = projection.sources.map(({ path }) => path);
  return runSearch(ctx, search, { purpose: 'export', paths }, async ({ session, lowered, planner }) => {
    const outputs = projection.sources.map((source) => outputOf(lowered, source));
    const everything = wholeSegment(lowered.compiler.dialect, lowered.order.keys);
    for await (const records of session.batches(selectRecords(lowered, planner.forAll().plan, outputs, everything))) {
      await take(await projection.rowsOf(records));
    }
  });
}
