import { describe, expect, it, vi } from 'vitest';
import { openSearch, type SearchReport } from '../../src/index.js';
import { createRequestContext } from '../../src/service/request-context.js';
import { openService } from '../../src/service/service.js';
import { sql } from '../../src/sql/fragment.js';
import { createDatabase } from '../support/database.js';
import {
  ask,
  carsSql,
  expectFailure,
  hostWith,
  lockTable,
  newerCars,
  poolFor,
  registryOf,
  untilBlocked,
  untilIdle,
} from './rig.js';

const { url } = await createDatabase(`${carsSql}
  CREATE SEQUENCE visits;
  CREATE VIEW writing AS SELECT nextval('visits') AS id;`);
const registry = registryOf({ cars: {}, makes: {} });
const patient = { timeout: 60_000, queueTimeout: 60_000, connectTimeout: 60_000 };
const times = <T>(count: number, make: () => T): T[] => Array.from({ length: count }, make);

describe('the share of the pool', () => {
  it('lets 16 clients queue for a pool of 10, and leaves the host its connections', async () => {
    const db = poolFor(url);
    const host = await hostWith({ db, limits: patient });
    const unlock = await lockTable(url, 'cars');
    const replies = times(16, () => host.search(newerCars));
    await untilBlocked(url, 6);
    expect(await db('makes').orderBy('id').pluck('name')).toEqual(['Saab', 'Volvo']);
    await untilBlocked(url, 6);
    await unlock();
    expect((await Promise.all(replies)).map(({ ids }) => ids)).toEqual(times(16, () => ['2', '3']));
    await untilIdle(db, url);
  });

  it('refuses at once when the queue is full, also across two routers on one pool', async () => {
    const db = poolFor(url);
    const limits = { ...patient, searches: 1, queue: 1 };
    const [one, other] = [await hostWith({ db, limits }), await hostWith({ db, limits })];
    const unlock = await lockTable(url, 'cars');
    const running = one.search(newerCars);
    await untilBlocked(url, 1);
    const later = times(2, () => other.search({ model: 'makes' }));
    expectFailure(await Promise.race(later), 503, 'unavailable', /Too many searches/);
    await unlock();
    expect((await Promise.all([running, ...later])).map(({ status }) => status).sort()).toEqual([200, 200, 503]);
  });

  it('refuses a search that has queued too long, and loses no place by it', async () => {
    const db = poolFor(url);
    const host = await hostWith({ db, limits: { ...patient, searches: 1, queueTimeout: 50 } });
    const unlock = await lockTable(url, 'cars');
    const running = host.search(newerCars);
    await untilBlocked(url, 1);
    expectFailure(await host.search({ model: 'makes' }), 503, 'unavailable', /Too many searches/);
    await unlock();
    await running;
    await untilIdle(db, url);
    expect((await host.search(newerCars)).ids).toEqual(['2', '3']);
  });

  it('gives exports a smaller share of their own, and a longer limit', async () => {
    const db = poolFor(url);
    const host = await hostWith({ db, limits: { ...patient, timeout: 1500 } });
    const unlock = await lockTable(url, 'cars');
    const exports = times(3, () => host.get('/?model=cars&format=json'));
    await untilBlocked(url, 2);
    expectFailure(await host.search(newerCars), 504, 'timeout', /too long/);
    await untilBlocked(url, 2);
    await unlock();
    expect((await Promise.all(exports)).map(({ body }) => body.length)).toEqual([3, 3, 3]);
  });

  it('waits only so long where the host holds every connection', async () => {
    const db = poolFor(url, { max: 1 });
    const host = await hostWith({ db, limits: { connectTimeout: 1000 } });
    const transaction = await db.transaction();
    expectFailure(await host.search(newerCars), 503, 'unavailable', /not available/);
    await transaction.rollback();
    await untilIdle(db, url);
    expect((await host.search(newerCars)).ids).toEqual(['2', '3']);
  });

  it('runs hooks that use the pool themselves on a pool of one', async () => {
    const db = poolFor(url, { max: 1 });
    const cars = {
      displayFields: ['maker'],
      maker: async (car) => (await db('makes').where('id', car.make_id).first()).name,
      getQueryset: async (builder) => builder.whereIn('make_id', await db('makes').where('id', 1).pluck('id')),
    };
    const host = await hostWith({ db, registry: registryOf({ cars }) });
    expect((await host.search({ model: 'cars' })).body.rows).toMatchObject([{ id: '1', values: { maker: 'Saab' } }]);
  });
});

