import { createHash, timingSafeEqual } from 'node:crypto';
import { isIPv4 } from 'node:net';
import type { RequestHandler } from 'express';

export function isLoopback(host: string): boolean {
  return /^(localhost|::1|\[::1\])$/i.test(host) || (isIPv4(host) && host.startsWith('127.'));
}

/** A page on any site can reach a loopback server by pointing its own name at 127.0.0.1. That name shows in `Host`. */
export function requireKnownHost(allowed: readonly string[]): RequestHandler {
  const names = new Set(allowed.map(nameOf));
  return (request, response, next) => {
    const name = nameOf(request.headers.host ?? '');
    if (isLoopback(name) || name.endsWith('.localhost') || names.has(name)) return next();
    response
      .status(403)
      .type('text')
      .send('This server does not answer to that host name. Add it with --allow-host.\n');
  };
}

/** HTTP Basic authentication, under any user name. */
export function requirePassword(password: string): RequestHandler {
  const digest = (text: string): Buffer => createHash('sha256').update(text.normalize()).digest();
  const expected = digest(password);
  return (request, response, next) => {
    const encoded = /^Basic +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1] ?? '';
    const given = /^[^:]*:(.*)$/s.exec(Buffer.from(encoded, 'base64').toString())?.[1] ?? '';
    if (timingSafeEqual(digest(given), expected)) return next();
    response.set('WWW-Authenticate', 'Basic realm="appsearch", charset="UTF-8"');
    response.status(401).type('text').send('This server needs its password.\n');
  };
}

function nameOf(host: string): string {
  return host.replace(/:\d+$/, '').toLowerCase();
}
