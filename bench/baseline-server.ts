// The bare handler that appsearch is measured against: it runs the statements that it is sent, and returns their rows.
// It takes SQL from its caller, so it listens on loopback only, and under a path that only that caller knows.
import { randomUUID } from 'node:crypto';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import pg from 'pg';

const pool = new pg.Pool({ connectionString: process.env.DATABASE_URL, options: '-c jit=off', idleTimeoutMillis: 0 });
const path = `/${randomUUID()}`;

const server = createServer(async (request, response) => {
  try {
    if (request.url !== path) throw new Error('Unknown path');
    const results = [];
    for (const statement of (await json(request)) as string[]) results.push((await pool.query(statement)).rows);
    response.setHeader('content-type', 'application/json').end(JSON.stringify(results));
  } catch (error) {
    response.writeHead(500).end(String(error));
  }
});
server.listen(0, '127.0.0.1', () => console.log(`http://127.0.0.1:${(server.address() as AddressInfo).port}${path}`));
