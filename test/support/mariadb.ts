import { randomBytes } from 'node:crypto';
import knex, { type Knex } from 'knex';
import { inject } from 'vitest';
import { atEndOfFile } from './cleanup.js';
import { runMariadbScript } from './mariadb-server.js';

export { runMariadbScript };

/** For `describe.skipIf(!hasMariadb)`. The global setup starts one server for the whole run, where it is installed. */
export const hasMariadb = inject('mariadbUrl') !== undefined;

/** Whether that server is MySQL, which has no `seq_1_to_9` tables, sequences, `uuid` or `inet6`, and ignores a column's `REFERENCES`. */
export const isMysql = inject('mariadbProduct') === 'MySQL';

/** A derived table whose column `seq` counts from `first` to `last`: `SELECT seq FROM ${numbers(1, 500)}`. */
export function numbers(first: number, last: number): string {
  if (!isMysql) return `seq_${first}_to_${last}`;
  const digits = `(${Array.from({ length: 10 }, (_, digit) => `SELECT ${digit} AS n`).join(' UNION ALL ')})`;
  const places = [...String(last - first)].map((_, place) => place);
  const seq = `${first} + ${places.map((place) => `d${place}.n * ${10 ** place}`).join(' + ')}`;
  const from = places.map((place) => `${digits} AS d${place}`).join(', ');
  return `(SELECT ${seq} AS seq FROM ${from} WHERE ${seq} <= ${last} ORDER BY seq LIMIT ${last + 1}) AS series`;
}

export interface MariadbOptions {
  /** Options of mysql2, as a host might set them. */
  readonly connection?: Record<string, unknown>;
  /** A statement that each of the pool's connections starts with, such as `SET sql_mode = 'ANSI'`. */
  readonly session?: string;
  readonly pool?: Knex.PoolConfig;
}

/** A fresh utf8mb4 database that has run `script`, and a plain Knex as a host would make it. Both go when the test file ends. */
export async function createMariadb(script = '', options?: MariadbOptions): Promise<{ db: Knex; url: string }> {
  const server = inject('mariadbUrl')!;
  const name = `test_${randomBytes(8).toString('hex')}`;
  await runMariadbScript(server, `CREATE DATABASE ${name} CHARACTER SET utf8mb4; USE ${name}; ${script}`);
  atEndOfFile(() => runMariadbScript(server, `SET foreign_key_checks = 0; DROP DATABASE IF EXISTS ${name}`));
  return { db: connectMariadb(server + name, options), url: server + name };
}

/** Another pool on a database. It goes when the test file ends. */
export function connectMariadb(url: string, { connection, session, pool }: MariadbOptions = {}): Knex {
  const afterCreate =
    session && ((opened: any, done: any) => opened.query(session, (error: unknown) => done(error, opened)));
  const db = knex({
    client: 'mysql2',
    connection: { uri: url, ...connection },
    pool: { min: 0, max: 10, ...(afterCreate && { afterCreate }), ...pool },
    log: { warn: () => {} },
  });
  atEndOfFile(() => db.destroy());
  return db;
}
