import type { Sql } from '../fragment.js';

/** The part of a `Dialect` that computes values. */
export interface FormulaDialect {
  countDistinct(values: readonly Sql[]): Sql;
}
