import type { Cells } from '../../engines/session.js';
import { allOf, anyOf, type Sql } from '../../sql/fragment.js';
import { always } from '../../sql/predicate.js';
import { selectRecords } from '../../sql/statements.js';
import type { PreparedSearch } from '../prepared-search.js';

/**
 * Reads outputs of known records without running the search again. Each record is given by its sort values,
 * which always include its primary key. The answer has one entry for each, undefined where it is gone.
 */
export async function readByKey(
  { session, lowered }: PreparedSearch,
  outputs: readonly Sql[],
  records: readonly Cells[],
): Promise<(Cells | undefined)[]> {
  const { dialect } = lowered.compiler;
  const keys = [...lowered.order.keys.entries()].filter(([, key]) => key.identifies);
  const isRecord = (values: Cells): Sql =>
    allOf(keys.map(([place, key]) => dialect.compareCursorValue(key, '=', values[place] ?? null)));
  const found = await session.rows(
    selectRecords(
      lowered,
      { where: always, strategies: new Map() },
      [...outputs, ...keys.map(([, key]) => dialect.cursorValue(key))],
      { conditions: [anyOf(records.map(isRecord))], orderBy: [] },
    ),
  );
  const byKey = new Map(found.map((cells) => [JSON.stringify(cells.slice(outputs.length)), cells]));
  return records.map((values) =>
    byKey.get(JSON.stringify(keys.map(([place]) => values[place])))?.slice(0, outputs.length),
  );
}
