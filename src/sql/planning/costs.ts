// What it costs to answer a predicate, and by which strategies.

import type { Table } from '../../schema/table.js';
import { canBeSet, loneAggregateOf } from '../formulas/conditions.js';
import {
  type Aggregate,
  aggregatesIn,
  and,
  conjunctsOf,
  type Exists,
  type Expression,
  type FormulaTest,
  type Hop,
  isAbout,
  type Predicate,
  sidesOf,
} from '../predicate.js';
import { type Estimates, remembered } from './estimates.js';
import { indexCost, testCost } from './test-costs.js';
import { cheapest, together, unit, using, type Way } from './units.js';

/**
 * Beyond this many keys, a set may not fit in the database's working memory, which is 4 MB by PostgreSQL's default.
 * Its own joins then do better.
 */
const mostKeys = { set: 30_000, keysFirst: 100_000 };
/** Of the conditions that an index serves, only the cheapest few are priced with all the rest. */
const driversTried = 3;

export interface Costs {
  /** Testing so many rows that are at hand. */
  filter(predicate: Predicate, rows: number): Way;
  /** Going from indexes to the rows that pass, where that is possible. */
  seek(predicate: Predicate, table: Table): Way | undefined;
  /** Finding every row of the table that passes, by seeking `driver` or else by a scan. */
  find(predicate: Predicate, table: Table): Way & { readonly driver?: Predicate };
  /** Working out the aggregates in these formulas for so many rows: for each in turn, or for all rows at once. */
  compute(formulas: readonly Expression[], rows: number): { readonly byRow: Way; readonly atOnce: Way };
}

/** What each step of the pricing works with. */
type Pricing = Costs & Estimates;

export function costsOf(estimates: Estimates): Costs {
  const byTable = <T>(price: (pricing: Pricing, predicate: Predicate, table: Table) => T) => {
    const known = remembered((table: Table) => remembered((predicate: Predicate) => price(pricing, predicate, table)));
    return (predicate: Predicate, table: Table): T => known(table)(predicate);
  };
  const pricing: Pricing = {
    ...estimates,
    filter: (predicate, rows) => filterCost(pricing, predicate, rows),
    seek: byTable(seekCost),
    find: byTable(findCost),
    compute: (formulas, rows) => computeCost(pricing, formulas, rows),
  };
  return pricing;
}

/** Whether it can be decided without another table. */
export function isLocal(predicate: Predicate): boolean {
  if ('parts' in predicate) return predicate.parts.every(isLocal);
  if (predicate.kind === 'formula') return aggregatesIn(predicate).every(({ hops }) => hops.length === 0);
  return predicate.kind === 'not' ? isLocal(predicate.part) : predicate.kind !== 'exists';
}

function filterCost(pricing: Pricing, predicate: Predicate, rows: number): Way {
  switch (predicate.kind) {
    case 'and':
    case 'or': {
      // A database tests what is cheap first, and stops once the answer is known.
      let left = rows;
      const ways = predicate.parts
        .toSorted((a, b) => Number(isLocal(b)) - Number(isLocal(a)))
        .map((part) => {
          const way = pricing.filter(part, left);
          left *= predicate.kind === 'and' ? pricing.share(part) : 1 - pricing.share(part);
          return way;
        });
      return together(...ways);
    }
    case 'not':
      return pricing.filter(predicate.part, rows);
    case 'exists':
      return filterByRelated(pricing, predicate, rows);
    case 'formula':
      return filterByFormula(pricing, predicate, rows);
    default:
      return together(rows * testCost(predicate, pricing));
  }
}

/** Either each row looks for a related row that passes, or the keys of all those are found once. */
function filterByRelated(pricing: Pricing, exists: Exists, rows: number): Way {
  const { from, step, where } = exists;
  const hasIndex = isIndexed(pricing, step.table, step.far);
  // A probe ends at the first row that passes.
  const read = Math.min(pricing.fanOf(from.table, step), 1 / Math.max(pricing.share(where), 1e-9));
  const probing = hasIndex ? unit.descend + read * unit.fetch : reachCost(pricing, exists);
  const probe = together(using(exists, 'probe'), rows * probing, pricing.filter(where, rows * read));
  if (!standsAlone(exists)) return hasIndex ? probe : { cost: probe.cost, strategies: [] };
  const keys = passingRows(pricing, exists);
  const once = together(pricing.find(where, step.table), keys * unit.keep, rows * unit.test);
  return cheapest([
    probe,
    keys <= mostKeys.set ? together(using(exists, 'set'), once) : together(once, rows * unit.keep),
  ]) as Way;
}

function filterByFormula(pricing: Pricing, predicate: FormulaTest, rows: number): Way {
  const { byRow, atOnce } = pricing.compute(sidesOf(predicate), rows);
  const rereading = loneAggregateOf(predicate) ? 0 : pricing.rowsOf(predicate.row.table) * (unit.scan + unit.keep);
  return cheapest([
    together(using(predicate, 'probe'), byRow, rows * unit.test),
    canBeSet(predicate) && together(using(predicate, 'set'), atOnce, rereading),
  ]) as Way;
}

