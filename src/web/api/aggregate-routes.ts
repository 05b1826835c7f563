import { z } from 'zod';
import { checkAggregate, readGroups } from '../../results/groups/aggregate.js';
import type { Route } from './route.js';
import { aggregateQuerySchema, conditionSchema, countSchema } from './search-schemas.js';

const group = z.object({
  values: z.record(z.string(), z.unknown()).describe('By the text of each group key and measure.'),
  labels: z
    .record(z.string(), z.string())
    .optional()
    .describe('The names behind foreign keys, and the labels of choices.'),
  condition: conditionSchema.nullable().describe('Join it to `where` with `and` to find the records of this group.'),
});

const aggregateResultSchema = z
  .object({
    columns: z.array(z.object({ key: z.string(), label: z.string() })),
    rows: z.array(group),
    count: z.int().describe('The groups that pass `having`, whatever `limit` says.'),
    totals: z.record(z.string(), z.unknown()).describe('Each measure over all matching records.'),
    summary: z.string().describe('The summary in words.'),
    warnings: countSchema.shape.warnings,
  })
  .meta({ id: 'AggregateResult' });

export const aggregateRoutes: readonly Route[] = [
  {
    name: 'aggregate',
    method: 'post',
    path: '/aggregate',
    summary: 'The records that match, in groups, with measures for each',
    body: aggregateQuerySchema,
    reply: aggregateResultSchema,
    async answer({ mount: { ids, words }, ctx, body }) {
      const result = await readGroups(ctx, await checkAggregate(ctx, body), words);
      // Conditions end up in URLs.
      const rows = result.rows.map((row) => ({ ...row, condition: row.condition && ids.hideCondition(row.condition) }));
      return { ...result, rows };
    },
  },
];
