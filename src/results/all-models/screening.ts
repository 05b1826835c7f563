// Most tables of a large schema are small and have no match. One statement can rule out dozens of them, where
// searching each would cost a transaction and a look at its statistics.

import type { Search } from '../../query/search.js';
import { type Column, columnOf } from '../../schema/table.js';
import type { RequestContext } from '../../service/request-context.js';
import { allOf, join, type Sql, sql, verbatim } from '../../sql/fragment.js';
import { hasFullText } from '../../sql/lower-keywords.js';
import { smallTable, type TableFacts } from '../../sql/planning/statistics.js';
import { operandOf, tableOf } from '../../sql/rows.js';
import { directPlan, lowerSearch, planConditions } from '../../sql/statements.js';
import { compilerFor } from '../prepared-search.js';
import { isPartialFailure } from '../several-reads.js';

/** What is known of a small table. */
export interface Screened {
  readonly hasMatch: boolean;
  /** The primary keys of all matches, where they are few and each is one plain value. */
  readonly keys?: readonly string[];
}

const mostKeys = 50;
const noFacts: TableFacts = { rows: 0, ordered: [], folded: new Set(), substrings: new Set(), words: new Set() };

/**
 * One answer for each search, undefined where the table is large or no plain one.
 * All are undefined if the statement fails or is slow, as where one table is locked.
 */
export async function screen(ctx: RequestContext, searches: readonly Search[]): Promise<(Screened | undefined)[]> {
  const outputs: Sql[] = [];
  for (const search of searches) outputs.push(isPlain(search) ? await matchesOutput(ctx, search) : sql`NULL`);
  try {
    const [lists = []] = await ctx.read('search', (session) => session.rows(sql`SELECT ${join(outputs)}`));
    return searches.map((search, place) => {
      const keys: string[] | null = JSON.parse(lists[place] ?? 'null');
      if (!keys) return undefined;
      return { hasMatch: keys.length > 0, keys: plainKeyOf(search) && keys.length <= mostKeys ? keys : undefined };
    });
  } catch (error) {
    if (isPartialFailure(error)) return [];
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

function plainKeyOf({ view: { model } }: Search): Column | undefined {
  const [name = '', ...further] = model.table.primaryKey;
  const column = columnOf(model.table, name);
  return further.length === 0 && ['integer', 'uuid', 'text'].includes(column?.type.kind ?? '') ? column : undefined;
}

/** A JSON list with an item for each of the first matches, or NULL for a large table. */
async function matchesOutput(ctx: RequestContext, search: Search): Promise<Sql> {
  const compiler = { ...(await compilerFor(ctx, search)), factsOf: () => noFacts };
  const lowered = lowerSearch(compiler, search, { stopWords: new Set(), brokenPatterns: new Set() });
  const { dialect } = compiler;
  const from = sql`FROM ${tableOf(compiler, lowered.root)}`;
  // Inside CASE, the database spends no time on guessing how many rows each test lets through.
  const passes = sql`CASE WHEN ${allOf(planConditions(lowered, directPlan(lowered)))} THEN 1 END = 1`;
  const key = plainKeyOf(search);
  const item = key ? dialect.output(operandOf(compiler, lowered.root, key)) : sql`1`;
  const matches = dialect.list(item, sql`${from} WHERE ${passes}`, [], key ? mostKeys + 1 : 1);
  return sql`CASE WHEN (SELECT 1 ${from} LIMIT 1 OFFSET ${verbatim(smallTable)}) IS NULL THEN ${matches} END`;
}
