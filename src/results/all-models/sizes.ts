import type { Session } from '../../engines/session.js';
import { everyRecord } from '../../query/check-query.js';
import type { ModelEntry } from '../../registry/models.js';
import { SearchError } from '../../schema/errors.js';
import { withDeadline } from '../../service/deadline.js';
import type { RequestContext } from '../../service/request-context.js';
import { join, sql, verbatim } from '../../sql/fragment.js';
import { readPage } from '../rows/page.js';

/** How many records a model has for one user. */
export interface ModelSize {
  readonly count: number;
  /** Otherwise `count` comes from the database's statistics, rounded to two digits. */
  readonly exact: boolean;
}

/** Tables of up to this many rows are counted. Statistics are too coarse for them, or missing. */
const mostCounted = 1000;
const tablesPerStatement = 50;

/**
 * By model key, the sizes that can be had within `milliseconds`. Statistics cover all rows of a table, so a model that
 * may hide rows from this user gets a count of the rows that they see, or nothing.
 */
export async function readModelSizes(given: RequestContext, milliseconds: number): Promise<Map<string, ModelSize>> {
  const ctx = withDeadline(given, milliseconds);
  const { graph } = ctx.service.models;
  const guardsOf = ({ table }: ModelEntry) => graph.nodeOf(table).guards;
  const isNarrowed = (entry: ModelEntry): boolean =>
    ctx.narrow !== undefined || guardsOf(entry).some((guard) => guard.getQueryset);
  // A view may take long to give its first row, and a model that requires a condition never tells its size.
  const entries = ctx
    .models()
    .filter(({ table }) => table.kind === 'table' || table.kind === 'partitioned')
    .filter((entry) => !guardsOf(entry).some((guard) => guard.requireCondition));
  const whole = entries.filter((entry) => !isNarrowed(entry));

  const sizes = new Map<string, ModelSize>();
  try {
    if (whole.length > 0) await ctx.read('search', (session) => measureTables(ctx, session, whole, sizes));
    for (const { key } of entries.filter(isNarrowed)) {
      const { count } = await readPage(ctx, { ...everyRecord(ctx.view(key), ctx.service.settings), count: 'auto' });
      if (count !== null) sizes.set(key, { count, exact: true });
    }
  } catch (error) {
    // The models can be listed without their sizes.
    if (!(error instanceof SearchError)) throw error;
  }
  return sizes;
}

/** Adds to `sizes` as it goes, so that a timeout loses only what had not been read yet. */
async function measureTables(
  ctx: RequestContext,
  session: Session,
  entries: readonly ModelEntry[],
  sizes: Map<string, ModelSize>,
): Promise<void> {
  const { dialect } = ctx.service.engine;
  const limit = verbatim(mostCounted + 1);
  for (let start = 0; start < entries.length; start += tablesPerStatement) {
    const batch = entries.slice(start, start + tablesPerStatement);
    const counts = batch.map(
      ({ table }) => sql`(SELECT count(*) FROM (SELECT 1 AS one FROM ${dialect.table(table)} LIMIT ${limit}) AS few)`,
    );
    const [cells = []] = await session.rows(sql`SELECT ${join(counts)}`);
    for (const [index, { key }] of batch.entries()) {
      if (Number(cells[index]) <= mostCounted) sizes.set(key, { count: Number(cells[index]), exact: true });
    }
  }
  for (const { key, table } of entries.filter((entry) => !sizes.has(entry.key))) {
    const { rows, hidesRows } = await session.facts(table);
    if (!hidesRows) sizes.set(key, { count: Number(Math.max(rows, mostCounted).toPrecision(2)), exact: false });
  }
}
