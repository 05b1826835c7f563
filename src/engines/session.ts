import type { Column, Table } from '../schema/table.js';
import type { Sql } from '../sql/fragment.js';
import type { TableFacts } from '../sql/planning/statistics.js';

/** Every value arrives as the database's own text, so no driver rounds a number or shifts a date. */
export type Cell = string | null;
export type Cells = readonly Cell[];

/** One read-only transaction on one connection. Its failures are `SearchError`s that hold no SQL. */
export interface Session {
  rows(statement: Sql): Promise<Cells[]>;
  /** Gives up with `undefined` after `milliseconds`. Nothing else may run in the session afterwards. */
  rowsWithin(statement: Sql, milliseconds: number): Promise<Cells[] | undefined>;
  /**
   * Gives up with `undefined` after about as long as it takes to look at so many rows. It stands in for a plan's window
   * on an engine that would copy the whole window before it tests the first row.
   */
  orderedScan?(statement: Sql, rows: number): Promise<Cells[] | undefined>;
  /** For the rest of the transaction, favours lookups in indexes over scans. For statements about a sample of rows. */
  preferIndexes?(): Promise<void>;
  /** The statement's rows, a bounded batch at a time. */
  batches(statement: Sql): AsyncIterable<Cells[]>;
  /** Why the database refuses this regular expression, if it does. */
  patternError(pattern: string): Promise<string | undefined>;
  /** Those of the texts in which full-text search finds no word to look for. */
  stopWords(texts: readonly string[], language: string): Promise<ReadonlySet<string>>;
  facts(table: Table): Promise<TableFacts>;
  /** The column's values in about `size` random rows of a table that has about `rows`. */
  sample(table: Table, column: Column, size: number, rows: number): Promise<Cell[]>;
}
