import { randomBytes } from 'node:crypto';
import express, { type Request, type RequestHandler, type Router } from 'express';
import type { Knex } from 'knex';
import { authenticate, findAccount } from './accounts.js';

const COOKIE = 'appsearch_demo';
const COOKIE_OPTIONS = { httpOnly: true, sameSite: 'lax' } as const;
const MOST_SESSIONS = 10_000;

/** Logs people in and out, and sets `response.locals.user`. Sessions live in memory and end with the process. */
export function loginRouter(db: Knex, replacementPassword: string | undefined): Router {
  const sessions = new Map<string, number>();
  const router = express.Router();

  router.use(async (request, response, next) => {
    const id = sessions.get(tokenOf(request));
    response.locals.user = id === undefined ? undefined : await findAccount(db, id);
    next();
  });

  router.get('/login', (request, response) => {
    response.render('login', {
      username: request.query.username ?? '',
      failed: false,
      next: localPath(request.query.next),
    });
  });

  router.post('/login', fromOwnPages, express.urlencoded({ limit: '16kb' }), async (request, response) => {
    const text = (name: string): string => (typeof request.body?.[name] === 'string' ? request.body[name] : '');
    const [username, next] = [text('username').trim(), localPath(text('next'))];
    const id = await authenticate(db, { username, password: text('password') }, replacementPassword);
    if (id === undefined) return response.status(400).render('login', { username, failed: true, next });

    sessions.delete(tokenOf(request));
    if (sessions.size >= MOST_SESSIONS) sessions.delete(sessions.keys().next().value as string);
    const token = randomBytes(32).toString('hex');
    sessions.set(token, id);
    response.cookie(COOKIE, token, { ...COOKIE_OPTIONS, secure: request.secure }).redirect(303, next);
  });

  router.post('/logout', fromOwnPages, (request, response) => {
    sessions.delete(tokenOf(request));
    response.clearCookie(COOKIE, COOKIE_OPTIONS).redirect(303, '/');
  });

  return router;
}

function tokenOf(request: Request): string {
  return new RegExp(`(?:^|; )${COOKIE}=(\\w+)`).exec(request.headers.cookie ?? '')?.[1] ?? '';
}

/** Browsers say where a form was sent from, and a page cannot make them lie. */
const fromOwnPages: RequestHandler = (request, response, next) => {
  const { origin, host, 'sec-fetch-site': site } = request.headers;
  if (site ? site === 'same-origin' : !origin || URL.parse(origin)?.host === host) return next();
  response.status(403).render('message', { title: 'Not allowed', text: 'This form was sent from another site.' });
};

/** Anything but a path on this site would let a link to the login page lead elsewhere. */
function localPath(target: unknown): string {
  return typeof target === 'string' && /^\/(?![/\\])[!-~]*$/.test(target) ? target : '/';
}
