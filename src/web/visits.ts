import type { Request, Response } from 'express';
import { startVisit, type Visit } from '../results/visit.js';
import type { Site } from './site.js';

/** The visit of whoever sent this request. It takes ids as well as keys, and is cancelled if the client goes away. */
export async function visitFor({ service, options, ids }: Site, request: Request, response: Response): Promise<Visit> {
  const signal = departureOf(response);
  const user = options.getUser ? await options.getUser(request) : (request as { user?: unknown }).user;
  const visit = await startVisit(service, { request, user }, signal);
  if (!options.opaqueIds) return visit;
  return {
    ...visit,
    view: (model) => visit.view(ids.reveal(model)),
    check: (query, limits) => visit.check(ids.revealQuery(query), limits),
  };
}

function departureOf(response: Response): AbortSignal {
  if (response.destroyed) return AbortSignal.abort();
  const controller = new AbortController();
  response.once('close', () => {
    if (!response.writableFinished) controller.abort();
  });
  return controller.signal;
}
