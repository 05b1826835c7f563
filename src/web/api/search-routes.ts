import { z } from 'zod';
import type { Query } from '../../query/schemas.js';
import { searchAllModels } from '../../results/all-models/search.js';
import type { Bucket } from '../../results/groups/buckets/bucket.js';
import { type Facets, readFacets } from '../../results/groups/facets.js';
import { adviceFor } from '../../results/hints/removals.js';
import { readCount } from '../../results/rows/count.js';
import { answer } from '../../results/rows/search-result.js';
import type { Mount } from '../mount.js';
import { allModelsQuerySchema, allModelsResultSchema, isForEveryModel } from './all-models-schemas.js';
import type { Route } from './route.js';
import { adviceSchema, countSchema, facetsSchema, resultSchema, wholeQuerySchema } from './search-schemas.js';

export const searchRoutes: readonly Route[] = [
  {
    name: 'search',
    method: 'post',
    path: '/search',
    summary: 'One page of the records that match',
    body: z.union([wholeQuerySchema, allModelsQuerySchema]),
    reply: z.union([resultSchema, allModelsResultSchema]),
    async answer({ mount, ctx, body }) {
      if (isForEveryModel(body)) return searchAllModels(ctx, body);
      const result = await answer(ctx, await ctx.check(body), mount.words);
      return result.facets ? { ...result, ...hideFacets(mount, result) } : result;
    },
  },
  {
    name: 'count',
    method: 'post',
    path: '/count',
    summary: 'The exact number of records that match',
    body: wholeQuerySchema,
    reply: countSchema,
    answer: async ({ ctx, body }) => readCount(ctx, await ctx.check(body)),
  },
  {
    name: 'facets',
    method: 'post',
    path: '/facets',
    summary: 'The facets and histograms of a query, without its rows',
    body: wholeQuerySchema,
    reply: facetsSchema,
    answer: async ({ mount, ctx, body }) =>
      hideFacets(mount, await readFacets(ctx, await ctx.check(body), mount.words)),
  },
  {
    name: 'advice',
    method: 'post',
    path: '/advice',
    summary: 'For a query that finds nothing, the conditions without which it would find something',
    body: wholeQuerySchema,
    reply: adviceSchema,
    answer: async ({ mount, ctx, body }) => ({ advice: await adviceFor(ctx, body as Query, mount.words) }),
  },
];

/** Puts opaque ids in the buckets' conditions, which end up in URLs. */
export function hideFacets(
  { ids }: Pick<Mount, 'ids'>,
  { facets = {}, histograms = {}, warnings }: Partial<Facets>,
): Facets {
  const hidden = <T extends Bucket>(byKey: Readonly<Record<string, readonly T[]>>): Record<string, T[]> => {
    const hide = (bucket: T): T => ({ ...bucket, condition: bucket.condition && ids.hideCondition(bucket.condition) });
    return Object.fromEntries(Object.entries(byKey).map(([key, buckets]) => [ids.hide(key), buckets.map(hide)]));
  };
  return { facets: hidden(facets), histograms: hidden(histograms), warnings };
}
