import type { Request } from 'express';
import { z } from 'zod';
import type { SavedSearches } from '../saved/saved-searches.js';
import { draftSchema, savedListSchema, savedQuerySchema, savedSchema } from '../saved/schemas.js';
import type { Route } from './route.js';
import { parametersOf } from './validation.js';

const draft = draftSchema(savedQuerySchema);
const paging = z.object({
  cursor: z
    .string()
    .regex(/^\d{1,9}$/, 'it is not the "next" of a page')
    .optional(),
});

export function savedRoutes(saved: SavedSearches): Route[] {
  return [
    {
      name: 'listSavedSearches',
      method: 'get',
      path: '/saved',
      summary: "The user's own saved searches, and the shared ones that they may run",
      parameters: paging,
      reply: savedListSchema,
      answer: ({ ctx, request }) => saved.list(ctx, parametersOf(paging, request).cursor),
    },
    {
      name: 'saveSearch',
      method: 'post',
      path: '/saved',
      summary: 'Saves a search',
      writes: true,
      body: draft,
      status: 201,
      reply: savedSchema,
      answer: ({ ctx, body }) => saved.create(ctx, body),
    },
    {
      name: 'readSavedSearch',
      method: 'get',
      path: '/saved/:savedId',
      summary: 'One saved search',
      reply: savedSchema,
      answer: ({ ctx, request }) => saved.read(ctx, idIn(request)),
    },
    {
      name: 'changeSavedSearch',
      method: 'patch',
      path: '/saved/:savedId',
      summary: "Renames, shares or replaces one of the user's own saved searches",
      writes: true,
      body: draft.partial(),
      reply: savedSchema,
      answer: ({ ctx, request, body }) => saved.update(ctx, idIn(request), body),
    },
    {
      name: 'deleteSavedSearch',
      method: 'delete',
      path: '/saved/:savedId',
      summary: "Deletes one of the user's own saved searches",
      writes: true,
      answer: ({ ctx, request }) => saved.remove(ctx, idIn(request)),
    },
  ];
}

/** It is not called `id`, which would hide a route parameter of the host's from its hooks. */
function idIn({ params }: Request): string {
  return String(params.savedId);
}