function computeCost(pricing: Pricing, formulas: readonly Expression[], rows: number): ReturnType<Costs['compute']> {
  const aggregates = formulas.flatMap(aggregatesIn).filter(({ hops }) => hops.length > 0);
  return {
    byRow: together(...aggregates.map((aggregate) => aggregateByRow(pricing, aggregate, rows))),
    atOnce: together(...aggregates.map((aggregate) => aggregateAtOnce(pricing, aggregate))),
  };
}

function aggregateByRow(pricing: Pricing, { hops, of, where }: Aggregate, rows: number): Way {
  let reached = rows;
  const probes = hops.map((hop) => {
    const cost = reached * reachCost(pricing, hop);
    reached *= pricing.fanOf(hop.from.table, hop.step);
    return cost;
  });
  return together(...probes, pricing.filter(where, reached), pricing.compute(of ? [of] : [], reached).byRow);
}

/** Either every table on the way is read, or an index finds the rows that pass and they are joined back. */
function aggregateAtOnce(pricing: Pricing, { hops, row, of, where }: Aggregate): Way {
  const sizes = hops.map(({ step }) => pricing.rowsOf(step.table));
  const scanned = together(
    ...sizes.map((size) => size * (unit.scan + unit.keep)),
    pricing.filter(where, pricing.rowsOf(row.table)),
  );
  const sought = isLocal(where) && pricing.seek(where, row.table);
  const joining =
    (sizes[0] ?? 0) * pricing.share(where) * (unit.keep + (sizes.length - 1) * (unit.descend + unit.fetch));
  return together(
    cheapest([scanned, sought && together(sought, joining)]) as Way,
    pricing.compute(of ? [of] : [], 0).atOnce,
  );
}

function seekCost(pricing: Pricing, predicate: Predicate, table: Table): Way | undefined {
  const matches = pricing.rowsOf(table) * pricing.share(predicate);
  switch (predicate.kind) {
    case 'and': {
      const way = pricing.find(predicate, table);
      return way.driver && way;
    }
    case 'or': {
      const ways = predicate.parts.map((part) => pricing.seek(part, table));
      if (!ways.every((way) => way !== undefined)) return undefined;
      // A database combines indexes of one table by itself, but not across a subquery.
      if (isLocal(predicate)) return together(...ways);
      const isPossible = table.primaryKey.length === 1 && matches <= mostKeys.keysFirst;
      return isPossible ? together(using(predicate, 'keysFirst'), ...ways, matches * unit.descend) : undefined;
    }
    case 'exists': {
      const { step, where } = predicate;
      const keys = passingRows(pricing, predicate);
      if (!standsAlone(predicate) || !isIndexed(pricing, table, step.near) || keys > mostKeys.keysFirst)
        return undefined;
      return together(
        using(predicate, 'keysFirst'),
        pricing.find(where, step.table),
        keys * unit.descend,
        matches * unit.fetch,
      );
    }
    case 'test':
    case 'words':
      return indexCost(predicate, pricing);
    default:
      return undefined;
  }
}

function findCost(
  { seek, filter, rowsOf, share }: Pricing,
  predicate: Predicate,
  table: Table,
): ReturnType<Costs['find']> {
  const parts = conjunctsOf(predicate);
  const driven = parts
    .flatMap((driver) => {
      const way = seek(driver, table);
      return way ? [{ driver, way }] : [];
    })
    .sort((a, b) => a.way.cost - b.way.cost)
    .slice(0, driversTried)
    .map(({ driver, way }) => {
      const rest = and(parts.filter((part) => part !== driver));
      return { ...together(way, filter(rest, rowsOf(table) * share(driver))), driver };
    });
  const scanned = together(rowsOf(table) * unit.scan, filter(predicate, rowsOf(table)));
  return cheapest<ReturnType<Costs['find']>>([...driven, scanned]) as Way;
}

/** Reading all the rows that a hop leads to from one row. */
function reachCost(pricing: Pricing, { from, step }: Hop): number {
  return isIndexed(pricing, step.table, step.far)
    ? unit.descend + pricing.fanOf(from.table, step) * unit.fetch
    : pricing.rowsOf(step.table) * unit.scan;
}

function isIndexed({ factsOf }: Pricing, table: Table, columns: readonly string[]): boolean {
  return factsOf(table).ordered.some(([first = '']) => columns.includes(first));
}

function passingRows({ rowsOf, share }: Pricing, { step, where }: Exists): number {
  return rowsOf(step.table) * share(where);
}

/** Whether the keys that pass can be found without knowing the outer row. */
function standsAlone(exists: Exists): boolean {
  return !exists.optional && exists.step.near.length === 1 && isAbout(exists.row, exists.where);
}
