import type { Table } from '../../schema/table.js';
import { type Position, type Segment, splitSegments, wholeSegment } from '../order.js';
import {
  and,
  conjunctsOf,
  type Expression,
  expressionsIn,
  type Predicate,
  predicatesIn,
  sidesOf,
} from '../predicate.js';
import { directPlan, type LoweredSearch, type Plan, type Slice } from '../statements.js';
import { cheapest, costsOf, isLocal, together, unit, type Way } from './costs.js';
import { estimatesOf } from './estimates.js';
import { groupSegments } from './groups.js';
import { implicationsOf } from './implications.js';
import { joinedOrder } from './joined-order.js';
import { type Statistics, smallTable } from './statistics.js';

/** For each stretch of the order in turn, until the page is full, the plans to try. Only the last has no window. */
export interface PagePlan {
  readonly segments: readonly Segment[];
  readonly plans: readonly Plan[];
  /** Set where the one statement finds all matches anyway, and can count up to so many for next to nothing. */
  readonly tallies?: number;
}

export interface Planner {
  forPage(slice: Slice, position?: Position): PagePlan;
  /** The plan for visiting every match, and a guess at how long that takes. */
  forAll(): { readonly plan: Plan; readonly milliseconds: number };
  /** Whether the aggregates in these formulas are best worked out for all rows at once, and not for each match. */
  computesAtOnce(formulas: readonly Expression[]): boolean;
  /** Whether the matches far outnumber the combinations of these tables' rows. */
  shrinksBy(tables: readonly Table[]): boolean;
}

type Priced = Plan & { readonly cost: number };

const mostPredicates = 1000;
const mostTallied = 1000;

/** The tables that a search's conditions, order and groups read. */
export function tablesIn({ root, predicate, order, sortedBy, summarized }: LoweredSearch): Table[] {
  const sorted = [...sortedBy.values()].flatMap(expressionsIn);
  const wheres = sorted.flatMap((part) => (part.kind === 'aggregate' ? [part.where] : []));
  const parts = [predicate, ...wheres].flatMap((where) => [...predicatesIn(where)]);
  const tested = parts.flatMap((part) => (part.kind === 'formula' ? sidesOf(part).flatMap(expressionsIn) : []));
  const hops = [...parts, ...tested, ...sorted].flatMap((part) =>
    part.kind === 'exists' ? [part] : 'hops' in part ? part.hops : [],
  );
  return [...new Set([root.table, ...[...hops, ...order.hops].map(({ step }) => step.table), ...summarized])];
}

/** Small tables are quick under any plan, and of a view or a foreign table too little is known to do better. */
export function isWorthPlanning(lowered: LoweredSearch, { factsOf }: Pick<Statistics, 'factsOf'>): boolean {
  const tables = tablesIn(lowered);
  const isKnown = (table: Table): boolean => table.kind === 'table' || factsOf(table).rows > 0;
  return (
    tables.every(isKnown) &&
    tables.some((table) => factsOf(table).rows > smallTable) &&
    [...predicatesIn(lowered.predicate)].length <= mostPredicates
  );
}

/**
 * A page can be had in two ways: walk the records in order until enough have passed, which suits common terms,
 * or find all matches by their indexes and sort them, which suits rare ones. Left alone, a database guesses
 * from coarse statistics, and a wrong guess walks the whole table.
 */
