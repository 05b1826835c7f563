import { z } from 'zod';
import { allModelsSchema } from '../../results/all-models/search.js';
import { nearestSpelling } from '../../results/hints/spelling.js';
import type { Route } from './route.js';
import { resultSchema, wholeQuerySchema } from './search-schemas.js';

const { count, columns, rows } = resultSchema.shape;
const model = { model: z.string(), label: z.string() };
const highlights = z
  .record(z.string(), z.union([z.string(), z.array(z.string().nullable())]))
  .describe('By column key, the cells that have a match, as HTML.');
const names = z.record(z.string(), z.string()).describe('By the key of a foreign key, the name of its record.');

export const allModelsQuerySchema = allModelsSchema.meta({
  id: 'EverywhereQuery',
  description: 'Keywords with no model search every model. `limit` is the number of rows for each.',
});

export const allModelsResultSchema = z
  .object({
    groups: z
      .array(
        z.object({
          ...model,
          count,
          more: z.boolean(),
          columns,
          rows: z.array(rows.element.extend({ highlights, names })),
        }),
      )
      .describe('The models that have a match, best first.'),
    unfinished: z
      .array(z.object({ ...model, message: z.string() }))
      .describe('The models that were too slow or failed. They may have matches too.'),
  })
  .meta({ id: 'EverywhereResult' });

export function isForEveryModel(body: unknown): boolean {
  return typeof body === 'object' && body !== null && 'q' in body && !('model' in body);
}

export const keywordRoutes: readonly Route[] = [
  {
    name: 'spelling',
    method: 'post',
    path: '/spelling',
    summary: 'The nearest other spelling of the keywords that finds something',
    body: wholeQuerySchema,
    reply: z.object({ q: z.string().nullable() }).meta({ id: 'Spelling' }),
    answer: async ({ ctx, body }) => ({ q: (await nearestSpelling(ctx, body)) ?? null }),
  },
];
