import type { Search } from '../../../query/search.js';
import { fill } from '../../../query/words.js';
import type { Field } from '../../../registry/field.js';
import type { RangeBucket } from '../../../results/groups/buckets/ranges.js';
import type { ValueBucket } from '../../../results/groups/buckets/values.js';
import { readFacets } from '../../../results/groups/facets.js';

import { withoutId } from '../../../results/names/term-names.js';
import { isNumeric } from '../../../schema/column-type.js';
import { facetFor } from '../../api/field-choice.js';
import { draftFrom } from '../draft/to-draft.js';
import { draftContextFor, type PageQuery } from '../request/page-query.js';
import { allNamed } from '../request/parameters.js';
import type { PageRun } from '../run.js';
import { isLabelling, writerFor } from './cells.js';
import { type DisplayContext, displayContextFor } from './display.js';

const mostSuggested = 4;
const mostValues = 7;
const categorical = /\b(category|city|class|colou?r|country|genre|kind|language|level|role|state|status|tag|type)s?$/i;

/** Fields that tend to have few values come first, and then numbers and dates. */
function suggested({ view }: Search): Field[] {
  const offered = [...view.columns, ...view.model.searchFields].flatMap(({ key }) => view.field(key) ?? []);
  const fields = [...new Map(offered.map((field) => [field.key, field])).values()].filter(
    (field): field is Field => field.kind === 'field' && !field.many && facetFor(view, field) !== null,
  );
  const isRelatedName = ({ path, sources }: Field): boolean => path.length > 0 && sources[0].attribute.name === 'name';
  const isCategory = (field: Field): boolean =>
    Boolean(field.choices) || field.type.kind === 'boolean' || isRelatedName(field) || categorical.test(field.ownLabel);
  const countable = fields.filter((field) => facetFor(view, field) === 'values');
  const groups = [
    ...new Set([...countable.filter(isCategory), ...countable.filter((field) => view.parentLink(field))]),
  ];
  const measures = fields.filter(
    (field) => facetFor(view, field) === 'histogram' && (!isLabelling(field) || /year/i.test(field.ownLabel)),
  );
  return [...groups.slice(0, 1), ...measures.slice(0, 1), ...groups.slice(1, 3), ...measures.slice(1)].slice(
    0,
    mostSuggested,
  );
}

/** The data of the facets template: bars for the fields that the address names, or else for some that suit. */
export async function breakdownOf(pageRun: PageRun, pageQuery: PageQuery, search: Search): Promise<object> {
  const { mount, ctx, parameters } = pageRun;
  const { view } = search;
  const asked = allNamed(parameters, 'facets').filter((key) => key !== '' && key !== '*');
  const fields =
    asked.length > 0 ? (await pageQuery.check({ ...pageQuery.query, facets: asked })).facets : suggested(search);
  const histograms = fields.filter((field) => facetFor(view, field) === 'histogram');
  const facets = fields.filter((field) => !histograms.includes(field));
  const counts = await readFacets(ctx, { ...search, facets, histograms }, mount.messages);

  const display = displayContextFor(pageRun, search.timeZone);
  const barsOf = <B extends ValueBucket | RangeBucket>(
    buckets: readonly B[],
    labelOf: (bucket: B) => string,
  ): object[] => {
    const most = Math.max(1, ...buckets.map(({ count }) => count));
    return buckets.map((bucket) => ({
      label: labelOf(bucket) || mount.messages['facets.empty'],
      count: display.formats.number(bucket.count),
      share: bucket.count === 0 ? 0 : Math.max(2, Math.round((100 * bucket.count) / most)),
      narrow:
        bucket.condition &&
        bucket.count > 0 &&
        JSON.stringify(draftFrom(draftContextFor(mount, ctx, view), mount.ids.hideCondition(bucket.condition))),
    }));
  };
  const panels = fields.flatMap((field) => {
    const values = counts.facets[field.key] ?? [];
    const ranges = (counts.histograms[field.key] ?? []).filter(({ from, to }) => from !== null || to !== null);
    const isTelling =
      values.length > 1 ? values.some(({ count }) => count > 1) : ranges.filter(({ count }) => count > 0).length > 1;
    if (asked.length === 0 && !isTelling) return [];
    const write = writerFor(field, display);
    const [from, to] = axisOf(field, ranges, display);
    return {
      key: mount.ids.hide(field.key),
      label: view.parentLink(field) ? withoutId(field.label) : field.label,
      values: barsOf(values.slice(0, mostValues), ({ label, value }) =>
        typeof value === 'boolean' ? write(value) : label,
      ),
      more: values.length > mostValues && fill(mount.messages['facets.top'], { count: mostValues }),
      bins: barsOf(ranges, ({ label }) => label),
      from,
      to,
    };
  });
  return { facets: panels };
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
