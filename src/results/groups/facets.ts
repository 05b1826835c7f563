import type { Search } from '../../query/search.js';
import { type QueryWords, queryWords } from '../../query/words.js';
import type { Field } from '../../registry/field.js';
import type { RequestContext } from '../../service/request-context.js';
import { type Warned, warned } from '../keyword-index/consult.js';
import { runSearch } from '../prepared-search.js';
import { type RangeBucket, rangeBuckets } from './buckets/ranges.js';
import { type ValueBucket, valueBuckets } from './buckets/values.js';
import { namePaths } from './labels.js';

/** The matching records, counted by the fields that a query names. Both are by field key. */
export interface Facets extends Warned {
  readonly facets: Readonly<Record<string, readonly ValueBucket[]>>;
  readonly histograms: Readonly<Record<string, readonly RangeBucket[]>>;
}

export function readFacets(ctx: RequestContext, search: Search, words: QueryWords = queryWords): Promise<Facets> {
  const { view } = search;
  return runSearch(ctx, search, { paths: namePaths(view, search.facets) }, async (prepared) => {
    const counting = { ...prepared, view, words };
    return {
      facets: await byKey(search.facets, (field) => valueBuckets(counting, field, ctx.service.settings.limits)),
      histograms: await byKey(search.histograms, (field) => rangeBuckets(counting, field)),
      ...warned(prepared),
    };
  });
}

/** One after the other, as they share a connection. */
async function byKey<T>(fields: readonly Field[], read: (field: Field) => Promise<T>): Promise<Record<string, T>> {
  const entries: [string, T][] = [];
  for (const field of fields) entries.push([field.key, await read(field)]);
  return Object.fromEntries(entries);
}
