import { once } from 'node:events';
import http from 'node:http';
import knex from 'knex';
import pg from 'pg';
import { describe, expect, it, onTestFinished } from 'vitest';
import { createDatabase } from '../support/database.js';
import {
  ask,
  carsSql,
  expectFailure,
  expectNoInternals,
  type Host,
  hostWith,
  lockTable,
  nameOf,
  newerCars,
  poolFor,
  registryOf,
  untilBlocked,
  untilIdle,
} from './rig.js';
import { createNetwork, createServer } from './servers.js';

// An unheard error event or rejection anywhere in this file fails the run.
const { url } = await createDatabase(`${carsSql}
  CREATE TABLE trips AS SELECT id, repeat(md5(id::text), 30) AS log FROM generate_series(1, 60000) id;
  ALTER TABLE trips ADD PRIMARY KEY (id);`);
const registry = registryOf({ cars: {}, trips: {} });

const kill = (name: string) =>
  ask(url, 'SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity WHERE application_name = $1', [name]);

async function expectRecovery(host: Host, db, address = url): Promise<void> {
  expect((await host.search(newerCars)).ids).toEqual(['2', '3']);
  await untilIdle(db, address);
}

describe('a locked table', () => {
  it('ends the search at the time limit, with advice in the API and on the page', async () => {
    const db = poolFor(url);
    const host = await hostWith({ db, registry, limits: { timeout: 1500 } });
    const unlock = await lockTable(url, 'cars');
    const [reply, page] = await Promise.all([host.search(newerCars), host.get('/?model=cars&q=bug')]);
    expectFailure(reply, 504, 'timeout', /Narrow it/);
    expect(page).toMatchObject({ status: 504, text: expect.stringContaining('Narrow it') });
    expectNoInternals(page.text);
    await untilBlocked(url, 0);
    await unlock();
    await expectRecovery(host, db);
  });

  it('is reported in the page’s own words', async () => {
    const messages = { 'fault.timeout': 'Zu langsam.', 'warning.slowModel': 'Übersprungen.' };
    const host = await hostWith({ db: poolFor(url), registry, messages, limits: { timeout: 1500, modelBudget: 500 } });
    await lockTable(url, 'cars');
    expect((await host.get('/?model=cars&q=bug')).text).toContain('Zu langsam.');
    expect((await host.get('/?q=bug')).text).toContain('Übersprungen.');
  });

  it('holds up saved searches within the share of the pool, until the time limit', async () => {
    const saved = await createDatabase(carsSql);
    await saved.db.migrate.latest({ directory: 'migrations' });
    const db = poolFor(saved.url);
    const host = await hostWith({ db, savedSearches: true, limits: { timeout: 3000, searches: 1, queue: 1 } });
    const unlock = await lockTable(saved.url, 'appsearch_saved_searches');
    const first = host.get('/api/saved');
    await untilBlocked(saved.url, 1);
    const others = [host.get('/api/saved'), host.get('/api/saved')];
    expectFailure(await Promise.race(others), 503, 'unavailable', /Too many searches/);
    expectFailure(await first, 503, 'unavailable', /Saved searches/);
    await Promise.all(others);
    await untilBlocked(saved.url, 0);
    await unlock();
    expect((await host.get('/api/saved')).status).toBe(200);
  });

  it('leaves no setting on the connection, and nor does a search that succeeds', async () => {
    const db = poolFor(url, { max: 1 });
    await db.raw("SET DateStyle = 'German'; SET statement_timeout = '1h'");
    const state = async () => (await db.raw('SELECT pg_backend_pid(), name, setting FROM pg_settings')).rows;
    const before = await state();
    const host = await hostWith({ db, registry });
    await host.search({ ...newerCars, limit: 1 });
    await host.get('/?model=cars&format=csv');
    await db.raw("SET lock_timeout = '50ms'");
    await lockTable(url, 'cars');
    expectFailure(await host.search(newerCars), 504, 'timeout', /too long/);
    await db.raw('RESET lock_timeout');
    expect(await state()).toEqual(before);
  });
});

