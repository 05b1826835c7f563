import { z } from 'zod';
import { nearestSpelling } from '../../results/hints/spelling.js';
import type { Route } from './route.js';
import { wholeQuerySchema } from './search-schemas.js';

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
