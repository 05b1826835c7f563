import type { Knex } from 'knex';
import { ConfigurationError } from '../schema/errors.js';
import type { Driver, Engine, ReadOptions } from './engine.js';
import type { KeywordEngine } from './keyword-engine.js';
import { mysql } from './mysql/driver.js';
import { postgres } from './postgres/driver.js';

const drivers: readonly Driver[] = [postgres, mysql];

/** A Knex instance of appsearch's own, for the command line. It connects on first use. */
export function connect(url: string, pool: Knex.PoolConfig = {}): Knex {
  const scheme = /^([a-z0-9]+):\/\//i.exec(url)?.[1]?.toLowerCase() ?? '';
  const driver = drivers.find(({ schemes }) => schemes.includes(scheme));
  if (!driver) {
    const examples = drivers.map(({ schemes }) => `${schemes[0]}://user:password@host/database`);
    throw new ConfigurationError(`The database URL must look like ${examples.join(' or ')}.`);
  }
  return driver.connect(url, { min: 0, max: 10, ...pool });
}

/** Reads the database's catalog. */
export async function engineFor(db: Knex, options: ReadOptions = { timeout: 60_000 }): Promise<Engine> {
  const dialect: unknown = db?.client?.dialect;
  if (typeof dialect !== 'string') throw new ConfigurationError('The "db" option must be a Knex instance.');
  const driver = drivers.find(({ knexDialect }) => knexDialect === dialect);
  if (!driver) throw new ConfigurationError(`appsearch cannot search a ${dialect} database.`);
  return driver.open(db, options);
}

/** It does not connect yet: the application starts, and searches without keywords work, while the server is down. */
export async function keywordEngineAt(urls: string | readonly string[], timeout: number): Promise<KeywordEngine> {
  return (await import('./sphinx/engine.js')).openSphinx(urls, timeout);
}
