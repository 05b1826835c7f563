import type { Knex } from 'knex';
import type { Catalog, Column, Table } from '../schema/table.js';
import type { Dialect } from '../sql/dialect.js';
import type { Sql } from '../sql/fragment.js';
import type { TableFacts } from '../sql/planning/statistics.js';

/** Every value arrives as the database's own text, so no driver rounds a number or shifts a date. */
export type Cell = string | null;
export type Cells = readonly Cell[];

export interface ReadOptions {
  /** Milliseconds that each statement may take. */
  readonly timeout: number;
  /** Cancels the running statement in the database. */
  readonly signal?: AbortSignal;
}

/** One read-only transaction on one connection. Its failures are `SearchError`s that hold no SQL. */
export interface Session {
  rows(statement: Sql): Promise<Cells[]>;
  /** Gives up with `undefined` after `milliseconds`. Nothing else may run in the session afterwards. */
  rowsWithin(statement: Sql, milliseconds: number): Promise<Cells[] | undefined>;
  /** The statement's rows, a bounded batch at a time. */
  batches(statement: Sql): AsyncIterable<Cells[]>;
  /** Why the database refuses this regular expression, if it does. */
  patternFault(pattern: string): Promise<string | undefined>;
  /** Those of the texts in which full-text search finds no word to look for. */
  stopWords(texts: readonly string[], language: string): Promise<ReadonlySet<string>>;
  facts(table: Table): Promise<TableFacts>;
  /** The column's values in about `size` random rows of a table that has about `rows`. */
  sample(table: Table, column: Column, size: number, rows: number): Promise<Cell[]>;
}

/** One kind of database behind one Knex instance. Nothing outside this folder asks which kind. */
export interface Engine {
  readonly db: Knex;
  readonly catalog: Catalog;
  readonly dialect: Dialect;
  /** For each feature that is missing but could be had, a line that says how to add it. */
  readonly notices: readonly string[];
  read<T>(options: ReadOptions, work: (session: Session) => Promise<T>): Promise<T>;
}

export interface Driver {
  /** URL schemes, without the colon. */
  readonly schemes: readonly string[];
  /** Knex's name for the SQL dialect. */
  readonly knexDialect: string;
  connect(url: string, pool: Knex.PoolConfig): Knex;
  open(db: Knex): Promise<Engine>;
}
