import type { Search } from '../query/search.js';
import { wholeSegment } from '../sql/order.js';
import { outputOf, selectRecords } from '../sql/statements.js';
import { projectionOf, type ResultRow } from './records.js';
import { runSearch } from './running.js';
import type { Visit } from './visit.js';

/** Hands every match to `take` in order, from one snapshot. The next batch is read only once `take` is done. */
export function streamRows(
  visit: Visit,
  search: Search,
  take: (rows: ResultRow[]) => void | Promise<void>,
): Promise<void> {
  const projection = projectionOf(search, visit.context);
  const paths = projection.sources.map(({ path }) => path);
  return runSearch(visit, search, { purpose: 'export', paths }, async ({ session, lowered, planner }) => {
    const outputs = projection.sources.map((source) => outputOf(lowered, source));
    const everything = wholeSegment(lowered.compiler.dialect, lowered.order.keys);
    for await (const records of session.batches(selectRecords(lowered, planner.forAll().plan, outputs, everything))) {
      await take(await projection.rowsOf(records));
    }
  });
}
