import { type NextFunction, type Request, type Response, Router } from 'express';
import { searchError } from '../../schema/errors.js';
import { failureOf } from '../failures.js';
import { sendJson } from '../json.js';
import type { Mount } from '../mount.js';
import { requestContextFor } from '../request-context.js';
import { aggregateRoutes } from './aggregate-routes.js';
import { bodyReader } from './body.js';
import { refuseCrossSite } from './cross-site.js';
import { estimateRoutes } from './estimate-routes.js';
import { isHostRoute } from './host-routes.js';
import { keywordRoutes } from './keyword-routes.js';
import { menuRoutes } from './menu-routes.js';
import { openApiRoute } from './openapi.js';
import { recordRoutes } from './record-routes.js';
import type { Route } from './route.js';
import { savedRoutes } from './saved-routes.js';
import { searchRoutes } from './search-routes.js';

/** The JSON API, to be mounted at `/api`. */
export function apiRouter(mount: Mount): Router {
  // The host's own route parameters stay in sight of its hooks.
  const router = Router({ mergeParams: true });
  const readBody = bodyReader(mount.service.settings.limits.requestBytes);
  const routes: Route[] = [
    ...searchRoutes,
    ...aggregateRoutes,
    ...estimateRoutes,
    ...recordRoutes,
    ...keywordRoutes,
    ...menuRoutes,
    ...(mount.saved ? savedRoutes(mount.saved) : []),
  ];

  const fail = (error: unknown, request: Request, response: Response): void => {
    const { status, headers, errors } = failureOf(mount, error, request);
    if (!response.headersSent) sendJson(response.set(headers), status, { errors });
  };
  for (const route of [...routes, openApiRoute(routes)]) {
    router[route.method](route.path, async (request: Request, response: Response) => {
      try {
        if (route.writes) refuseCrossSite(request);
        const body = route.body && (await readBody(request, response));
        const ctx = await requestContextFor(mount, request, response);
        const reply = await route.answer({ mount, ctx, request, body });
        if (route.reply) sendJson(response, route.status ?? 200, reply);
        else response.status(204).end();
      } catch (error) {
        fail(error, request, response);
      }
    });
  }
  router.use((request: Request, response: Response, next: NextFunction) => {
    if (request.method === 'OPTIONS' || isHostRoute(request, router)) return next();
    const message = `There is no route ${request.method} /api${request.path.slice(0, 100)}. See /api/openapi.json.`;
    fail(searchError('not_found', [], message), request, response);
  });
  // Express fails by itself on a path that cannot be decoded.
  router.use((error: unknown, request: Request, response: Response, _next: unknown) =>
    fail(
      error instanceof URIError ? searchError('invalid_query', [], 'The URL is damaged.') : error,
      request,
      response,
    ),
  );
  return router;
}