describe('killed connections', () => {
  it('fail the search that was running, and no other', async () => {
    const db = poolFor(url);
    const host = await hostWith({ db, registry });
    const unlock = await lockTable(url, 'cars');
    const reply = host.search(newerCars);
    await untilBlocked(url, 1);
    await kill(nameOf(db));
    expectFailure(await reply, 503, 'unavailable', /not available/);
    await unlock();
    await expectRecovery(host, db);
  });

  it('fail no search if they were idle', async () => {
    const db = poolFor(url);
    const host = await hostWith({ db, registry });
    await Promise.all([1, 2, 3].map(() => db.raw('SELECT pg_sleep(0.05)')));
    expect((await kill(nameOf(db))).length).toBeGreaterThan(0);
    await expectRecovery(host, db);
  });

  it('fail no search if the pool has not noticed', async () => {
    const network = await createNetwork(url);
    const db = poolFor(network.url, { max: 4 });
    const host = await hostWith({ db, registry });
    const held = await Promise.all([1, 2, 3, 4].map(() => db.transaction()));
    await Promise.all(held.map((transaction) => transaction.rollback()));
    network.recover();
    await expectRecovery(host, db);
  });

  it("do not end a process that gave Knex the driver's own pool", async () => {
    const pool = new pg.Pool({ connectionString: url, application_name: 'native pool' }).on('error', () => {});
    onTestFinished(() => pool.end());
    const host = await hostWith({ db: knex({ client: 'pg', connectionPool: pool }), registry });
    const unlock = await lockTable(url, 'cars');
    const reply = host.search(newerCars);
    await untilBlocked(url, 1);
    await kill('native pool');
    expectFailure(await reply, 503, 'unavailable', /not available/);
    await unlock();
    expect((await host.search(newerCars)).ids).toEqual(['2', '3']);
  });
});

describe('a database', () => {
  it('that stops fails searches until it is back, and not one after', async () => {
    const server = await createServer(carsSql);
    const db = poolFor(server.url, { min: 2 });
    const host = await hostWith({ db });
    await lockTable(server.url, 'cars');
    const running = host.search(newerCars);
    await untilBlocked(server.url, 1);
    await server.stop();
    expectFailure(await running, 503, 'unavailable', /not available/);
    for (const reply of await Promise.all(Array.from({ length: 20 }, () => host.search(newerCars)))) {
      expectFailure(reply, 503, 'unavailable', /not available/);
    }
    const page = await host.get('/?model=cars&q=bug');
    expect(page).toMatchObject({ status: 503, text: expect.stringContaining('not available') });
    expectNoInternals(page.text);
    await server.start();
    await expectRecovery(host, db, server.url);
  });

  it('that falls silent in the middle of a search does not hold it beyond the limit', async () => {
    const network = await createNetwork(url);
    const db = poolFor(network.url);
    const host = await hostWith({ db, registry, limits: { timeout: 3000 } });
    const unlock = await lockTable(url, 'cars');
    const reply = host.search(newerCars);
    await untilBlocked(url, 1);
    network.fallSilent();
    await unlock();
    expectFailure(await reply, 504, 'timeout', /too long/);
    await untilIdle(db, url);
    network.recover();
    await expectRecovery(host, db);
  });

  it('that is silent from the start is unavailable', async () => {
    const network = await createNetwork(url);
    const db = poolFor(network.url, { createTimeoutMillis: 3000 });
    const host = await hostWith({ db, registry, limits: { connectTimeout: 1500 } });
    await untilIdle(db);
    network.fallSilent();
    // One finds the idle connection, and the other has to make one.
    for (const reply of await Promise.all([host.search(newerCars), host.search(newerCars)])) {
      expectFailure(reply, 503, 'unavailable', /not available/);
    }
    await untilIdle(db, url);
    network.recover();
    await expectRecovery(host, db);
  });
});

