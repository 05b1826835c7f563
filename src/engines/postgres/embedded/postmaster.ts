import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { type Cluster, failure, processOptions, programOf, run } from './cluster.js';
import { isAlive } from './lock.js';
import { type Manifest, urlOf } from './manifest.js';

export interface Postmaster {
  readonly port: number;
  stop(): Promise<void>;
}

export interface ServerOptions {
  /** By default a free one. */
  readonly port?: number;
  /** PostgreSQL's own settings, such as `{ fsync: 'off' }`. */
  readonly settings?: Readonly<Record<string, string | number>>;
}

const POLL_MS = 20;
const ATTEMPTS = 5;
const STARTING_OR_STOPPING = '57P03';
const pidFileIn = (data: string): string => path.join(data, 'postmaster.pid');

export async function startPostmaster(cluster: Cluster, options: ServerOptions): Promise<Postmaster> {
  await clearLeftover(cluster);
  const log = `${cluster.data}.log`;
  for (let attempt = 1; ; attempt++) {
    const port = options.port ?? (await freePort());
    const started = await launch(cluster, port, options.settings, log);
    if (started) return started;
    // Another program can take the port first, and the children of a killed server take a moment to notice.
    if (attempt === ATTEMPTS) throw failure(fs.readFileSync(log, 'utf8'));
    await sleep(200 * attempt);
  }
}

/** The URL of the folder's server, if one is running and accepts its password. */
export async function runningUrl(data: string, manifest: Manifest): Promise<string | undefined> {
  const status = readStatus(data);
  const url = status?.ready ? urlOf(manifest, status.port) : undefined;
  return url && (await tryConnecting(url)) === 'open' ? url : undefined;
}

export async function freePort(): Promise<number> {
  const server = net.createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as net.AddressInfo;
  await once(server.close(), 'close');
  return port;
}

async function launch(
  cluster: Cluster,
  port: number,
  settings: ServerOptions['settings'],
  log: string,
): Promise<Postmaster | undefined> {
  const all = { ...settings, port, listen_addresses: '127.0.0.1', unix_socket_directories: '' };
  const args = Object.entries(all).flatMap(([name, value]) => ['-c', `${name}=${value}`]);
  const output = fs.openSync(log, 'w', 0o600);
  // Detached, so that Ctrl-C reaches only the owner, which lets its requests finish first.
  const server = spawn(programOf(cluster, 'postgres'), args, {
    ...processOptions(cluster),
    detached: true,
    windowsHide: true,
    stdio: ['ignore', output, output],
  });
  fs.closeSync(output);
  await once(server, 'spawn');
  const watchdog = startWatchdog(server, cluster);
  let running = true;
  const exited = once(server, 'exit').then(() => {
    running = false;
    watchdog?.kill('SIGKILL');
  });

  for (; running; await sleep(POLL_MS)) {
    const status = readStatus(cluster.data);
    if (!status?.ready || status.pid !== server.pid) continue;
    server.unref();
    const stop = async (): Promise<void> => {
      server.ref();
      if (running && process.platform === 'win32') await run(cluster, 'pg_ctl', ['stop', '--mode=fast']);
      else server.kill('SIGINT');
      await exited;
    };
    return { port, stop };
  }
  return undefined;
}

/** A shell that waits on a pipe from this process. However this process ends, the pipe closes and the server stops. */
function startWatchdog(server: ChildProcess, { binaries }: Cluster): ChildProcess | undefined {
  if (process.platform === 'win32') return undefined;
  const script = 'read -r _; kill -INT "$1"; [ -z "$2" ] || rm -rf "$2"';
  const args = ['-c', script, 'appsearch-watchdog', `${server.pid}`, binaries.temporary ? binaries.folder : ''];
  const watchdog = spawn('/bin/sh', args, { detached: true, stdio: ['pipe', 'ignore', 'ignore'] });
  watchdog.unref();
  return watchdog;
}

/** A recorded process id may by now be another program's, so only a server that answers as ours is signalled. */
async function clearLeftover(cluster: Cluster): Promise<void> {
  for (let silences = 0; ; await sleep(100)) {
    const status = readStatus(cluster.data);
    if (!status) return;
    if (!isAlive(status.pid) || silences > 30) return fs.rmSync(pidFileIn(cluster.data), { force: true });
    const answer = await tryConnecting(urlOf(cluster.manifest, status.port));
    if (answer === 'silent') silences++;
    if (answer === 'open') await askToStop(cluster);
  }
}

async function askToStop(cluster: Cluster): Promise<void> {
  try {
    await run(cluster, 'pg_ctl', ['stop', '--mode=fast']);
  } catch (error) {
    // Its watchdog may have been quicker.
    if (readStatus(cluster.data)) throw error;
  }
}

async function tryConnecting(url: string): Promise<'open' | 'busy' | 'silent'> {
  const client = new pg.Client({ connectionString: url, ssl: false, connectionTimeoutMillis: 5000 });
  client.on('error', () => undefined);
  try {
    await client.connect();
    return 'open';
  } catch (error) {
    return (error as pg.DatabaseError).code === STARTING_OR_STOPPING ? 'busy' : 'silent';
  } finally {
    await client.end();
  }
}

function readStatus(data: string): { pid: number; port: number; ready: boolean } | undefined {
  try {
    const lines = fs.readFileSync(pidFileIn(data), 'utf8').split('\n');
    return { pid: Number(lines[0]), port: Number(lines[3]), ready: /^(ready|standby)/.test(lines[7] ?? '') };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  }
}
