// Most tables of a large schema are small and have no match. One statement can rule out dozens of them, where
// searching each would cost a transaction and a look at its statistics.

import type { Search } from '../../query/search.js';
import type { RequestContext } from '../../service/request-context.js';
import { restrictionsFor } from '../../service/restrictions.js';
import { allOf, join, type Sql, sql, verbatim } from '../../sql/fragment.js';
import { hasFullText } from '../../sql/lower-keywords.js';
import { smallTable, type TableFacts } from '../../sql/planning/statistics.js';
import { rowNamer, tableOf } from '../../sql/rows.js';
import { directPlan, lowerSearch, planConditions } from '../../sql/statements.js';
import { isPartialFailure } from '../several-reads.js';

/** `match` and `none` are said of small tables only. */
export type Screened = 'match' | 'none' | 'unknown';

const noFacts: TableFacts = { rows: 0, ordered: [], folded: new Set(), substrings: new Set(), words: new Set() };

/** One answer for each search. All are `unknown` if the statement fails or is slow, as where one table is locked. */
export async function screen(ctx: RequestContext, searches: readonly Search[]): Promise<Screened[]> {
  const outputs: Sql[] = [];
  for (const search of searches) outputs.push(isPlain(search) ? await outcomeOf(ctx, search) : sql`'unknown'`);
  try {
    const [outcomes] = await ctx.read('search', (session) => session.rows(sql`SELECT ${join(outputs)}`));
    return outcomes as Screened[];
  } catch (error) {
    if (isPartialFailure(error)) return searches.map(() => 'unknown');
    throw error;
  }
}

/** The context for searching a table that is known to be small. Any plan will do, so no statistics are read. */
export function withoutStatistics(ctx: RequestContext): RequestContext {
  const statistics = { load: async () => ({ factsOf: () => noFacts, shareOf: () => 1, widthOf: () => 0 }) };
  return { ...ctx, service: { ...ctx.service, statistics } };
}

/** A view can be slow to give any row, and patterns, full text and keyword indexes need statements of their own. */
function isPlain({ view }: Search): boolean {
  const hasPatterns = view.keywordFields.some(({ match }) => match === 'matches');
  return view.model.table.kind === 'table' && !hasPatterns && !hasFullText(view) && !view.keywordIndex;
}

async function outcomeOf(ctx: RequestContext, search: Search): Promise<Sql> {
  const { ignoreAccents, timeZone, view } = search;
  const restrictions = await restrictionsFor(ctx, search, []);
  const compiler = {
    dialect: ctx.service.engine.dialect,
    restrictions,
    ignoreAccents,
    timeZone,
    hasIdentity: ctx.identity !== undefined,
    factsOf: () => noFacts,
    newRow: rowNamer(view.model.table),
  };
  const lowered = lowerSearch(compiler, search, { stopWords: new Set(), brokenPatterns: new Set() });
  const rows = sql`SELECT 1 FROM ${tableOf(compiler, lowered.root)}`;
  // Inside CASE, the database spends no time on guessing how many rows each test lets through.
  const passes = sql`CASE WHEN ${allOf(planConditions(lowered, directPlan(lowered)))} THEN 1 END = 1`;
  return sql`CASE WHEN (${rows} LIMIT 1 OFFSET ${verbatim(smallTable)}) = 1 THEN 'unknown'
    WHEN EXISTS (${rows} WHERE ${passes}) THEN 'match' ELSE 'none' END`;
}
