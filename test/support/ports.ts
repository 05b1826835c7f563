import { once } from 'node:events';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import { atEndOfFile } from './cleanup.js';

export { freePort } from '../../src/engines/postgres/embedded/postmaster.js';

/** Serves an application on a free loopback port until the test file ends. Returns its origin. */
export async function listen(app: http.RequestListener): Promise<string> {
  const server = http.createServer(app).listen(0, '127.0.0.1');
  await once(server, 'listening');
  atEndOfFile(() => {
    server.close();
    server.closeAllConnections();
  });
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}
