import { z } from 'zod';
import { answer } from '../../results/answer.js';
import { countMatches } from '../../results/count.js';
import { searchEverywhere } from '../../results/everywhere.js';
import { everywhereQueryShape, everywhereResultShape, isForEveryModel } from './keyword-routes.js';
import type { Route } from './route.js';
import { countShape, resultShape, wholeQueryShape } from './search-shapes.js';

export const searchRoutes: readonly Route[] = [
  {
    name: 'search',
    method: 'post',
    path: '/search',
    summary: 'One page of the records that match',
    body: z.union([wholeQueryShape, everywhereQueryShape]),
    reply: z.union([resultShape, everywhereResultShape]),
    answer: async ({ site, visit, body }) =>
      isForEveryModel(body) ? searchEverywhere(visit, body) : answer(visit, await visit.check(body), site.words),
  },
  {
    name: 'count',
    method: 'post',
    path: '/count',
    summary: 'The exact number of records that match',
    body: wholeQueryShape,
    reply: countShape,
    answer: async ({ visit, body }) => ({ count: await countMatches(visit, await visit.check(body)) }),
  },
];
