import type { Knex } from 'knex';
import type { SearchError } from '../schema/errors.js';
import type { Catalog } from '../schema/table.js';
import type { Dialect } from '../sql/dialect.js';
import type { Sql } from '../sql/fragment.js';
import type { Indexing } from './indexing.js';
import type { Loading } from './loading.js';
import type { PoolQuota } from './pool-quota.js';
import type { Cells, Session } from './session.js';

/** Whom the database takes a search to come from. It lasts for that search's transaction alone. */
export interface DatabaseIdentity {
  /** A role that the pool's own is a member of. */
  readonly role?: string;
  /** Such as `{ 'app.tenant': 7 }`, for row-level security policies to read. */
  readonly settings?: Readonly<Record<string, string | number | boolean>>;
}

/** The limits of one read-only transaction, and where and as whom it runs. */
export interface ReadOptions {
  /** Milliseconds for all the work, from the start of its transaction. */
  readonly timeout: number;
  /** Milliseconds to get a connection that answers. By default `timeout`. */
  readonly connectTimeout?: number;
  /** Milliseconds that may pass between two statements. */
  readonly stall?: number;
  /** Cancels the running statement in the database. */
  readonly signal?: AbortSignal;
  readonly quota?: PoolQuota;
  /** Read from here instead of the engine's `db`. */
  readonly replica?: Knex;
  readonly identity?: DatabaseIdentity;
}

/** What `transact` needs to know of a driver's connections. */
export interface Protocol<Connection> {
  /** The most bindings that one statement can have. */
  readonly mostBindings: number;
  /** The statements that open a read-only transaction, under the database's own time limit. */
  begin(options: ReadOptions): readonly Sql[];
  /** Rejects with the driver's own error. */
  run(db: Knex, connection: Connection, statement: Sql): Promise<Cells[]>;
  explain(error: unknown): SearchError;
  session(rows: Session['rows']): Session;
  /** Rolls back, and leaves the connection as it was before `begin`. */
  end(connection: Connection): Promise<unknown>;
  /** Asks the server to stop the running statement, without taking a connection from the pool. */
  cancel(db: Knex, connection: Connection): Promise<unknown>;
  /** Closes the socket at once, also where the server no longer answers. */
  sever(connection: Connection): void;
}

export interface Identities {
  /** The same for identities that may read the same columns, and `undefined` for those of the pool's own role. */
  grantsKey(identity: DatabaseIdentity): string | undefined;
  /** The tables and columns that `options.identity` may read. */
  readCatalog(options: ReadOptions): Promise<Catalog>;
}

/** One kind of database behind one Knex instance. Nothing outside this folder asks which kind. */
export interface Engine {
  readonly db: Knex;
  readonly catalog: Catalog;
  readonly dialect: Dialect;
  /** For each feature that is missing but could be had, a line that says how to add it. */
  readonly notices: readonly string[];
  /** Absent where a transaction cannot take on an identity of its own. */
  readonly identities?: Identities;
  readonly indexing: Indexing;
  readonly loading: Loading;
  read<T>(options: ReadOptions, work: (session: Session) => Promise<T>): Promise<T>;
}

export interface Driver {
  /** URL schemes, without the colon. */
  readonly schemes: readonly string[];
  /** Knex's name for the SQL dialect. */
  readonly knexDialect: string;
  connect(url: string, pool: Knex.PoolConfig): Knex;
  open(db: Knex, options: ReadOptions): Promise<Engine>;
}
