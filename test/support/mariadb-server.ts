import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import mysql from 'mysql2/promise';
import { freePort } from '../../src/engines/postgres/embedded/postmaster.js';

export interface MariadbServer {
  /** Without a database. */
  readonly url: string;
  close(): Promise<void>;
}

/** Starts a throwaway MariaDB on loopback. `settings` are options of `mariadbd`, without their dashes. */
export async function startMariadb(program: string, settings: readonly string[] = []): Promise<MariadbServer> {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'appsearch-mariadb-'));
  // The server runs as root only when told to. It ignores the option for anyone else.
  const asRoot = process.getuid?.() === 0 ? ['--user=root'] : [];
  const common = [
    '--no-defaults',
    `--datadir=${folder}/data`,
    `--tmpdir=${folder}`,
    '--innodb-log-file-size=16M',
    ...asRoot,
  ];
  await promisify(execFile)('mariadb-install-db', [
    ...common,
    '--auth-root-authentication-method=normal',
    '--skip-test-db',
  ]);

  const port = await freePort();
  const own = [`port=${port}`, 'bind-address=127.0.0.1', `socket=${folder}/socket`, `log-error=${folder}/log`];
  const hasty = ['innodb-flush-log-at-trx-commit=0', 'innodb-doublewrite=0', 'debug-no-sync', 'max-connections=300'];
  const server = spawn(program, [...common, ...[...own, ...hasty, ...settings].map((each) => `--${each}`)], {
    stdio: 'ignore',
  });
  const ended = once(server, 'exit');
  const kill = (): void => void server.kill('SIGKILL');
  process.on('exit', kill);
  const close = async (): Promise<void> => {
    process.off('exit', kill);
    kill();
    await ended;
    fs.rmSync(folder, { recursive: true, force: true });
  };

  const url = `mysql://root@127.0.0.1:${port}/`;
  while (
    !(await runMariadbScript(url, 'SELECT 1').then(
      () => true,
      () => false,
    ))
  ) {
    if (server.exitCode !== null || server.signalCode !== null) {
      const log = fs.readFileSync(`${folder}/log`, { encoding: 'utf8', flag: 'a+' });
      await close();
      throw new Error(`MariaDB did not start:\n${log}`);
    }
    await sleep(50);
  }
  return { url, close };
}

/** Runs statements as written, where Knex would take a `?` for a placeholder. Instants in them are in UTC. */
export async function runMariadbScript(url: string, script: string): Promise<void> {
  const connection = await mysql.createConnection({ uri: url, multipleStatements: true });
  try {
    await connection.query(`SET time_zone = '+00:00'; ${script}`);
  } finally {
    await connection.end();
  }
}
