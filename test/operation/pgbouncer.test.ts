import { beforeAll, describe, expect, it } from 'vitest';
import { createDatabase } from '../support/database.js';
import { findProgram } from '../support/programs.js';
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
import { createBouncer } from './servers.js';

const program = findProgram('pgbouncer');
const patient = { timeout: 60_000, queueTimeout: 60_000, connectTimeout: 60_000 };

describe.skipIf(!program)('behind PgBouncer in transaction mode, with one server connection for all', () => {
  let direct: string;
  let bounced: string;
  beforeAll(async () => {
    ({ url: direct } = await createDatabase(`${carsSql}
      CREATE VIEW tenant AS SELECT current_setting('app.tenant', true) AS name;
      CREATE TABLE numbers AS SELECT generate_series(1, 2500) AS id;`));
    bounced = await createBouncer(program!, direct, 1);
  });

  it("gives every user's search its own settings, and leaves none behind", async () => {
    const state = () =>
      ask(bounced, "SELECT pg_backend_pid(), name, setting FROM pg_settings WHERE name <> 'application_name'");
    const before = await state();
    const host = await hostWith({
      db: poolFor(bounced),
      registry: registryOf({ tenant: {} }),
      limits: patient,
      getDatabaseIdentity: ({ user }: any) => ({ settings: { 'app.tenant': user.id } }),
    });
    const users = Array.from({ length: 30 }, (_, index) => `tenant ${index}`);
    const replies = await Promise.all(users.map((user) => host.search({ model: 'tenant' }, { user })));
    expect(replies.map(({ body }) => body.rows[0].values.name)).toEqual(users);
    expect(await state()).toEqual(before);
    expect(await ask(bounced, 'SELECT name FROM tenant')).toEqual([{ name: '' }]);
  });

  it('exports in several batches while others search', async () => {
    const host = await hostWith({
      db: poolFor(bounced),
      registry: registryOf({ numbers: {}, cars: {} }),
      limits: patient,
    });
    const [exported, searched] = await Promise.all([host.get('/?model=numbers&format=json'), host.search(newerCars)]);
    expect(exported.body).toEqual(Array.from({ length: 2500 }, (_, index) => ({ id: index + 1 })));
    expect(searched.ids).toEqual(['2', '3']);
  });

  it('keeps to the time limit', async () => {
    const host = await hostWith({ db: poolFor(bounced), limits: { timeout: 1500 } });
    await lockTable(direct, 'cars');
    expectFailure(await host.search(newerCars), 504, 'timeout', /too long/);
    await untilBlocked(direct, 0);
    expect((await host.search({ model: 'makes' })).ids).toEqual(['1', '2']);
  });

  it('cancels the search of a client that has gone, and not the statement that comes next', async () => {
    const db = poolFor(bounced);
    const host = await hostWith({ db, limits: patient });
    await lockTable(direct, 'cars');
    for (let round = 0; round < 3; round++) {
      const leaving = new AbortController();
      host.search(newerCars, { signal: leaving.signal }).catch(() => {});
      await untilBlocked(direct, 1);
      const next = ask(bounced, 'SELECT true AS finished FROM pg_sleep(0.3)');
      leaving.abort();
      await untilBlocked(direct, 0);
      expect(await next).toEqual([{ finished: true }]);
    }
    await untilIdle(db);
  });
});
