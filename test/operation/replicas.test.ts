import { beforeEach, describe, expect, it } from 'vitest';
import { openSearch, savedSearchesMigration } from '../../src/index.js';
import { serveCli } from '../support/cli.js';
import {
  ask,
  carsSql,
  clientOf,
  type Host,
  hostWith,
  newerCars,
  poolFor,
  registryOf,
  untilBlocked,
  untilIdle,
} from './rig.js';
import { createNetwork, createReplica, createServer } from './servers.js';

const primary = await createServer(`${carsSql}
  CREATE VIEW whereabouts AS SELECT inet_server_port() AS port;
  CREATE FUNCTION gate() RETURNS int LANGUAGE sql AS 'SELECT 1 FROM pg_advisory_xact_lock(1)';
  CREATE VIEW gated AS SELECT gate() AS id, inet_server_port() AS port;`);
const [first, second] = [await createReplica(primary), await createReplica(primary)];
const portOf = ({ url }: { url: string }): number => Number(new URL(url).port);
const registry = registryOf({ cars: {}, whereabouts: {}, gated: {} });

beforeEach(() => Promise.all([first.start(), second.start()]));

async function replicated(options = {}, urls = [first.url, second.url]) {
  const [db, ...replicas] = [primary.url, ...urls].map((url) => poolFor(url));
  return { host: await hostWith({ db, replicas, registry, ...options }), pools: [db, ...replicas] };
}

/** The ports of the servers that answered six searches, by the servers' own word. */
async function answering(host: Pick<Host, 'search'>): Promise<Set<number>> {
  const ports = new Set<number>();
  for (let turn = 0; turn < 6; turn++) {
    const { status, body } = await host.search({ model: 'whereabouts' });
    expect(status).toBe(200);
    ports.add(body.rows[0].values.port);
  }
  return ports;
}

describe('read replicas', () => {
  it('share the searches and the exports, and spare the primary', async () => {
    const servers = new Set<string>();
    const { host } = await replicated({ onSearch: ({ server }) => servers.add(server) });
    expect(await answering(host)).toEqual(new Set([portOf(first), portOf(second)]));
    const [{ port }] = (await host.get('/?model=whereabouts&format=json')).body;
    expect([portOf(first), portOf(second)]).toContain(port);
    expect(servers).toEqual(new Set(['replica 1', 'replica 2']));
  });

  it('find what is written to the primary', async () => {
    const { host } = await replicated();
    await ask(primary.url, "INSERT INTO cars VALUES (4, 'Elk', 1960, 1)");
    await expect.poll(async () => (await host.search({ model: 'cars', q: 'elk' })).ids).toEqual(['4']);
  });

  it('are passed over while dead, with no failed search, and taken back', async () => {
    const { host, pools } = await replicated();
    await answering(host);
    await first.stop();
    expect(await answering(host)).toEqual(new Set([portOf(second)]));
    await second.stop();
    expect(await answering(host)).toEqual(new Set([portOf(primary)]));
    await Promise.all([first.start(), second.start()]);
    await expect.poll(() => answering(host)).toEqual(new Set([portOf(first), portOf(second)]));
    expect(host.errors).toEqual([]);
    for (const pool of pools) await untilIdle(pool);
  });

  it('hand on a search when they die in the middle of it', async () => {
    const { host, pools } = await replicated();
    const gatekeeper = await pools[1].transaction();
    gatekeeper.executionPromise.catch(() => {});
    await gatekeeper.raw('SELECT gate()');
    const reply = host.search({ model: 'gated' });
    await untilBlocked(first.url, 1);
    // Killing the search first keeps the lock from being freed before it.
    await ask(first.url, "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE wait_event_type = 'Lock'");
    expect((await reply).body.rows[0].values).toEqual({ id: 1, port: portOf(second) });
    await gatekeeper.rollback();
  });

  it('are passed over when they fall silent', async () => {
    const network = await createNetwork(first.url);
    const { host } = await replicated({ limits: { connectTimeout: 2000 } }, [network.url, second.url]);
    await answering(host);
    network.fallSilent();
    expect(await answering(host)).toEqual(new Set([portOf(second)]));
    network.recover();
  });

  it('need not be up at start-up', async () => {
    await first.stop();
    expect(await answering((await replicated()).host)).toEqual(new Set([portOf(second)]));
  });

  it('leave saved searches to the primary, so that a lagging one hides none', async () => {
    await savedSearchesMigration.up(poolFor(primary.url));
    const { host } = await replicated({ savedSearches: true });
    for (const { url } of [first, second]) await ask(url, 'SELECT pg_wal_replay_pause()');
    expect((await host.send('POST', '/api/saved', { name: 'Newer', query: newerCars }, 'ada')).status).toBe(201);
    expect((await host.get('/api/saved', 'ada')).body.searches).toMatchObject([{ name: 'Newer' }]);
    for (const { url } of [first, second]) await ask(url, 'SELECT pg_wal_replay_resume()');
  });

  it('are given to appsearch serve by a flag', async () => {
    const flags = ['--database-url', primary.url, '--replica', first.url, '--replica', second.url];
    const { origin } = await serveCli(['serve', ...flags]);
    expect(await answering(clientOf(origin))).toEqual(new Set([portOf(first), portOf(second)]));
  });

  it('must be a list', async () => {
    const opening = openSearch({ db: poolFor(primary.url), registry, replicas: first.url as never });
    await expect(opening).rejects.toThrow('The "replicas" option must be a list');
  });
});