export function plannerFor(lowered: LoweredSearch, statistics: Statistics): Planner {
  const { compiler, order, root } = lowered;
  const whole = (position?: Position): Segment[] => [wholeSegment(compiler.dialect, order.keys, position)];
  if (!isWorthPlanning(lowered, statistics)) {
    // Without an index, an aggregate for each row in turn would read the related table again and again.
    const formulas = [...predicatesIn(lowered.predicate)].filter(({ kind }) => kind === 'formula');
    const plan: Plan = { ...directPlan(lowered), strategies: new Map(formulas.map((part) => [part, 'set'])) };
    return {
      forPage: (_, position) => joinedOrder(lowered, plan, position) ?? { plans: [plan], segments: whole(position) },
      forAll: () => ({ plan, milliseconds: 0 }),
      computesAtOnce: () => true,
      shrinksBy: () => false,
    };
  }
  const { table } = root;
  const predicate = lowered.predicate;
  const estimates = estimatesOf(statistics);
  const { share, rowsOf } = estimates;
  const { filter, seek, find, compute } = costsOf(estimates);
  const parts = conjunctsOf(predicate);
  const without = (taken: readonly Predicate[]): Predicate => and(parts.filter((part) => !taken.includes(part)));
  const priced = (plan: Omit<Plan, 'strategies'>, way: Way): Priced => ({
    ...plan,
    strategies: new Map(way.strategies),
    cost: way.cost,
  });
  const implied = implicationsOf(predicate);

  const first = order.hops.length === 0 ? order.keys[0]?.column : undefined;
  const indexes = estimates.factsOf(table).ordered;

  /** The keys that a part of the predicate finds, of which only enough to fill the page are tested any further. */
  const ledBy = (driver: Predicate, rows: number): Priced | undefined => {
    const way = seek(driver, table);
    if (!way || table.primaryKey.length !== 1) return undefined;
    const yieldsKeys =
      driver.kind === 'or' ? !isLocal(driver) : driver.kind === 'exists' && driver.step.near[0] === table.primaryKey[0];
    // Where the records are read anyway to learn their keys, their other columns are tested on the way.
    const alongside = yieldsKeys ? [] : parts.filter((part) => part !== driver && isLocal(part));
    const found = rowsOf(table) * share(driver);
    const keys = found * share(and(alongside));
    const where = without([driver, ...alongside]);
    const visits = first === table.primaryKey[0] ? Math.min(keys, rows / share(where)) : keys;
    const spared = yieldsKeys ? found * (unit.descend + unit.fetch) : 0;
    const keysFirst = yieldsKeys && driver.kind === 'or' ? driver.parts : [and([driver, ...alongside])];
    const overhead = keys * unit.keep + visits * (unit.descend + unit.fetch) - spared;
    return priced({ keysFirst, where }, together(way, filter(and(alongside), found), overhead, filter(where, visits)));
  };

  const everything = (): Priced =>
    cheapest([
      priced({ where: predicate }, find(predicate, table)),
      ...implied.map((part) => ledBy(part, Number.POSITIVE_INFINITY)),
    ]) as Priced;

  /** Parts that an index applies while it gives the records in order. */
  const pinnedParts = (): Predicate[] =>
    parts.filter((part) => {
      if (part.kind !== 'test' || part.attribute.jsonPath || part.attribute.type.kind === 'text') return false;
      const { test, attribute } = part;
      if (attribute.name === first) return test.kind === 'oneOf' || test.kind === 'range';
      return (
        test.kind === 'oneOf' &&
        test.values.length === 1 &&
        indexes.some(([a, b]) => a === attribute.name && b === first)
      );
    });

  const computesAtOnce: Planner['computesAtOnce'] = (formulas) => {
    const { atOnce, byRow } = compute(formulas, rowsOf(table) * share(predicate));
    return atOnce.cost <= byRow.cost;
  };

  return {
    computesAtOnce,
    shrinksBy: (tables) =>
      4 * tables.reduce((rows, other) => rows * rowsOf(other), 1) <= rowsOf(table) * share(predicate),

    forAll() {
      const plan = everything();
      return { plan, milliseconds: plan.cost / 1000 };
    },

    forPage({ limit, offset }, position) {
      const rows = limit + offset;
      const joined =
        lowered.sortedBy.size > 0 &&
        computesAtOnce([...lowered.sortedBy.values()]) &&
        joinedOrder(lowered, everything(), position);
      if (joined) return joined;
      // An offset counts from the start of the whole order.
      const split = offset > 0 ? whole(position) : splitSegments(compiler.dialect, order.keys, position);
      if (first === undefined || !indexes.some(([column]) => column === first)) {
        const matches = rowsOf(table) * share(predicate);
        const hop = order.keys[0]?.hop;
        if (!hop || offset > 0 || matches <= smallTable) return { plans: [everything()], segments: whole(position) };
        const hasLargeGroups = hop.from === root && matches / rowsOf(hop.step.table) > 4 * rows;
        if (!hasLargeGroups) return { plans: [everything()], segments: split };
        const plan = priced({ where: predicate }, filter(predicate, rows / share(predicate)));
        return { plans: [plan], segments: groupSegments(compiler, order.keys, hop, position) };
      }
      const pinned = pinnedParts();
      if (pinned.length === parts.length) return { plans: [directPlan(lowered)], segments: split };

      const all = everything();
      const led = cheapest([...parts, ...implied].map((part) => ledBy(part, rows)));
      // A plan that seeks without leading could still be turned into a walk by the database.
      const fallback = led && (find(predicate, table).driver || led.cost <= 2 * all.cost) ? led : all;

      const where = without(pinned);
      const available = rowsOf(table) * share(and(pinned));
      const expected = Math.min(available, rows / share(where));
      // Rows are stored roughly in the order of their key, and scattered in any other.
      const step = first === table.primaryKey[0] && pinned.length === 0 ? 1.5 * unit.scan : unit.fetch;
      const orderedScan = together(expected * step, filter(where, expected));
      if (orderedScan.cost >= fallback.cost) {
        const findsAll =
          fallback.keysFirst && conjunctsOf(fallback.where).length === 0 && !compiler.dialect.showsBeforeSorting;
        const findsFew = rowsOf(table) * share(predicate) <= 2 * mostTallied;
        return {
          plans: [fallback],
          segments: whole(position),
          tallies: findsAll && findsFew ? mostTallied : undefined,
        };
      }

      // The walk gives up once it has cost about as much as the other plan would, for matches may all lie far off.
      const window = Math.ceil(expected * Math.min(10, Math.max(3, fallback.cost / orderedScan.cost)));
      // Where both would read most of the table in the same way, once is enough.
      if (window > available / 2 && !fallback.keysFirst && isLocal(where))
        return { plans: [fallback], segments: whole(position) };
      return {
        plans: [priced({ window: { rows: window, where: and(pinned) }, where }, orderedScan), fallback],
        segments: split,
      };
    },
  };
}
