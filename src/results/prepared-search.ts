import type { Session } from '../engines/session.js';
import { nodesIn } from '../query/nodes.js';
import type { Search } from '../query/search.js';
import { searchError } from '../schema/errors.js';
import type { Path } from '../schema/relations.js';
import type { RequestContext } from '../service/request-context.js';
import { restrictionsFor } from '../service/restrictions.js';
import type { TermAnalysis } from '../sql/lower-tests.js';
import { type Planner, plannerFor } from '../sql/planning/planner.js';
import type { Statistics } from '../sql/planning/statistics.js';
import { withTotalsJoined } from '../sql/planning/totals.js';
import { type Compiler, rowNamer } from '../sql/rows.js';
import { type LoweredSearch, lowerSearch } from '../sql/statements.js';
import { consultIndex, refuseIncomplete, type Warning } from './keyword-index/consult.js';
import { analyzeTerms } from './term-analysis.js';

/** A search inside its transaction, ready for statements. */
export interface PreparedSearch {
  readonly session: Session;
  readonly termAnalysis: TermAnalysis;
  readonly lowered: LoweredSearch;
  readonly planner: Planner;
  readonly warnings: readonly Warning[];
}

export interface RunOptions {
  readonly purpose?: 'search' | 'export';
  /** Paths that `work` will follow, besides those of the search itself. Their rows are restricted too. */
  readonly paths?: readonly Path[];
  /** Set where `work` lists records with `selectRecords`: a page of them, or all. Totals may then be joined to them. */
  readonly lists?: 'page' | 'all';
  /** Set by the caller that reads a summary's groups. Any other would ignore them in silence, and is refused. */
  readonly groups?: boolean;
}

export async function runSearch<T>(
  ctx: RequestContext,
  search: Search,
  { purpose = 'search', paths = [], lists, groups }: RunOptions,
  work: (prepared: PreparedSearch) => Promise<T>,
): Promise<T> {
  if (search.grouping && !groups) {
    throw searchError(
      'invalid_query',
      [],
      'A query with "groupBy", "measures" or "having" is a summary: send it to "aggregate".',
    );
  }
  // Hooks run first: one that queries the host's pool could wait for ever on a connection that this search holds.
  const restricted = await compilerFor(ctx, search, paths);
  let statistics: Statistics | undefined;
  const compiler: Compiler = { ...restricted, factsOf: (table) => statistics?.factsOf(table) };
  return ctx.read(
    purpose,
    async (session) => {
      const { search: remaining, warnings } = await consultIndex(ctx.service, search);
      if (purpose === 'export') refuseIncomplete(warnings);
      const criteria = nodesIn(remaining).filter((node) => node.kind === 'field');
      const termAnalysis = await analyzeTerms(
        session,
        remaining,
        criteria,
        (table) => ctx.service.statistics.facts?.(session, table) ?? session.facts(table),
      );
      const plain = lowerSearch(compiler, remaining, termAnalysis);
      statistics = await ctx.service.statistics.load(session, plain);
      const shown = lists === 'page' ? search.limit : undefined;
      const { lowered, planner } = lists
        ? forList(plain, statistics, shown)
        : { lowered: plain, planner: plannerFor(plain, statistics) };
      return work({ session, termAnalysis, lowered, planner, warnings });
    },
    search,
  );
}

/** A total that is only shown is needed for the `shown` records alone, and one that is sorted by for every match. */
function forList(
  plain: LoweredSearch,
  statistics: Statistics,
  shown?: number,
): Pick<PreparedSearch, 'lowered' | 'planner'> {
  const planner = plannerFor(plain, statistics);
  const lowered = withTotalsJoined(plain, ({ value, isSortKey }) =>
    planner.computesAtOnce([value], isSortKey ? undefined : shown),
  );
  return { lowered, planner: lowered === plain ? planner : plannerFor(lowered, statistics) };
}

/** What a search's statements are compiled with. It asks the hooks that restrict rows, also along `paths`. */
export async function compilerFor(ctx: RequestContext, search: Search, paths: readonly Path[] = []): Promise<Compiler> {
  return {
    dialect: ctx.service.engine.dialect,
    restrictions: await restrictionsFor(ctx, search, paths),
    hasIdentity: ctx.identity !== undefined,
    ignoreAccents: search.ignoreAccents,
    timeZone: search.timeZone,
    newRow: rowNamer(search.view.model.table),
  };
}