describe('an export', () => {
  /** Its 58 MB are more than the sockets' buffers hold, so the server has to wait for the reader. */
  async function startExport(host: Host): Promise<http.IncomingMessage> {
    const [response] = await once(http.get(`${host.origin}/?model=trips&format=csv`), 'response');
    onTestFinished(() => response.destroy());
    expect(response.statusCode).toBe(200);
    return response.on('error', () => {});
  }
  const isComplete = (response: http.IncomingMessage): Promise<boolean> =>
    new Promise((resolve) => response.on('close', () => resolve(response.complete)).resume());

  it('whose client stalls gives its connection back, and is cut off', async () => {
    const db = poolFor(url);
    const host = await hostWith({ db, registry, limits: { exportStall: 1500 } });
    const response = await startExport(host);
    await untilIdle(db, url);
    expect(await isComplete(response)).toBe(false);
    await expectRecovery(host, db);
  });

  it('whose client vanishes gives its connection back', async () => {
    const db = poolFor(url);
    const host = await hostWith({ db, registry, limits: { exportStall: 600_000 } });
    const response = await startExport(host);
    expect(db.client.pool.numUsed()).toBe(1);
    response.destroy();
    await expectRecovery(host, db);
    expect(host.errors).toEqual([]);
  });

  it('whose connection is killed cannot be taken for complete', async () => {
    const db = poolFor(url);
    const host = await hostWith({ db, registry });
    const response = await startExport(host);
    await kill(nameOf(db));
    expect(await isComplete(response)).toBe(false);
    await expectRecovery(host, db);
  });
});

describe('a hook that throws', () => {
  const breaking = (fine: unknown) => {
    return (...given: any[]) => {
      if (given.at(-1).user?.id === 'unlucky') throw new Error('SELECT the secret');
      return fine;
    };
  };
  const rejecting = (fine: unknown) => {
    return async (...given: any[]) => breaking(fine)(...given);
  };

  it.each([
    ['hasPermission', { hasPermission: rejecting(true) }, {}],
    ['hasFieldPermission', { hasFieldPermission: breaking(true) }, {}],
    ['getQueryset', { getQueryset: rejecting(undefined) }, {}],
    ['getSelectRelatedFields', { getSelectRelatedFields: breaking([]), getAbsoluteUrl: () => '/' }, {}],
    ['getAbsoluteUrl', { getAbsoluteUrl: breaking('/') }, {}],
    ['getObjectData', { getObjectData: rejecting({}) }, {}],
    ['a display method', { displayFields: ['age'], age: rejecting(1) }, {}],
    ['getDatabaseIdentity', {}, { getDatabaseIdentity: rejecting(undefined) }],
  ])('is a 500 that tells only the developer why: %s', async (_name, cars, options) => {
    const db = poolFor(url);
    const host = await hostWith({ db, registry: registryOf({ cars }), ...options });
    expectFailure(await host.search(newerCars, { user: 'unlucky' }), 500, 'internal', /went wrong/);
    for (const path of ['/?model=cars&q=bug', '/?model=cars&format=csv']) {
      const reply = await host.get(path, 'unlucky');
      expect(reply.status).toBe(500);
      expectNoInternals(reply.text);
    }
    expect(new Set(host.errors.map(({ message }) => message))).toEqual(new Set(['SELECT the secret']));
    await expectRecovery(host, db);
  });

  it('is a 500 too where it writes SQL that the database rejects', async () => {
    const db = poolFor(url);
    const cars = { getQueryset: (builder, { user }) => user && builder.where('no_such_column', 1) };
    const host = await hostWith({ db, registry: registryOf({ cars }) });
    expectFailure(await host.search(newerCars, { user: 'ada' }), 500, 'internal', /could not run/);
    expect(host.errors[0].cause.message).toContain('no_such_column');
    await expectRecovery(host, db);
  });
});
