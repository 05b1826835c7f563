import { z } from 'zod';
import { allModelsSchema } from '../../results/all-models/search.js';
import { namedRowSchema, resultSchema } from './search-schemas.js';

const { count, columns } = resultSchema.shape;
const model = { model: z.string(), label: z.string() };
const highlights = z
  .record(z.string(), z.union([z.string(), z.array(z.string().nullable())]))
  .describe('By column key, the cells that have a match, as HTML.');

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
          rows: z.array(namedRowSchema.extend({ highlights })),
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