describe('the time limit', () => {
  it('holds for a search as a whole, not for each statement', async () => {
    const db = poolFor(url);
    const ctx = await createRequestContext(await openService({ db, registry, limits: { timeout: 500 } }), {});
    const reading = ctx.read('search', async (session) => {
      for (let step = 0; step < 50; step++) await session.rows(sql`SELECT pg_sleep(0.1)`);
    });
    await expect(reading).rejects.toMatchObject({ errors: [{ code: 'timeout' }] });
    await untilIdle(db, url);
  });

  it('keeps work that outlives it away from the connection', async () => {
    const db = poolFor(url);
    const ctx = await createRequestContext(await openService({ db, registry, limits: { timeout: 50 } }), {});
    let kept;
    const reading = ctx.read('search', (session) => {
      kept = session;
      return new Promise(() => {});
    });
    await expect(reading).rejects.toMatchObject({ errors: [{ code: 'timeout' }] });
    await untilIdle(db, url);
    await expect(kept.rows(sql`SELECT 1`)).rejects.toMatchObject({ errors: [{ code: 'timeout' }] });
  });
});

describe('a client that goes away', () => {
  it('has its statement cancelled, though the pool has no connection to spare', async () => {
    const db = poolFor(url, { max: 1 });
    const host = await hostWith({ db, limits: patient });
    const [before] = (await db.raw('SELECT pg_backend_pid()')).rows;
    await lockTable(url, 'cars');
    const leaving = new AbortController();
    const reply = host.search(newerCars, { signal: leaving.signal }).catch(() => 'left');
    await untilBlocked(url, 1);
    leaving.abort();
    await untilBlocked(url, 0);
    expect(await reply).toBe('left');
    // The next user gets another connection, which a late cancellation cannot hit.
    expect((await db.raw('SELECT pg_backend_pid()')).rows).not.toEqual([before]);
    expect((await host.search({ model: 'makes' })).ids).toEqual(['1', '2']);
    expect(host.errors).toEqual([]);
  });

  it('gives up its place in the queue, and runs nothing', async () => {
    const db = poolFor(url);
    const service = await openService({ db, registry, limits: { ...patient, searches: 1, queue: 1 } });
    const read = async (work, signal?) => (await createRequestContext(service, {}, signal)).read('search', work);
    const unlock = await lockTable(url, 'cars');
    const first = read((session) => session.rows(sql`SELECT count(*) FROM cars`));
    await untilBlocked(url, 1);
    const work = vi.fn();
    await expect(read(work, AbortSignal.timeout(20))).rejects.toThrow(/nobody waits/);
    const third = read(async () => 'admitted');
    await unlock();
    expect(await Promise.all([first, third])).toEqual([[['3']], 'admitted']);
    expect(work).not.toHaveBeenCalled();
  });
});

