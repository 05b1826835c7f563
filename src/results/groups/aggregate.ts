import type { QueryLimits } from '../../query/limits.js';
import { isAggregateQuery } from '../../query/schemas.js';
import type { Grouping, Search } from '../../query/search.js';
import { summaryOf } from '../../query/summary.js';
import { type QueryWords, queryWords } from '../../query/words.js';
import type { Row } from '../../registry/model-search.js';
import type { Condition } from '../../schema/condition.js';
import type { RequestContext } from '../../service/request-context.js';
import type { Sql } from '../../sql/fragment.js';
import type { GroupsQuery } from '../../sql/grouping/measures.js';
import { type Warned, warned } from '../keyword-index/consult.js';
import { labelOf } from '../names/value-labels.js';
import { type PreparedSearch, runSearch } from '../prepared-search.js';
import type { ResultRow } from '../rows/projection.js';
import { conditionOfGroup } from './conditions.js';
import { namePaths, namesOfKeys } from './labels.js';
import { findGroupsWithTotals, type Group, type GroupSource, groupDecoder, statementFor } from './read.js';

/** One group of a summary. */
export interface GroupRow {
  /** Its keys and measures, by their texts in the query. A key is `null` for the records without a value. */
  readonly values: Row;
  /** By key, the name that a foreign key points to, or the label of a choice. */
  readonly labels?: Readonly<Record<string, string>>;
  /**
   * Joined to the query's `where` with `and`, it finds just this group's records.
   * `null` without `groupBy`, and for a value that no term can spell, such as NaN.
   */
  readonly condition: Condition | null;
}

/** The answer to an `AggregateQuery`, as `POST /api/aggregate` gives it. */
export interface AggregateResult extends Warned {
  /** The group keys, and then the measures. */
  readonly columns: readonly { readonly key: string; readonly label: string }[];
  /** The first `limit` groups, in order. */
  readonly rows: readonly GroupRow[];
  /** How many groups pass `having`, whatever `limit` says. */
  readonly count: number;
  /** Each measure over all matching records, whatever `having` and `limit` say. */
  readonly totals: Row;
  /** "Total of price by make, where Year > 1990". */
  readonly summary: string;
}

/** Validates a summary. One that names neither groups nor measures counts its records. */
export function checkAggregate(ctx: RequestContext, query: unknown): Promise<Search> {
  const isObject = typeof query === 'object' && query !== null && !Array.isArray(query);
  return ctx.check(isObject && !isAggregateQuery(query) ? { ...query, groupBy: [] } : query);
}

export function readGroups(
  ctx: RequestContext,
  search: Search,
  words: QueryWords = queryWords,
): Promise<AggregateResult> {
  return runGrouped(ctx, search, 'search', async (prepared) => ({
    ...(await groupsIn(prepared, search, ctx.service.settings.limits, words)),
    ...warned(prepared),
  }));
}

function runGrouped<T>(
  ctx: RequestContext,
  search: Search,
  purpose: 'search' | 'export',
  work: (prepared: PreparedSearch) => Promise<T>,
): Promise<T> {
  return runSearch(
    ctx,
    search,
    { purpose, groups: true, paths: namePaths(search.view, groupingOf(search).keys) },
    work,
  );
}

async function groupsIn(
  source: GroupSource,
  search: Search,
  limits: QueryLimits,
  words: QueryWords,
): Promise<AggregateResult> {
  const { keys, measures } = groupingOf(search);
  const { groups, count, totals } = await findGroupsWithTotals(source, { ...queryOf(search), limit: search.limit });
  const names = await namesOfKeys(source, search.view, keys, groups);
  const rows = groups.map((group): GroupRow => {
    const labels = keys.flatMap((field, index) => {
      const key = group.keys[index];
      const label = key && (names[index]?.get(key.text) ?? (field.choices && labelOf(key.value, field, words)));
      return label === undefined ? [] : [[field.key, label]];
    });
    return {
      values: valuesOf(search, group),
      ...(labels.length > 0 && { labels: Object.fromEntries(labels) }),
      condition: keys.length > 0 ? conditionOfGroup(keys, group.keys, limits) : null,
    };
  });
  return {
    columns: search.columns.map(({ key, label }) => ({ key, label })),
    rows,
    count,
    totals: Object.fromEntries(measures.map(({ key }, index) => [key, totals[index]])),
    summary: summaryOf(search, words),
  };
}

/** Hands every group to `take` in order, from one snapshot. The next batch is read only once `take` is done. */
export function streamGroups(
  ctx: RequestContext,
  search: Search,
  take: (rows: ResultRow[]) => void | Promise<void>,
): Promise<void> {
  const query = queryOf(search);
  const decode = groupDecoder(query);
  return runGrouped(ctx, search, 'export', async (prepared) => {
    const { statement } = await statementFor(prepared, query);
    for await (const batch of prepared.session.batches(statement)) {
      await take(batch.map((cells) => ({ id: null, url: null, values: valuesOf(search, decode(cells)) })));
    }
  });
}

/** The statement that gives every group. */
export function statementOfGroups(ctx: RequestContext, search: Search): Promise<Sql> {
  return runGrouped(
    ctx,
    search,
    'search',
    async (prepared) => (await statementFor(prepared, queryOf(search))).statement,
  );
}

function groupingOf({ grouping }: Search): Grouping {
  if (!grouping) throw new TypeError('This search is no summary.');
  return grouping;
}

function queryOf(search: Search): GroupsQuery {
  const grouping = groupingOf(search);
  return { ...grouping, keys: grouping.keys.map((field) => ({ field })) };
}

function valuesOf({ columns }: Search, { keys, measures }: Group): Row {
  const values = [...keys.map((key) => key?.value ?? null), ...measures];
  return Object.fromEntries(columns.map(({ key }, index) => [key, values[index]]));
}
