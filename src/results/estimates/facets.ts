import { pathsIn } from '../../query/nodes.js';
import type { Search } from '../../query/search.js';
import { type QueryWords, queryWords } from '../../query/words.js';
import type { Field } from '../../registry/field.js';
import type { RequestContext } from '../../service/request-context.js';
import { unit } from '../../sql/planning/units.js';
import type { Bucket } from '../groups/buckets/bucket.js';
import { type Facets, readFacets } from '../groups/facets.js';
import { fewestRecords, scaledCount } from './rounding.js';
import { fromSample } from './sample.js';

/** A value that a twentieth of the records have is then estimated within some 6%. */
export const matchesForGroups = 5000;

/** Microseconds for putting one record into its group by these fields: more for each relation on the way. */
export function groupingCost(search: Search, fields: readonly Field[]): number {
  const bare = { ...search, where: undefined, keywords: [], sort: [], facets: [], histograms: [], grouping: undefined };
  const steps = pathsIn({ ...bare, columns: fields }).flatMap((path) => path.flatMap((relation) => relation.steps));
  return steps.reduce((cost, { many }) => cost + (many ? unit.descend : unit.keep), fields.length * unit.keep);
}

/**
 * The search's facets and histograms, with rounded counts from a sample. A facet has only the values that are common
 * enough to tell, and may so be empty. Undefined where the exact answer is quick, or a sample says too little.
 */
export function estimateFacets(
  given: RequestContext,
  search: Search,
  words: QueryWords = queryWords,
): Promise<Facets | undefined> {
  const costPerMatch = groupingCost(search, [...search.facets, ...search.histograms]);
  return fromSample(given, search, { costPerMatch, matchesWanted: matchesForGroups }, async (ctx, sample) => {
    const scaled = <B extends Bucket>(
      byKey: Readonly<Record<string, readonly B[]>>,
      fewest: number,
    ): Record<string, B[]> => {
      const scale = (bucket: B): B => ({ ...bucket, count: scaledCount(sample, bucket.count) });
      return Object.fromEntries(
        Object.entries(byKey).map(([key, buckets]) => [key, buckets.filter(({ count }) => count >= fewest).map(scale)]),
      );
    };
    const found = await readFacets(ctx, sample.search, words);
    // A histogram keeps its thin ranges, without which it would have the wrong shape.
    const [facets, histograms] = [scaled(found.facets, fewestRecords), scaled(found.histograms, 0)];
    const tells = [...Object.values(facets), ...Object.values(histograms)].some((buckets) => buckets.length > 0);
    return tells ? { facets, histograms } : undefined;
  });
}