describe('the limits of a query', () => {
  const condition = { field: 'year', op: 'eq', value: 1 };
  const nested = (depth: number) => (depth === 0 ? condition : { not: nested(depth - 1) });

  it.each([
    ['conditions', (size) => ({ where: { or: times(size, () => condition) } }), 200],
    ['levels', (size) => ({ where: nested(size) }), 20],
    ['list values', (size) => ({ where: { field: 'year', op: 'in', value: times(size, () => 1) } }), 10_000],
    ['characters', (size) => ({ where: { field: 'nickname', op: 'eq', value: 'x'.repeat(size) } }), 1000],
    ['keywords', (size) => ({ q: [...Array(size).keys()].join(' ') }), 32],
    ['rows', (size) => ({ limit: size }), 1000],
  ])('refuse too many %s before any SQL', async (_name, queryOf, most) => {
    const db = poolFor(url);
    const host = await hostWith({ db });
    const statements = vi.fn();
    db.on('query', statements);
    expectFailure(await host.search({ model: 'cars', ...queryOf(most + 1) }), 400, 'too_large', /at most/);
    expect(statements).not.toHaveBeenCalled();
    expect((await host.search({ model: 'cars', ...queryOf(most) })).status).toBe(200);
    expect(statements).toHaveBeenCalled();
  });

  it('refuse a body over a megabyte', async () => {
    const host = await hostWith({ db: poolFor(url) });
    expectFailure(await host.search({ model: 'cars', q: 'x'.repeat(1024 * 1024) }), 413, 'too_large', /./);
  });

  it('call a statement with more bindings than the protocol has too large', async () => {
    const cars = { getQueryset: (builder, { user }) => builder.whereIn('id', [...Array(Number(user.id)).keys()]) };
    const host = await hostWith({ db: poolFor(url), registry: registryOf({ cars }), limits: patient });
    expectFailure(await host.search({ model: 'cars' }, { user: '65536' }), 400, 'too_large', /too large/);
    expect((await host.search({ model: 'cars' }, { user: '65535' })).ids).toEqual(['1', '2', '3']);
  });
});

describe('a search', () => {
  it('waits for two statements, also under an identity', async () => {
    const db = poolFor(url);
    const host = await hostWith({ db, getDatabaseIdentity: () => ({ settings: { 'app.tenant': 1 } }) });
    await host.search(newerCars);
    const verbs: string[] = [];
    db.on('query', ({ sql: text }) => verbs.push(text.split(' ')[0]));
    expect((await host.search(newerCars)).ids).toEqual(['2', '3']);
    expect(verbs).toEqual(['BEGIN', 'SELECT']);
  });

  it('cannot write', async () => {
    const host = await hostWith({ db: poolFor(url), registry: registryOf({ writing: {} }) });
    expectFailure(await host.search({ model: 'writing' }), 500, 'internal', /could not run/);
    expect(await ask(url, 'SELECT is_called FROM visits')).toEqual([{ is_called: false }]);
  });

  it("is refused a host's transaction, which it would end", async () => {
    await poolFor(url).transaction(async (db) => {
      await expect(openSearch({ db, registry })).rejects.toThrow(/not a transaction/);
    });
  });

  it('reports its timings and its outcome to onSearch', async () => {
    const reports: [SearchReport, unknown][] = [];
    const onSearch = (report, { user }) => reports.push([report, user]);
    const host = await hostWith({ db: poolFor(url), onSearch, limits: { timeout: 1500 } });
    await host.search(newerCars, { user: 'ada' });
    await host.get('/?model=makes&format=csv');
    await lockTable(url, 'cars');
    await host.search(newerCars);
    const timings = { milliseconds: expect.any(Number), waited: expect.any(Number), server: 'primary' };
    const cars = { ...timings, model: 'cars', purpose: 'search', summary: 'where Year > 1990' };
    expect(reports).toEqual([
      [cars, { id: 'ada' }],
      [{ ...timings, model: 'makes', purpose: 'export', summary: expect.any(String) }, undefined],
      [{ ...cars, error: 'timeout' }, undefined],
    ]);
    expect(reports[2][0].milliseconds - reports[2][0].waited).toBeGreaterThan(1400);
  });

  it('is not failed by an onSearch that throws', async () => {
    const warning = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
    const host = await hostWith({ db: poolFor(url), onSearch: () => Promise.reject(new Error('disk full')) });
    expect((await host.search(newerCars)).ids).toEqual(['2', '3']);
    expect(warning).toHaveBeenCalledWith('onSearch failed: Error: disk full', 'AppsearchWarning');
    warning.mockRestore();
  });
});
