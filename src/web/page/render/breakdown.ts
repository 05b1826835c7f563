import { fill } from '../../../i18n/translate.js';
import { formulaOf, type Search } from '../../../query/search.js';
import { printKey } from '../../../query/syntax/print.js';
import type { Field } from '../../../registry/field.js';
import type { RangeBucket } from '../../../results/groups/buckets/ranges.js';
import type { ValueBucket } from '../../../results/groups/buckets/values.js';
import type { Facets } from '../../../results/groups/facets.js';
import { isDated, isNumeric } from '../../../schema/column-type.js';
import { facetFor } from '../../api/field-choice.js';
import { draftFrom } from '../draft/to-draft.js';
import { draftContextFor, type PageQuery } from '../request/page-query.js';
import { allNamed } from '../request/parameters.js';
import type { PageRun } from '../run.js';
import { writerFor } from './cells.js';
import { type DisplayContext, displayContextFor } from './display.js';
import { keyLabel, likelyFields } from './likely-fields.js';
import { linksFrom } from './links.js';

const mostSuggested = 4;
const mostValues = 7;

/** Fields that tend to have few values come first, and then numbers and dates. */
function suggested({ view }: Search): Field[] {
  const { categories, ranges } = likelyFields(view);
  const fields = [...categories.slice(0, 1), ...ranges.slice(0, 1), ...categories.slice(1, 3), ...ranges.slice(1)];
  return fields.slice(0, mostSuggested);
}

/** Whether the bars differ. The top seven of many values that are about equally rare say nothing. */
function isTelling(values: readonly ValueBucket[], ranges: readonly RangeBucket[]): boolean {
  if (values.length <= 1) return ranges.filter(({ count }) => count > 0).length > 1;
  const counts = values.filter(({ value }) => value !== null).map(({ count }) => count);
  const [most = 0, least = 0] = [counts[0], counts.at(-1)];
  return most > 1 && (counts.length <= 2 * mostValues || most > 1.25 * least);
}

/** The fields to count by, and the search that counts by them. */
export interface Breakdown {
  readonly fields: readonly Field[];
  readonly search: Search;
  /** Whether the address names the fields. Otherwise only those whose counts are telling are shown. */
  readonly asked: boolean;
}

export async function checkBreakdown(
  { parameters }: PageRun,
  pageQuery: PageQuery,
  search: Search,
): Promise<Breakdown> {
  const keys = allNamed(parameters, 'facets').filter((key) => key !== '' && key !== '*');
  const asked = keys.length > 0;
  const fields = asked ? (await pageQuery.check({ ...pageQuery.query, facets: keys })).facets : suggested(search);
  const histograms = fields.filter((field) => facetFor(search.view, field) === 'histogram');
  const facets = fields.filter((field) => !histograms.includes(field));
  return { fields, asked, search: { ...search, facets, histograms } };
}

/** The data of the facets template. */
export function breakdownOf(
  pageRun: PageRun,
  { fields, search, asked }: Breakdown,
  counts: Facets,
  estimated: boolean,
): object {
  const { mount, ctx } = pageRun;
  const { view } = search;
  const display = displayContextFor(pageRun, search.timeZone);
  const link = linksFrom(pageRun);
  const barsOf = <B extends ValueBucket | RangeBucket>(
    buckets: readonly B[],
    labelOf: (bucket: B) => string,
  ): object[] => {
    const most = Math.max(1, ...buckets.map(({ count }) => count));
    return buckets.map((bucket) => ({
      label: labelOf(bucket) || mount.messages['facets.empty'],
      count: fill(estimated ? mount.messages['estimate.figure'] : '{value}', {
        value: display.formats.number(bucket.count),
      }),
      percent: bucket.count === 0 ? 0 : Math.max(2, Math.round((100 * bucket.count) / most)),
      narrow:
        bucket.condition &&
        bucket.count > 0 &&
        JSON.stringify(draftFrom(draftContextFor(mount, ctx, view), mount.ids.hideCondition(bucket.condition))),
    }));
  };
  const panels = fields.flatMap((field) => {
    const values = counts.facets[field.key] ?? [];
    const ranges = (counts.histograms[field.key] ?? []).filter(({ from, to }) => from !== null || to !== null);
    if (!asked && !isTelling(values, ranges)) return [];
    const areAllDifferent =
      values.length > mostValues && values.every(({ value, count }) => value === null || count === 1);
    const write = writerFor(field, display);
    const [from, to] = axisOf(field, ranges, display);
    return {
      key: mount.ids.hide(field.key),
      label: keyLabel(view, field),
      values: barsOf(values.slice(0, areAllDifferent ? 0 : mostValues), ({ label, value }) =>
        typeof value === 'boolean' ? write(value) : label,
      ),
      unique: areAllDifferent,
      all: link({ group: mount.ids.hide(groupKeyFor(field, ranges)), sort: null, limit: null }),
      more: values.length > mostValues && !areAllDifferent && fill(mount.messages['facets.top'], { count: mostValues }),
      bins: barsOf(ranges, ({ label }) => label),
      from,
      to,
    };
  });
  return { facets: panels, estimated };
}

/** The summary behind a histogram of dates has periods about as long as its bars. */
function groupKeyFor(field: Field, ranges: readonly RangeBucket[]): string {
  if (!isDated(field.type) || field.type.period) return field.key;
  const [start = ''] = ranges[0]?.label.split(' – ') ?? [];
  const period = /^\d{4}$/.test(start) ? 'year' : /^\d{4}-\d\d-\d\d/.test(start) ? 'day' : 'month';
  return `${period}(${formulaOf(field) ? field.key : printKey(field.key)})`;
}

/** What stands under the two ends of a histogram. */
function axisOf(field: Field, ranges: readonly RangeBucket[], display: DisplayContext): (string | undefined)[] {
  const [first, last] = [ranges[0], ranges.at(-1)];
  if (isNumeric(field.type) && first?.from && last?.to) return [first.from, last.to].map(writerFor(field, display));
  const { month, date } = display.formats;
  return [first?.label.split(' – ')[0], last?.label.split(' – ').at(-1)].map((end = '') =>
    /^\d{4}-\d\d$/.test(end) ? month(end) : /^\d{4}-\d\d-\d\d$/.test(end) ? date(end) : end,
  );
}
