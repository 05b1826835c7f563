import type { Search } from '../../query/search.js';
import type { RequestContext } from '../../service/request-context.js';
import type { Settings } from '../../service/settings.js';
import { sql } from '../../sql/fragment.js';
import { selectCount, selectRecords } from '../../sql/statements.js';
import { type Warned, warned } from '../keyword-index/consult.js';
import { type PreparedSearch, runSearch } from '../prepared-search.js';

/** The exact number of matching records, however long that takes within the time limit. */
export async function countMatches(ctx: RequestContext, search: Search): Promise<number> {
  return (await readCount(ctx, search)).count;
}

export function readCount(ctx: RequestContext, search: Search): Promise<{ count: number } & Warned> {
  return runSearch(ctx, search, {}, async (prepared) => ({
    count: (await countIn(prepared, 'exact', ctx.service.settings)) ?? 0,
    ...warned(prepared),
  }));
}

/** The share of its budget that a count may be expected to take, and still be started. */
const worthStarting = {
  /** It has a chance of finishing. */
  auto: 2,
  /** For a caller that can ask for the count afterwards, and would rather show the rows. */
  quick: 0.25,
  exact: Number.POSITIVE_INFINITY,
};

export type CountMode = keyof typeof worthStarting | 'few';

/** A count of `few` stops at this many matches, and has this many times the budget to reach them. */
const few = { matches: 10_000, budgets: 25 };

/**
 * Gives `null` where the count would cost more than its mode allows. Unless it is `exact`, it must be the session's last statement.
 * `atLeast` is what it is known to take, in milliseconds, whatever the estimate says.
 */
export async function countIn(
  prepared: PreparedSearch,
  mode: CountMode,
  { limits }: Settings,
  atLeast = 0,
): Promise<number | null> {
  if (mode === 'few') return countFew(prepared, few.budgets * limits.countBudget);
  const { session, lowered, planner } = prepared;
  const { plan, milliseconds } = planner.forAll();
  if (Math.max(milliseconds, atLeast) > worthStarting[mode] * limits.countBudget) return null;
  const statement = selectCount(lowered, plan);
  const rows =
    mode === 'exact' ? await session.rows(statement) : await session.rowsWithin(statement, limits.countBudget);
  return rows ? Number(rows[0]?.[0]) : null;
}

async function countFew({ session, lowered, planner }: PreparedSearch, milliseconds: number): Promise<number | null> {
  const unordered = { conditions: [], orderBy: [] };
  const some = selectRecords(lowered, planner.forAll().plan, [sql`1`], unordered, {
    limit: few.matches + 1,
    offset: 0,
  });
  const rows = await session.rowsWithin(sql`SELECT count(*) FROM (${some}) AS _some`, milliseconds);
  const count = Number(rows?.[0]?.[0]);
  return count <= few.matches ? count : null;
}
