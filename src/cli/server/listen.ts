import { once } from 'node:events';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Express } from 'express';
import { ConfigurationError } from '../../schema/errors.js';
import type { ServerOptions } from './options.js';

/** How long running requests get to finish. Kubernetes waits 30 seconds before it kills. */
const GRACE_MS = 25_000;

/** Serves until SIGINT, SIGTERM or SIGHUP, and resolves once the requests then running have finished. */
export async function serveUntilStopped(
  app: Express,
  { host, port }: ServerOptions,
  announce: (url: string) => void,
): Promise<void> {
  const server = serverFor(app).listen(port, host.replace(/^\[|\]$/g, ''));
  await once(server, 'listening').catch((cause: NodeJS.ErrnoException) => {
    throw new ConfigurationError(`Cannot listen on ${host}, port ${port}: ${explain(cause)}`, { cause });
  });
  const stopped = stopSignal();
  announce(urlOf(server.address() as AddressInfo));
  await stopped;

  // close() ends only the connections that are idle at that moment. The others would linger for their keep-alive time.
  const sweep = setInterval(() => server.closeIdleConnections(), 50);
  const deadline = setTimeout(() => server.closeAllConnections(), GRACE_MS);
  await once(server.close(), 'close');
  clearInterval(sweep);
  clearTimeout(deadline);
}

/**
 * Express replaces the prototype of every request and response, after which V8 is slow to read their properties.
 * These are made with that prototype to begin with.
 */
function serverFor(app: Express): http.Server {
  class IncomingMessage extends http.IncomingMessage {}
  class ServerResponse<Request extends http.IncomingMessage> extends http.ServerResponse<Request> {}
  app.request = Object.setPrototypeOf(IncomingMessage.prototype, app.request);
  app.response = Object.setPrototypeOf(ServerResponse.prototype, app.response);
  return http.createServer({ IncomingMessage, ServerResponse }, app);
}

/** The handlers stay: under npm one Ctrl-C arrives twice, from the terminal and from npm. */
function stopSignal(): Promise<unknown> {
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, resolve);
  });
}

function explain({ code, message }: NodeJS.ErrnoException): string {
  if (code === 'EADDRINUSE') return 'the port is in use. Choose another with --port.';
  if (code === 'EACCES') return 'this user may not use the port. Choose one above 1023 with --port.';
  return code === 'EADDRNOTAVAIL' || code === 'ENOTFOUND' ? 'that is not an address of this machine.' : message;
}

function urlOf({ address, family, port }: AddressInfo): string {
  return `http://${family === 'IPv6' ? `[${address}]` : address}:${port}/`;
}
