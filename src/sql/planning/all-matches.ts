// The plans that find every match.

import { and, conjunctsOf, type Predicate } from '../predicate.js';
import type { LoweredSearch, Plan } from '../statements.js';
import { type Costs, costsOf, isLocal } from './costs.js';
import { type Estimates, estimatesOf } from './estimates.js';
import { implicationsOf } from './implications.js';
import type { Statistics } from './statistics.js';
import { cheapest, together, unit, type Way } from './units.js';

/** A search, with what each step of planning it needs. */
export interface Planning extends LoweredSearch, Estimates, Costs {
  /** The conditions that the predicate joins with AND. */
  readonly parts: readonly Predicate[];
  /** Wider conditions that follow from them. */
  readonly implied: readonly Predicate[];
  /** The estimated number of records that pass. */
  readonly matches: number;
  /** The record's own column that the order starts with, if it is one. */
  readonly sortColumn?: string;
}

export type PricedPlan = Plan & { readonly cost: number };

export function planningOf(lowered: LoweredSearch, statistics: Statistics): Planning {
  const { predicate, order, root } = lowered;
  const estimates = estimatesOf(statistics);
  return {
    ...lowered,
    ...estimates,
    ...costsOf(estimates),
    parts: conjunctsOf(predicate),
    implied: implicationsOf(predicate),
    matches: estimates.rowsOf(root.table) * estimates.share(predicate),
    sortColumn: order.hops.length === 0 ? order.keys[0]?.column : undefined,
  };
}

export function priced(plan: Omit<Plan, 'strategies'>, way: Way): PricedPlan {
  return { ...plan, strategies: new Map(way.strategies), cost: way.cost };
}

/** The predicate without some of its parts. */
export function without({ parts }: Planning, taken: readonly Predicate[]): Predicate {
  return and(parts.filter((part) => !taken.includes(part)));
}

export function planForAll(planning: Planning): PricedPlan {
  const { predicate, root, implied, find } = planning;
  return cheapest([
    priced({ where: predicate }, find(predicate, root.table)),
    ...implied.map((part) => keysFirstPlan(planning, part, Number.POSITIVE_INFINITY)),
  ]) as PricedPlan;
}

/** Finds the keys that pass `driver` by its indexes, and tests only as many of their records as it takes to have `rows`. */
export function keysFirstPlan(planning: Planning, driver: Predicate, rows: number): PricedPlan | undefined {
  const { root, parts, sortColumn, seek, filter, rowsOf, share } = planning;
  const { table } = root;
  const [key, ...more] = table.primaryKey;
  const way = seek(driver, table);
  if (!way || key === undefined || more.length > 0) return undefined;
  const yieldsKeys = driver.kind === 'or' ? !isLocal(driver) : driver.kind === 'exists' && driver.step.near[0] === key;
  // Where the records are read anyway to learn their keys, their other columns are tested on the way.
  const alongside = yieldsKeys ? [] : parts.filter((part) => part !== driver && isLocal(part));
  const found = rowsOf(table) * share(driver);
  const keys = found * share(and(alongside));
  const where = without(planning, [driver, ...alongside]);
  const fetched = sortColumn === key ? Math.min(keys, rows / share(where)) : keys;
  const spared = yieldsKeys ? found * (unit.descend + unit.fetch) : 0;
  const keysFirst = yieldsKeys && driver.kind === 'or' ? driver.parts : [and([driver, ...alongside])];
  const overhead = keys * unit.keep + fetched * (unit.descend + unit.fetch) - spared;
  return priced({ keysFirst, where }, together(way, filter(and(alongside), found), overhead, filter(where, fetched)));
}
