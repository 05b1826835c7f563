import { type Request, type Response, Router } from 'express';
import { refusal } from '../../schema/errors.js';
import { failureOf } from '../failures.js';
import { sendJson } from '../json.js';
import type { Site } from '../site.js';
import { visitFor } from '../visits.js';
import { bodyReader } from './body.js';
import { refuseCrossSite } from './cross-site.js';
import { keywordRoutes } from './keyword-routes.js';
import { menuRoutes } from './menu-routes.js';
import { openApiRoute } from './openapi.js';
import type { Route } from './route.js';
import { savedRoutes } from './saved-routes.js';
import { searchRoutes } from './search-routes.js';

/** The JSON API, to be mounted at `/api`. */
export function apiRouter(site: Site): Router {
  // The host's own route parameters stay in sight of its hooks.
  const router = Router({ mergeParams: true });
  const readBody = bodyReader(site.service.settings.limits.requestBytes);
  const routes: Route[] = [
    ...searchRoutes,
    ...keywordRoutes,
    ...menuRoutes,
    ...(site.saved ? savedRoutes(site.saved) : []),
  ];

  const fail = (error: unknown, request: Request, response: Response): void => {
    const { status, headers, errors } = failureOf(site, error, request);
    if (!response.headersSent) sendJson(response.set(headers), status, { errors });
  };
  for (const route of [...routes, openApiRoute(routes)]) {
    router[route.method](route.path, async (request: Request, response: Response) => {
      try {
        if (route.writes) refuseCrossSite(request);
        const body = route.body && (await readBody(request, response));
        const visit = await visitFor(site, request, response);
        const reply = await route.answer({ site, visit, request, body });
        if (route.reply) sendJson(response, route.status ?? 200, reply);
        else response.status(204).end();
      } catch (error) {
        fail(error, request, response);
      }
    });
  }
  // Express fails by itself on a path that cannot be decoded.
  router.use((error: unknown, request: Request, response: Response, _next: unknown) =>
    fail(error instanceof URIError ? refusal('invalid_query', [], 'The URL is damaged.') : error, request, response),
  );
  return router;
}
