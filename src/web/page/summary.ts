import type { AggregateQuery, Query } from '../../query/schemas.js';
import type { Search } from '../../query/search.js';
import { parseCondition } from '../../query/syntax/parse.js';
import type { QueryWords } from '../../query/words.js';
import { estimateSummary } from '../../results/estimates/summary.js';
import { type AggregateResult, readGroups } from '../../results/groups/aggregate.js';
import { SearchError } from '../../schema/errors.js';
import type { RequestContext } from '../../service/request-context.js';
import type { PageQuery } from './request/page-query.js';
import { allNamed, oneNamed, type PageParameters } from './request/parameters.js';

/** The summary that an address asks for with `group`, `measure` and `having`. */
export interface CheckedSummary {
  /** As the address has it, which is how it is saved. */
  readonly query: AggregateQuery & Required<Pick<AggregateQuery, 'groupBy' | 'measures'>>;
  readonly search: Search & Required<Pick<Search, 'grouping'>>;
}

export interface ShownSummary extends CheckedSummary {
  /** An estimate does not know how many groups there are. */
  readonly groups: Omit<AggregateResult, 'count'> & { readonly count: number | null };
  /** Whether `groups` come from a sample. The exact ones are then fetched afterwards. */
  readonly estimated: boolean;
}

export function asksForSummary(parameters: PageParameters): boolean {
  return [...allNamed(parameters, 'group'), ...allNamed(parameters, 'measure')].some(Boolean);
}

export async function checkSummary(
  ctx: RequestContext,
  pageQuery: PageQuery,
  parameters: PageParameters,
): Promise<CheckedSummary> {
  try {
    const query = summaryQuery(pageQuery.query, parameters);
    const search = (await pageQuery.check(query)) as CheckedSummary['search'];
    // A chart over time needs all its periods.
    const isOverTime = query.limit === undefined && search.grouping.keys.some(({ type }) => type.period);
    const limit = Math.min(mostGroups, ctx.service.settings.limits.pageSize);
    return { query, search: isOverTime ? ((await pageQuery.check({ ...query, limit })) as typeof search) : search };
  } catch (error) {
    if (!(error instanceof SearchError)) throw error;
    // The form would take a position for one in its own text box.
    throw new SearchError(
      error.errors.map(({ code, path, message }) => ({ code, path: path.length > 0 ? path : ['having'], message })),
    );
  }
}

/** The most that a summary shows. An export has every group. */
export const mostGroups = 1000;

function summaryQuery({ model, where, q, timeZone }: Query, parameters: PageParameters): CheckedSummary['query'] {
  const list = (name: string): string[] => [...new Set(allNamed(parameters, name).filter(Boolean))];
  const [measures, sort] = [list('measure'), list('sort')];
  const [having, limit] = [oneNamed(parameters, 'having').trim(), oneNamed(parameters, 'limit')];
  return {
    ...{ model, where, q, timeZone },
    groupBy: list('group'),
    measures: measures.length > 0 ? measures : ['count()'],
    having: having ? parseCondition(having) : undefined,
    sort: sort.length > 0 ? sort : undefined,
    limit: limit ? Number(limit) : undefined,
  };
}

/** An estimate where the exact answer would be slow, unless `exact`. */
export async function readSummary(
  ctx: RequestContext,
  summary: CheckedSummary,
  words: QueryWords,
  exact: boolean,
): Promise<ShownSummary> {
  const estimate = exact ? undefined : await estimateSummary(ctx, summary.search, words);
  const groups = estimate ?? (await readGroups(ctx, summary.search, words));
  return { ...summary, groups, estimated: estimate !== undefined };
}
