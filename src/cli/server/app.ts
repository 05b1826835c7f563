import { STATUS_CODES } from 'node:http';
import express, { type ErrorRequestHandler, type Express, type RequestHandler } from 'express';
import helmet from 'helmet';
import type { Knex } from 'knex';
import type { Logger } from 'pino';
import { describeFailure } from '../failure.js';
import { isLoopback, requireKnownHost } from './guards.js';
import { healthCheck } from './health.js';
import { logRequests } from './log.js';
import type { ServerOptions } from './options.js';

const securityHeaders = helmet({
  contentSecurityPolicy: {
    useDefaults: false,
    directives: {
      defaultSrc: ["'self'"],
      imgSrc: ["'self'", 'data:'],
      objectSrc: ["'none'"],
      baseUri: ["'none'"],
      formAction: ["'self'"],
      frameAncestors: ["'none'"],
    },
  },
  // Under helmet's "no-referrer" a browser sends its own forms with "Origin: null", which looks cross-site.
  referrerPolicy: { policy: 'same-origin' },
  // This server speaks plain HTTP. Whatever adds TLS in front of it knows which hosts the header may cover.
  strictTransportSecurity: false,
});

/** What every server of the command line puts around its pages. */
export function createApp(db: Knex, log: Logger, options: ServerOptions, pages: readonly RequestHandler[]): Express {
  const app = express().disable('x-powered-by');
  if (log.isLevelEnabled('info')) app.use(logRequests(log));
  app.use(securityHeaders);
  if (isLoopback(options.host)) app.use(requireKnownHost(options.allowHost ?? []));
  app.get('/healthz', healthCheck(db));
  return app.use(...pages, lastResort(log));
}

/** Express's own handler would show a stack trace. */
function lastResort(log: Logger): ErrorRequestHandler {
  return (error, { path }, response, _next) => {
    const status: number = error?.status >= 400 && error.status < 500 ? error.status : 500;
    if (status === 500) log.error({ path, error: describeFailure(error) }, 'request failed');
    if (response.headersSent) response.destroy();
    else response.status(status).type('text').send(`${STATUS_CODES[status]}\n`);
  };
}
