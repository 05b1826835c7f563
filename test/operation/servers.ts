import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { vi } from 'vitest';
import { type EmbeddedDatabase, openEmbedded } from '../../src/engines/postgres/embedded/index.js';
import { atEndOfFile } from '../support/cleanup.js';
import { runScript } from '../support/database.js';
import { createFolder } from '../support/folders.js';
import { freePort } from '../support/ports.js';
import { ask } from './rig.js';

/** A PostgreSQL of one test file's own, which keeps its address when it is stopped and started. */
export interface Server {
  readonly url: string;
  readonly folder: string;
  stop(): Promise<void>;
  start(): Promise<void>;
}

export async function createServer(sql = '', folder = createFolder(), settings = {}): Promise<Server> {
  const options = { port: await freePort(), settings: { fsync: 'off', shared_buffers: '16MB', ...settings } };
  let running: EmbeddedDatabase | undefined = await openEmbedded(folder, options);
  const server: Server = {
    url: running.url,
    folder,
    async stop() {
      await running?.close();
      running = undefined;
    },
    async start() {
      running ??= await openEmbedded(folder, options);
    },
  };
  atEndOfFile(server.stop);
  await runScript(server.url, sql);
  return server;
}

/** A streaming replica, made from a copy of the primary's files while it is stopped. */
export async function createReplica(primary: Server): Promise<Server> {
  const folder = createFolder();
  await primary.stop();
  fs.cpSync(primary.folder, folder, { recursive: true });
  await primary.start();
  fs.writeFileSync(path.join(folder, 'postgres', 'standby.signal'), '');
  return createServer('', folder, { primary_conninfo: primary.url, wal_retrieve_retry_interval: 100 });
}

/** PgBouncer in transaction mode in front of `url`. Returns the URL to connect to. */
export async function createBouncer(program: string, url: string, serverConnections: number): Promise<string> {
  const { hostname, port, pathname, username, password } = new URL(url);
  const login = `user=${username}${password && ` password=${decodeURIComponent(password)}`}`;
  const ownPort = await freePort();
  const folder = createFolder({
    'pgbouncer.ini': [
      '[databases]',
      `bounced = host=${hostname} port=${port || 5432} dbname=${pathname.slice(1)} ${login}`,
      '[pgbouncer]',
      'listen_addr = 127.0.0.1',
      `listen_port = ${ownPort}`,
      'unix_socket_dir =',
      'auth_type = any',
      'pool_mode = transaction',
      `default_pool_size = ${serverConnections}`,
      process.getuid?.() === 0 ? 'user = nobody' : '',
    ].join('\n'),
  });
  const child = spawn(program, [path.join(folder, 'pgbouncer.ini')], { stdio: 'ignore' });
  const exited = once(child, 'exit');
  atEndOfFile(() => child.kill('SIGKILL') && exited);
  const bounced = `postgres://${username}@127.0.0.1:${ownPort}/bounced`;
  await vi.waitFor(() => ask(bounced, 'SELECT 1'), { timeout: 30_000 });
  return bounced;
}

/** The network between a pool and its server. */
export interface Network {
  readonly url: string;
  /** From now on nothing gets through and nothing is refused, as when a machine loses power. */
  fallSilent(): void;
  /** New connections work again. Those from before are reset when they are next used. */
  recover(): void;
}

export async function createNetwork(url: string): Promise<Network> {
  const { hostname, port } = new URL(url);
  const sockets = new Set<net.Socket>();
  let silent = false;
  let recoveries = 0;
  const relay = net.createServer((near) => {
    const born = recoveries;
    const far = net.connect(Number(port || 5432), hostname);
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from);
      from.on('error', () => {}).on('close', () => to.destroy());
      from.on('data', (data) => (born < recoveries ? near.resetAndDestroy() : silent || to.write(data)));
    }
  });
  await once(relay.listen(0, '127.0.0.1'), 'listening');
  atEndOfFile(() => {
    relay.close();
    for (const socket of sockets) socket.destroy();
  });
  return {
    url: Object.assign(new URL(url), { host: `127.0.0.1:${(relay.address() as net.AddressInfo).port}` }).href,
    fallSilent() {
      silent = true;
    },
    recover() {
      silent = false;
      recoveries++;
    },
  };
}
