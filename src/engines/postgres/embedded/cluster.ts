import { execFile } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { ConfigurationError } from '../../../schema/errors.js';
import { type Account, handOver, nameFromInside } from './account.js';
import type { Binaries } from './binaries.js';
import type { Manifest } from './manifest.js';

/** A data folder, and what is needed to run PostgreSQL's programs on it. */
export interface Cluster {
  readonly data: string;
  readonly account: Account;
  readonly binaries: Binaries;
  readonly manifest: Manifest;
}

// Under the C locale pg_trgm finds no trigrams in text that is not ASCII. ICU gives one sort order on every system.
const SYSTEM_LOCALE = { darwin: 'en_US.UTF-8', win32: 'en-US' }[process.platform as string] ?? 'C.UTF-8';
const LOCALE = ['--encoding=UTF8', `--locale=${SYSTEM_LOCALE}`, '--locale-provider=icu', '--icu-locale=und'];

/** Builds the files beside their place and then moves them in, so that an interrupted first run leaves no half. */
export async function createCluster(cluster: Cluster, durable: boolean): Promise<void> {
  const draft = { ...cluster, data: `${cluster.data}.new` };
  const { user, password, database } = cluster.manifest;
  fs.rmSync(draft.data, { recursive: true, force: true });
  fs.mkdirSync(draft.data);
  handOver(draft.data, draft.account);
  await run(draft, 'initdb', [`--username=${user}`, '--auth=reject', ...LOCALE, ...(durable ? [] : ['--no-sync'])]);
  // Through standard input, the password is seen neither in the list of processes nor in a file of another user.
  const statements = `ALTER ROLE ${user} PASSWORD '${password}'\nCREATE DATABASE ${database}\n`;
  await run(
    draft,
    'postgres',
    ['--single', '-c', 'exit_on_error=on', '-c', `fsync=${durable}`, 'postgres'],
    statements,
  );
  fs.writeFileSync(path.join(draft.data, 'pg_hba.conf'), 'host all,replication all 127.0.0.1/32 scram-sha-256\n');
  fs.renameSync(draft.data, cluster.data);
}

export function programOf({ binaries }: Cluster, name: string): string {
  return path.join(binaries.folder, 'bin', name);
}

/** The caller's `PG…` variables are meant for another server, and its secrets for no other account. */
export function processOptions({ data, account }: Cluster): Account & { cwd: string; env: NodeJS.ProcessEnv } {
  const { PATH, SystemRoot } = process.env;
  return { ...account, cwd: data, env: { PATH, SystemRoot, TZ: 'UTC', PGDATA: nameFromInside(data, account) } };
}

export function run(cluster: Cluster, name: string, args: readonly string[], input = ''): Promise<void> {
  return new Promise((resolve, reject) => {
    const program = execFile(programOf(cluster, name), args, processOptions(cluster), (error, _, log) =>
      error ? reject(failure(log || error.message)) : resolve(),
    );
    // A program that fails may not read its input. Its own report says more than the broken pipe.
    program.stdin?.on('error', () => {}).end(input);
  });
}

export function failure(log: string): ConfigurationError {
  const reason = /(?:FATAL|PANIC|error): +(.*)/.exec(log)?.[1] ?? log.trim().split('\n').at(-1);
  return new ConfigurationError(`The embedded PostgreSQL failed: ${reason || 'it gave no reason'}`);
}
