import { z } from 'zod';
import type { Search } from '../../query/search.js';
import { estimateCount } from '../../results/estimates/count.js';
import { estimateFacets } from '../../results/estimates/facets.js';
import type { Call, Route } from './route.js';
import { hideFacets } from './search-routes.js';
import { countSchema, facetsSchema, wholeQuerySchema } from './search-schemas.js';

const estimateSchema = z
  .object({
    estimate: z
      .union([countSchema, facetsSchema])
      .nullable()
      .describe('Rounded figures from a sample. Null where the exact answer is quick, or a sample says too little.'),
  })
  .meta({ id: 'Estimate' });

export const estimateRoutes: readonly Route[] = [
  {
    name: 'estimate',
    method: 'post',
    path: '/estimate',
    summary: "A quick estimate of a query's facets and histograms, or else of its count",
    body: wholeQuerySchema,
    reply: estimateSchema,
    answer: async (call) => ({ estimate: (await estimateOf(call, await call.ctx.check(call.body))) ?? null }),
  },
];

async function estimateOf({ mount, ctx }: Call, search: Search): Promise<object | undefined> {
  if (search.facets.length + search.histograms.length > 0) {
    const facets = await estimateFacets(ctx, search, mount.words);
    return facets && hideFacets(mount, facets);
  }
  const count = await estimateCount(ctx, search);
  return count === undefined ? undefined : { count };
}
