import express from 'express';
import knex, { type Knex } from 'knex';
import pg from 'pg';
import { expect, onTestFinished } from 'vitest';
import { Registry, SearchView } from '../../src/index.js';
import { atEndOfFile } from '../support/cleanup.js';
import { listen } from '../support/ports.js';

export const carsSql = `
  CREATE TABLE makes (id int PRIMARY KEY, name text NOT NULL);
  CREATE TABLE cars (id int PRIMARY KEY, nickname text, year int, make_id int REFERENCES makes);
  INSERT INTO makes VALUES (1, 'Saab'), (2, 'Volvo');
  INSERT INTO cars VALUES (1, 'Bug', 1990, 1), (2, 'Brick', 1995, 2), (3, 'Moose', 2005, 2);`;

/** It finds the cars 2 and 3. */
export const newerCars = { model: 'cars', where: { field: 'year', op: 'gt', value: 1990 } };

export function registryOf(models: Record<string, object>): Registry {
  const registry = new Registry();
  for (const [table, configuration] of Object.entries(models)) registry.register(table, configuration);
  return registry;
}

let pools = 0;

/** A host's Knex instance. Its connections can be told from all others by their application name. */
export function poolFor(url: string, pool: Knex.PoolConfig = {}): Knex {
  const connection = { connectionString: url, application_name: `host ${process.pid} ${++pools}` };
  const db = knex({ client: 'pg', connection, pool: { min: 0, max: 10, ...pool }, log: { warn: () => {} } });
  atEndOfFile(() => db.destroy());
  return db;
}

export function nameOf(db: Knex): string {
  return db.client.config.connection.application_name;
}

export interface Reply {
  readonly status: number;
  readonly headers: Headers;
  readonly text: string;
  readonly body: any;
  readonly ids?: string[];
}

export interface Host {
  readonly origin: string;
  /** What `onError` has heard of. */
  readonly errors: any[];
  search(query: object, options?: { user?: string; signal?: AbortSignal }): Promise<Reply>;
  get(path: string, user?: string): Promise<Reply>;
  send(method: string, path: string, body: unknown, user?: string, signal?: AbortSignal): Promise<Reply>;
}

/** An application that mounts the search at its root. Its user is `{ id }` from a header. */
export async function hostWith(options: Parameters<typeof SearchView.router>[0]): Promise<Host> {
  const errors: unknown[] = [];
  const router = await SearchView.router({
    registry: registryOf({ cars: {}, makes: {} }),
    getUser: (request) => (request.get('x-user') ? { id: request.get('x-user') } : undefined),
    onNotice: () => {},
    onError: (error) => errors.push(error),
    ...options,
  });
  return { ...clientOf(await listen(express().use(router))), errors };
}

export function clientOf(origin: string): Omit<Host, 'errors'> {
  const send: Host['send'] = async (method, path, sent, user = '', signal) => {
    const response = await fetch(origin + path, {
      method,
      headers: { 'content-type': 'application/json', 'x-user': user },
      body: sent === undefined ? undefined : JSON.stringify(sent),
      signal,
    });
    const text = await response.text();
    const body = response.headers.get('content-type')?.includes('json') ? JSON.parse(text) : undefined;
    return { status: response.status, headers: response.headers, text, body, ids: body?.rows?.map(({ id }) => id) };
  };
  return {
    origin,
    send,
    search: (query, { user, signal } = {}) => send('POST', '/api/search', query, user, signal),
    get: (path, user) => send('GET', path, undefined, user),
  };
}

export async function ask(url: string, sql: string, values: unknown[] = []): Promise<any[]> {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query(sql, values)).rows;
  } finally {
    await client.end();
  }
}

/** Makes every search of the table wait, until the returned function is called or the test ends. */
export async function lockTable(url: string, table: string): Promise<() => Promise<void>> {
  const client = new pg.Client(url).on('error', () => {});
  await client.connect();
  await client.query(`BEGIN; LOCK TABLE ${table}`);
  let ending: Promise<void> | undefined;
  const unlock = (): Promise<void> => (ending ??= client.end());
  onTestFinished(unlock);
  return unlock;
}

/** Waits until so many statements in this database wait for a lock. */
export async function untilBlocked(url: string, count: number): Promise<void> {
  const sql = `SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`;
  await expect.poll(async () => (await ask(url, sql)).length).toBe(count);
}

/** Waits until the pool has all its connections back, and the server sees none of them in a transaction. */
export async function untilIdle(db: Knex, url?: string): Promise<void> {
  await expect.poll(() => db.client.pool.numUsed() + db.client.pool.numPendingAcquires()).toBe(0);
  const sql = `SELECT state, query FROM pg_stat_activity WHERE application_name = $1 AND state <> 'idle'`;
  if (url) await expect.poll(() => ask(url, sql, [nameOf(db)])).toEqual([]);
}

export function expectFailure(reply: Reply, status: number, code: string, message: RegExp): void {
  expect({ status: reply.status, body: reply.body }).toEqual({
    status,
    body: { errors: [{ code, path: expect.any(Array), message: expect.stringMatching(message) }] },
  });
  expectNoInternals(reply.text);
  if (status === 503) expect(reply.headers.get('retry-after')).toMatch(/^\d+$/);
}

export function expectNoInternals(text: string): void {
  expect(text).not.toMatch(/SELECT |BEGIN |ECONN|node_modules|\.[jt]s:\d+|127\.0\.0\.1/);
}
