import { z } from 'zod';
import type { Search } from '../../query/search.js';
import { estimateCount } from '../../results/estimates/count.js';
import { estimateFacets } from '../../results/estimates/facets.js';
import { estimateSummary } from '../../results/estimates/summary.js';
import type { GroupRow } from '../../results/groups/aggregate.js';
import type { Call, Route } from './route.js';
import { hideFacets } from './search-routes.js';
import { aggregateQuerySchema, countSchema, facetsSchema, wholeQuerySchema } from './search-schemas.js';

const summarySchema = z
  .looseObject({ rows: z.array(z.unknown()), count: z.null() })
  .describe('As an AggregateResult, but for the number of groups.');

const estimateSchema = z
  .object({
    estimate: z
      .union([summarySchema, facetsSchema, countSchema])
      .nullable()
      .describe('Rounded figures from a sample. Null where the exact answer is quick, or a sample says too little.'),
  })
  .meta({ id: 'Estimate' });

export const estimateRoutes: readonly Route[] = [
  {
    name: 'estimate',
    method: 'post',
    path: '/estimate',
    summary: "A quick estimate of a summary, of a query's facets and histograms, or else of its count",
    body: z.union([wholeQuerySchema, aggregateQuerySchema]),
    reply: estimateSchema,
    answer: async (call) => ({ estimate: (await estimateOf(call, await call.ctx.check(call.body))) ?? null }),
  },
];

async function estimateOf({ mount, ctx }: Call, search: Search): Promise<object | undefined> {
  if (search.grouping) {
    const summary = await estimateSummary(ctx, search, mount.words);
    const hide = (row: GroupRow): GroupRow => ({
      ...row,
      condition: row.condition && mount.ids.hideCondition(row.condition),
    });
    return summary && { ...summary, rows: summary.rows.map(hide) };
  }
  if (search.facets.length + search.histograms.length > 0) {
    const facets = await estimateFacets(ctx, search, mount.words);
    return facets && hideFacets(mount, facets);
  }
  const count = await estimateCount(ctx, search);
  return count === undefined ? undefined : { count };
}
