import { resolveField } from '../../query/check-query.js';
import { type Formula, formulaOf, type Search } from '../../query/search.js';
import { summaryOf } from '../../query/summary.js';
import { type QueryWords, queryWords } from '../../query/words.js';
import type { Field } from '../../registry/field.js';
import type { Row } from '../../registry/model-search.js';
import { isNumeric } from '../../schema/column-type.js';
import type { AggregateName } from '../../schema/formula.js';
import type { RequestContext } from '../../service/request-context.js';
import { type AggregateResult, readGroups } from '../groups/aggregate.js';
import { headingsOf } from '../rows/headings.js';
import { groupingCost, matchesForGroups } from './facets.js';
import { errorOfPart, fewestRecords, rounded } from './rounding.js';
import { fromSample, type Sample } from './sample.js';

/** A sample cannot tell how many groups there are. */
export type EstimatedSummary = Omit<AggregateResult, 'count'> & { readonly count: null };

const powers: Readonly<Record<AggregateName, number | undefined>> = {
  count: 1,
  sum: 1,
  avg: 0,
  median: 0,
  min: undefined,
  max: undefined,
  count_distinct: undefined,
};

const plain = new Intl.NumberFormat('en', { useGrouping: false, maximumSignificantDigits: 15 });

/**
 * The summary with rounded measures from a sample, less the groups that are too small to tell. Undefined where the
 * exact answer is quick, most groups are that small, or it has `having` or a measure that cannot be scaled.
 */
export async function estimateSummary(
  given: RequestContext,
  search: Search,
  words: QueryWords = queryWords,
): Promise<EstimatedSummary | undefined> {
  const { grouping, view } = search;
  if (!grouping || grouping.having || grouping.measures.length === 0) return undefined;
  const { keys, measures, computed } = grouping;
  if (computed.some((measure) => powerOf(formulaOf(measure)) === undefined)) return undefined;

  // Each group's number of records says how far its measures can be trusted.
  const size = { ...(resolveField(view, 'count()', given.service.settings, { measure: true }) as Field), key: '' };
  const withSizes = { ...grouping, measures: [...computed, size], computed: [...computed, size] };
  const columns = [...keys, ...withSizes.measures];
  const question = { costPerMatch: groupingCost(search, columns), matchesWanted: matchesForGroups };
  return fromSample(given, search, question, async (ctx, sample) => {
    const found = await readGroups(ctx, { ...sample.search, grouping: withSizes, columns }, words);
    const telling = found.rows.filter(({ values }) => Number(values[size.key]) >= fewestRecords);
    if (2 * telling.length <= found.rows.length) return undefined;
    const rows = telling.map((row) => {
      const keyValues = Object.fromEntries(keys.map(({ key }) => [key, row.values[key]]));
      return {
        ...row,
        values: { ...keyValues, ...scaled(sample, measures, row.values, Number(row.values[size.key])) },
      };
    });
    const totals = scaled(sample, measures, found.totals, sample.matches);
    return { columns: headingsOf(search), rows, count: null, totals, summary: summaryOf(search, words) };
  });
}

/**
 * With which power of the number of records a measure grows: 1 for a total, 0 for a mean or a share.
 * Undefined where a sample cannot say, as of a maximum or a distinct count.
 */
function powerOf(formula: Formula | undefined): number | undefined {
  if (formula?.kind === 'number') return 0;
  if (formula?.kind === 'arithmetic') {
    const [left, right] = [powerOf(formula.left), powerOf(formula.right)];
    if (left === undefined || right === undefined) return undefined;
    if (formula.operator === '*') return left + right;
    if (formula.operator === '/') return left - right;
    return left === right ? left : undefined;
  }
  if (formula?.kind !== 'aggregate' || !isNumeric(formula.type)) return undefined;
  // A row that several records lead to, such as their customer, is counted once. That is a distinct count too.
  const isShared = formula.link?.path.some(({ steps }) => steps.some((step) => !step.many));
  return isShared ? undefined : powers[formula.function];
}

/** The measures of a group that has so many of the sample's records, each written as the exact answer would write it. */
function scaled(sample: Sample, measures: readonly Field[], values: Row, records: number): Row {
  // The spread of the values adds to that of their number. For amounts of money it is commonly about as large.
  const errorOf = (measure: Field): number =>
    Math.hypot(errorOfPart(sample, records), typeof values[measure.key] === 'number' ? 0 : 1 / Math.sqrt(records));
  return Object.fromEntries(
    measures.map((measure) => {
      const value = values[measure.key];
      if (value === null) return [measure.key, null];
      const estimate = rounded(Number(value) * sample.weight ** (powerOf(formulaOf(measure)) ?? 0), errorOf(measure));
      return [measure.key, typeof value === 'number' ? Math.round(estimate) : plain.format(estimate)];
    }),
  );
}
