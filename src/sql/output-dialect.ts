import type { Sql } from './fragment.js';

/** The part of a `Dialect` that packs values for the select list. */
export interface OutputDialect {
  /** One output of several rows, as a JSON array of texts. `from` is a FROM clause with its WHERE. */
  list(output: Sql, from: Sql, order: readonly Sql[]): Sql;
}
