import { z } from 'zod';
import type { AnyQuery } from '../../query/schemas.js';
import { longestName } from '../../results/saved/migration.js';
import { aggregateQuerySchema, wholeQuerySchema } from '../api/search-schemas.js';

const name = z
  .string()
  .trim()
  .min(1, 'it is empty')
  .max(longestName, `it can have at most ${longestName} characters`)
  .refine((text) => !/[\p{Cc}\p{Cs}]/u.test(text), 'it must be one line of text');

/** Validation passes `unknown`, and leaves the query to `ctx.check`, which knows the limits and the models. */
export function draftSchema<QuerySchema extends z.ZodType>(query: QuerySchema) {
  return z.strictObject({
    name,
    shared: z.boolean().optional().describe('Whether others see it. By default not.'),
    query,
  });
}

export const savedQuerySchema = z.union([wholeQuerySchema, aggregateQuerySchema]) as z.ZodType<AnyQuery>;

export const savedSchema = z
  .object({
    id: z.string(),
    name: z.string(),
    shared: z.boolean(),
    mine: z.boolean().describe('Whether this user may change and delete it.'),
    query: savedQuerySchema,
    url: z.string().describe("The page's query string for it."),
    updatedAt: z.iso.datetime(),
  })
  .meta({ id: 'SavedSearch' });

export const savedListSchema = z
  .object({
    canSave: z.boolean(),
    searches: z.array(savedSchema).describe("The user's own first, each part by name."),
    next: z.string().optional().describe('Present where there are more. Send it as `cursor`.'),
  })
  .meta({ id: 'SavedSearches' });

export type SavedSearch = z.infer<typeof savedSchema>;
export type SavedList = z.infer<typeof savedListSchema>;
