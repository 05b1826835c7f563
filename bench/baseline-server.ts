// The bare handler that appsearch is measured against: it runs the statements that it is sent, and returns their rows.
// It takes SQL from its caller, so it listens on loopback only, and under a path that only that caller knows.
import { randomUUID } from 'node:crypto';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import mysql from 'mysql2/promise';
import pg from 'pg';

function connect(url: string): (statement: string) => Promise<unknown> {
  if (url.startsWith('mysql')) {
    const pool = mysql.createPool(url);
    return async (statement) => (await pool.query(statement))[0];
  }
  const pool = new pg.Pool({ connectionString: url, options: '-c jit=off', idleTimeoutMillis: 0 });
  return async (statement) => (await pool.query(statement)).rows;
}

const rowsOf = connect(process.env.DATABASE_URL ?? '');
const path = `/${randomUUID()}`;

const server = createServer(async (request, response) => {
  try {
    if (request.url !== path) throw new Error('Unknown path');
    const results = [];
    for (const statement of (await json(request)) as string[]) results.push(await rowsOf(statement));
    response.setHeader('content-type', 'application/json').end(JSON.stringify(results));
  } catch (error) {
    response.writeHead(500).end(String(error));
  }
});
server.listen(0, '127.0.0.1', () => console.log(`http://127.0.0.1:${(server.address() as AddressInfo).port}${path}`));
