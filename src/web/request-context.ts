import type { Request, Response } from 'express';
import { createRequestContext, type RequestContext } from '../service/request-context.js';
import type { Mount } from './mount.js';

/** The context of whoever sent this request. It takes ids as well as keys, and is cancelled if the client goes away. */
export async function requestContextFor(
  { service, options, ids }: Mount,
  request: Request,
  response: Response,
): Promise<RequestContext> {
  const signal = departureOf(response);
  const user = options.getUser ? await options.getUser(request) : (request as { user?: unknown }).user;
  const ctx = await createRequestContext(service, { request, user }, signal);
  if (!options.opaqueIds) return ctx;
  return {
    ...ctx,
    view: (model) => ctx.view(ids.reveal(model)),
    check: (query, limits) => ctx.check(ids.revealQuery(query), limits),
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
