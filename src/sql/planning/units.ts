// What the planner's costs are made of.

import type { JoinStrategy } from '../conditions.js';
import type { Predicate } from '../predicate.js';

/**
 * Microseconds for one row, on PostgreSQL with the benchmark's tables (`bench/dataset.sql`) in memory. Only their
 * ratios matter. To measure one again, divide the time of the statement beside it by its rows, less the earlier units.
 */
export const unit = {
  /** Reading the next row of a table: `SELECT count(year) FROM cars`. */
  scan: 0.1,
  /** Fetching a row that an index has named: `SELECT count(price) FROM cars WHERE model_id < 20`. */
  fetch: 1.2,
  /** Descending an index: `SELECT count((SELECT id FROM cars WHERE id = car_id)) FROM comments`. */
  descend: 1.8,
  /** Putting a key into a hash table or a sorted list: `SELECT model_id FROM cars GROUP BY 1`. */
  keep: 0.2,
  /** Testing a plain value, or looking for a key in a hash table: `SELECT count(*) FROM cars WHERE year + 0 > 0`. */
  test: 0.04,
  /** Opening an inverted index, once for a statement: `SELECT id FROM cars WHERE nickname ILIKE '%qqq%'`. */
  invert: 250,
};

/** A way to answer a predicate, and how long it takes. */
export interface Way {
  readonly cost: number;
  readonly strategies: readonly (readonly [Predicate, JoinStrategy])[];
}

/** All of these, one after the other. A number is a cost alone. */
export function together(...ways: readonly (Way | number)[]): Way {
  return {
    cost: ways.reduce<number>((sum, way) => sum + (typeof way === 'number' ? way : way.cost), 0),
    strategies: ways.flatMap((way) => (typeof way === 'number' ? [] : way.strategies)),
  };
}

/** The choice of a strategy, which itself costs nothing. */
export function using(predicate: Predicate, strategy: JoinStrategy): Way {
  return { cost: 0, strategies: [[predicate, strategy]] };
}

export function cheapest<T extends { readonly cost: number }>(ways: readonly (T | false | undefined)[]): T | undefined {
  return ways.reduce<T | undefined>((best, way) => (way && !(best && best.cost <= way.cost) ? way : best), undefined);
}
