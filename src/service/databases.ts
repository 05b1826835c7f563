import type { Knex } from 'knex';
import { connect } from '../engines/index.js';
import { type DriverPackage, ownKnex } from '../engines/own-knex.js';
import { ConfigurationError } from '../schema/errors.js';

/** A `Pool` of the package `pg`, such as Drizzle's `db.$client`. */
interface PgPool {
  connect(): Promise<unknown>;
  readonly totalCount: number;
}

/** What `createPool` of `mysql2` or `mysql2/promise` gives. */
interface MysqlPool {
  getConnection(...callback: never[]): unknown;
}

/**
 * A database to search: the application's Knex instance, its `pg` or `mysql2` pool, or a connection URL.
 *
 * @example
 * await SearchView.router({ db: 'postgres://app@localhost/shop' });
 */
export type Database = Knex | string | PgPool | MysqlPool;

/** What `SearchView.router`, `SearchView.middleware` and `openSearch` give can be closed. */
export interface Closable {
  /** Closes the connections that appsearch opened for a URL. A Knex instance or pool that it was given stays open. */
  close(): Promise<void>;
}

interface Databases<Db> {
  readonly db: Db;
  readonly replicas?: readonly Db[];
}

/** Calls `open` with `db` and `replicas` as Knex instances. If it fails, nothing is left open. */
export async function openWithKnex<Options extends Databases<Database>, Opened extends object>(
  options: Options,
  open: (options: Omit<Options, keyof Databases<Knex>> & Databases<Knex>) => Promise<Opened>,
): Promise<Opened & Closable> {
  const owned: Knex[] = [];
  const close = async (): Promise<void> => void (await Promise.all(owned.splice(0).map((db) => db.destroy())));
  const knexFor = (database: Database, option: string): Knex => {
    if (typeof database !== 'string') return borrow(database, option);
    const db = connect(database);
    owned.push(db);
    return db;
  };
  try {
    const db = knexFor(options.db, 'db');
    const { replicas: given = [] } = options;
    // What is not a list is left for the check of the settings to refuse.
    const replicas = Array.isArray(given) ? given.map((replica) => knexFor(replica, 'replicas')) : (given as Knex[]);
    const isResolved =
      db === options.db && (replicas === given || replicas.every((replica) => given.includes(replica)));
    // The options may be an instance of a class, with the hooks as its methods.
    const resolved = isResolved
      ? options
      : Object.setPrototypeOf({ ...options, db, replicas }, Object.getPrototypeOf(options));
    return Object.assign(await open(resolved), { close });
  } catch (error) {
    await close();
    throw error;
  }
}

/** One Knex instance for each pool, so that all routers on a pool count against the same quota. */
const wrappers = new WeakMap<object, Knex>();

function borrow(database: Exclude<Database, string>, option: string): Knex {
  if (typeof (database as Knex | undefined)?.client?.dialect === 'string') return database as Knex;
  const driver = driverOf(database);
  if (!driver) {
    throw new ConfigurationError(
      `The "${option}" option must be a Knex instance, a pg or mysql2 pool, or a connection URL, not ${describe(database)}.`,
    );
  }
  // A pool of mysql2/promise wraps a plain one.
  const pool: object = (driver === 'mysql2' && Reflect.get(database, 'pool')) || database;
  const db = wrappers.get(pool) ?? ownKnex(driver, { connectionPool: pool } as Knex.Config);
  if (!db.client.pool) {
    throw new ConfigurationError(
      "The installed Knex cannot work on a driver's pool. Run npm install knex@latest, or pass the connection URL.",
    );
  }
  wrappers.set(pool, db);
  return db;
}

function driverOf(pool: unknown): DriverPackage | undefined {
  const { connect, totalCount, getConnection } = Object(pool);
  if (typeof connect === 'function' && typeof totalCount === 'number') return 'pg';
  return typeof getConnection === 'function' ? 'mysql2' : undefined;
}

function describe(value: unknown): string {
  return value instanceof Object ? `an instance of ${value.constructor.name}` : String(value);
}
