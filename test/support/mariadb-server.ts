import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import mysql from 'mysql2/promise';
import { freePort } from '../../src/engines/postgres/embedded/postmaster.js';

export type Product = 'MariaDB' | 'MySQL';

export interface MariadbServer {
  /** Without a database. */
  readonly url: string;
  close(): Promise<void>;
}

const run = promisify(execFile);

/** How each product makes its data folder, and the settings that trade its durability for speed. */
const recipes = {
  MariaDB: {
    install: (_: string, options: string[]) =>
      run('mariadb-install-db', [...options, '--auth-root-authentication-method=normal', '--skip-test-db']),
    storage: ['innodb-log-file-size=16M'],
    settings: ['debug-no-sync'],
  },
  MySQL: {
    install: (program: string, options: string[]) => run(program, [...options, '--initialize-insecure']),
    storage: ['innodb-redo-log-capacity=32M', 'innodb-flush-method=nosync'],
    settings: ['mysqlx=OFF', 'skip-log-bin'],
  },
};

/**
 * Starts a throwaway server on loopback. `program` is MariaDB's `mariadbd` or MySQL's `mysqld`, and `settings` are its
 * options without their dashes.
 */
export async function startMariadb(program: string, settings: readonly string[] = []): Promise<MariadbServer> {
  const product = productIn((await run(program, ['--version'])).stdout);
  const recipe = recipes[product];
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'appsearch-mariadb-'));
  // The server runs as root only when told to.
  const asRoot = process.getuid?.() === 0 ? ['user=root'] : [];
  const optionsOf = (own: readonly string[]): string[] =>
    ['no-defaults', `datadir=${folder}/data`, `tmpdir=${folder}`, ...asRoot, ...recipe.storage, ...own].map(
      (option) => `--${option}`,
    );
  await recipe.install(program, optionsOf([]));

  const port = await freePort();
  const places = [`port=${port}`, 'bind-address=127.0.0.1', `socket=${folder}/socket`, `log-error=${folder}/log.err`];
  const hasty = ['innodb-flush-log-at-trx-commit=0', 'innodb-doublewrite=0', 'max-connections=300'];
  const server = spawn(program, optionsOf([...places, ...hasty, ...recipe.settings, ...settings]), { stdio: 'ignore' });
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
  while (!(await productAt(url).catch(() => undefined))) {
    if (server.exitCode !== null || server.signalCode !== null) {
      const log = fs.readFileSync(`${folder}/log.err`, { encoding: 'utf8', flag: 'a+' });
      await close();
      throw new Error(`${product} did not start:\n${log}`);
    }
    await sleep(50);
  }
  return { url, close };
}

export async function productAt(url: string): Promise<Product> {
  const connection = await mysql.createConnection({ uri: url });
  const [[row]] = await connection.query<any[]>('SELECT VERSION() AS version').finally(() => connection.end());
  return productIn(row.version);
}

function productIn(version: string): Product {
  return /-MariaDB/.test(version) ? 'MariaDB' : 'MySQL';
}

/**
 * Runs statements as written, where Knex would take a `?` for a placeholder. Instants in them are in UTC, and they may
 * store zero dates, as MariaDB allows by default and MySQL does not.
 */
export async function runMariadbScript(url: string, script: string): Promise<void> {
  const connection = await mysql.createConnection({ uri: url, multipleStatements: true });
  try {
    await connection.query(`SET time_zone = '+00:00', sql_mode = 'STRICT_TRANS_TABLES'; ${script}`);
  } finally {
    await connection.end();
  }
}
