import { z } from 'zod';
import type { Query } from '../../query/shapes.js';
import { adviceFor } from '../../results/advice.js';
import { answer } from '../../results/answer.js';
import type { Bucket } from '../../results/buckets/bucket.js';
import { readCount } from '../../results/count.js';
import { searchEverywhere } from '../../results/everywhere.js';
import { type Facets, readFacets } from '../../results/facets.js';
import type { Site } from '../site.js';
import { everywhereQueryShape, everywhereResultShape, isForEveryModel } from './keyword-routes.js';
import type { Route } from './route.js';
import { adviceShape, countShape, facetsShape, resultShape, wholeQueryShape } from './search-shapes.js';

export const searchRoutes: readonly Route[] = [
  {
    name: 'search',
    method: 'post',
    path: '/search',
    summary: 'One page of the records that match',
    body: z.union([wholeQueryShape, everywhereQueryShape]),
    reply: z.union([resultShape, everywhereResultShape]),
    async answer({ site, visit, body }) {
      if (isForEveryModel(body)) return searchEverywhere(visit, body);
      const result = await answer(visit, await visit.check(body), site.words);
      return result.facets ? { ...result, ...hideFacets(site, result) } : result;
    },
  },
  {
    name: 'count',
    method: 'post',
    path: '/count',
    summary: 'The exact number of records that match',
    body: wholeQueryShape,
    reply: countShape,
    answer: async ({ visit, body }) => readCount(visit, await visit.check(body)),
  },
  {
    name: 'facets',
    method: 'post',
    path: '/facets',
    summary: 'The facets and histograms of a query, without its rows',
    body: wholeQueryShape,
    reply: facetsShape,
    answer: async ({ site, visit, body }) =>
      hideFacets(site, await readFacets(visit, await visit.check(body), site.words)),
  },
  {
    name: 'advice',
    method: 'post',
    path: '/advice',
    summary: 'For a query that finds nothing, the conditions without which it would find something',
    body: wholeQueryShape,
    reply: adviceShape,
    answer: async ({ site, visit, body }) => ({ advice: await adviceFor(visit, body as Query, site.words) }),
  },
];

/** Their conditions end up in URLs. */
function hideFacets({ ids }: Pick<Site, 'ids'>, { facets = {}, histograms = {}, warnings }: Partial<Facets>): Facets {
  const hidden = <T extends Bucket>(byKey: Readonly<Record<string, readonly T[]>>): Record<string, T[]> => {
    const hide = (bucket: T): T => ({ ...bucket, condition: bucket.condition && ids.hideCondition(bucket.condition) });
    return Object.fromEntries(Object.entries(byKey).map(([key, buckets]) => [ids.hide(key), buckets.map(hide)]));
  };
  return { facets: hidden(facets), histograms: hidden(histograms), warnings };
}
