import type { Sql } from './fragment.js';

/** The part of a `Dialect` that packs values for the select list. */
export interface OutputDialect {
  /**
   * One output of several rows, as a JSON array of texts. `from` is a FROM clause with its WHERE.
   * `limit` is how many rows the caller needs. An engine that cannot stop early may give more.
   */
  list(output: Sql, from: Sql, order: readonly Sql[], limit?: number): Sql;
  /** The first characters of an output's text. */
  prefix(output: Sql, characters: number): Sql;
  /** The size of an output's text in bytes. */
  byteLength(output: Sql): Sql;
}
