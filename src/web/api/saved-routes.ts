import type { Request } from 'express';
import type { SavedSearches } from '../saved/saved-searches.js';
import { draftShape, savedListShape, savedShape } from '../saved/shapes.js';
import type { Route } from './route.js';
import { wholeQueryShape } from './search-shapes.js';

const draft = draftShape(wholeQueryShape);

export function savedRoutes(saved: SavedSearches): Route[] {
  return [
    {
      name: 'listSavedSearches',
      method: 'get',
      path: '/saved',
      summary: "The user's own saved searches, and the shared ones that they may run",
      reply: savedListShape,
      answer: ({ visit }) => saved.list(visit),
    },
    {
      name: 'saveSearch',
      method: 'post',
      path: '/saved',
      summary: 'Saves a search',
      writes: true,
      body: draft,
      status: 201,
      reply: savedShape,
      answer: ({ visit, body }) => saved.create(visit, body),
    },
    {
      name: 'readSavedSearch',
      method: 'get',
      path: '/saved/:savedId',
      summary: 'One saved search',
      reply: savedShape,
      answer: ({ visit, request }) => saved.read(visit, idIn(request)),
    },
    {
      name: 'changeSavedSearch',
      method: 'patch',
      path: '/saved/:savedId',
      summary: "Renames, shares or replaces one of the user's own saved searches",
      writes: true,
      body: draft.partial(),
      reply: savedShape,
      answer: ({ visit, request, body }) => saved.update(visit, idIn(request), body),
    },
    {
      name: 'deleteSavedSearch',
      method: 'delete',
      path: '/saved/:savedId',
      summary: "Deletes one of the user's own saved searches",
      writes: true,
      answer: ({ visit, request }) => saved.remove(visit, idIn(request)),
    },
  ];
}

/** It is not called `id`, which would hide a route parameter of the host's from its hooks. */
function idIn({ params }: Request): string {
  return String(params.savedId);
}
