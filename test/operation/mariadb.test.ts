import { once } from 'node:events';
import http from 'node:http';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { connectMariadb, createMariadb, hasMariadb, isMysql, numbers } from '../support/mariadb.js';
import { expectFailure, hostWith, newerCars, registryOf, untilIdle } from './rig.js';

describe.skipIf(!hasMariadb)('faults on MariaDB', () => {
  let url: string;
  let admin;
  beforeAll(async () => {
    ({ url, db: admin } = await createMariadb(`
      CREATE TABLE makes (id int PRIMARY KEY, name text, country text);
      CREATE TABLE cars (id int PRIMARY KEY, year int);
      INSERT INTO makes VALUES (1, 'Saab', 'SE'); INSERT INTO cars VALUES (1, 1990), (2, 1995), (3, 2005);
      CREATE TABLE trips (id int PRIMARY KEY, log text) SELECT seq AS id, repeat(LEFT(SHA2(seq, 256), 32), 30) AS log FROM ${numbers(1, 40000)}`));
  });

  async function running(limits = {}, pool = {}) {
    const db = connectMariadb(url, { pool });
    const host = await hostWith({ db, registry: registryOf({ cars: {}, makes: {}, trips: {} }), limits });
    const expectRecovery = async (): Promise<void> => {
      await untilIdle(db);
      expect((await host.search(newerCars)).ids).toEqual(['2', '3']);
    };
    return { host, expectRecovery };
  }
  async function lockCars(): Promise<() => Promise<unknown>> {
    const locker = connectMariadb(url, { pool: { min: 1, max: 1 } });
    await locker.raw('LOCK TABLES cars WRITE');
    onTestFinished(() => locker.destroy());
    return () => locker.raw('UNLOCK TABLES');
  }
  const processes = (state: string): Promise<number[]> =>
    admin('information_schema.processlist').whereRaw('db = database() AND state LIKE ?', state).pluck('ID');
  const untilBlocked = (count: number) => expect.poll(() => processes('Waiting%lock')).toHaveLength(count);

  it('a locked table ends the search at the time limit', async () => {
    const { host, expectRecovery } = await running({ timeout: 1500 });
    const unlock = await lockCars();
    expectFailure(await host.search(newerCars), 504, 'timeout', /Narrow it/);
    await untilBlocked(0);
    await unlock();
    await expectRecovery();
  });

  it('a client that goes away has its statement cancelled, though the pool has no connection to spare', async () => {
    const { host, expectRecovery } = await running({ timeout: 60_000 }, { max: 1 });
    const unlock = await lockCars();
    const leaving = new AbortController();
    host.search(newerCars, { signal: leaving.signal }).catch(() => {});
    await untilBlocked(1);
    leaving.abort();
    await untilBlocked(0);
    await unlock();
    await expectRecovery();
  });

  it('a killed connection fails the search that was running, and no other', async () => {
    const { host, expectRecovery } = await running();
    const unlock = await lockCars();
    const reply = host.search(newerCars);
    await untilBlocked(1);
    await admin.raw('KILL ?', await processes('Waiting%lock'));
    expectFailure(await reply, 503, 'unavailable', /not available/);
    await unlock();
    await expectRecovery();
  });

  it('a dropped column fails one search', async () => {
    const { host } = await running();
    await admin.raw('ALTER TABLE makes DROP country');
    expectFailure(await host.search({ model: 'makes' }), 503, 'unavailable', /has changed/);
    expect((await host.search({ model: 'makes' })).body.rows[0].values).toEqual({ id: 1, name: 'Saab' });
  });

  it('an export whose client stalls gives its connection back, and ends its statement', async () => {
    const { host, expectRecovery } = await running({ exportStall: 1500 });
    const [response] = await once(http.get(`${host.origin}/?model=trips&format=csv`), 'response');
    onTestFinished(() => response.destroy());
    expect(response.on('error', () => {}).statusCode).toBe(200);
    await expectRecovery();
    await expect.poll(() => processes(isMysql ? 'Sending to client' : 'Writing to net')).toEqual([]);
  });

  it('getDatabaseIdentity is refused at start-up, not ignored', async () => {
    const opening = hostWith({ db: admin, getDatabaseIdentity: () => ({ role: 'clerk' }) });
    await expect(opening).rejects.toThrow('cannot use getDatabaseIdentity');
  });
});
