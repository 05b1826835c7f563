import type { Table } from '../../schema/table.js';
import { type Position, wholeSegment } from '../order.js';
import { type Expression, expressionsIn, predicatesIn, sidesOf } from '../predicate.js';
import type { LoweredSearch, Plan, Slice } from '../statements.js';
import { planForAll, planningOf } from './all-matches.js';
import { type PagePlan, planPage } from './page.js';
import { type Statistics, smallTable } from './statistics.js';

/** Chooses how to run one search. A wrong choice costs time, and never changes the answer. */
export interface Planner {
  forPage(slice: Slice, position?: Position): PagePlan;
  /** The plan for reading every match, and a guess at how long that takes. */
  forAll(): { readonly plan: Plan; readonly milliseconds: number };
  /**
   * Whether the aggregates in these formulas are best worked out for all rows at once, and not by a subquery for each
   * match. `most` is given where only so many of the matches need them.
   */
  computesAtOnce(formulas: readonly Expression[], most?: number): boolean;
  /** Whether the matches are many, and far outnumber the combinations of these tables' rows. */
  shrinksBy(tables: readonly Table[]): boolean;
}

/** Pricing a larger predicate would take longer than it can save. */
const mostPredicates = 1000;
/** Grouping twice pays where the first time leaves at most one row in so many. */
const worthGroupingEarly = 4;

export function plannerFor(lowered: LoweredSearch, statistics: Statistics): Planner {
  if (!isWorthPlanning(lowered, statistics)) return directPlanner(lowered);
  const planning = planningOf(lowered, statistics);
  const { matches, rowsOf, compute } = planning;
  return {
    forPage: (slice, position) => planPage(planning, slice, position),
    forAll() {
      const plan = planForAll(planning);
      return { plan, milliseconds: plan.cost / 1000 };
    },
    computesAtOnce(formulas, most = matches) {
      const { atOnce, byRow } = compute(formulas, Math.min(matches, most));
      return atOnce.cost <= byRow.cost;
    },
    shrinksBy: (tables) =>
      matches > smallTable && worthGroupingEarly * tables.reduce((rows, table) => rows * rowsOf(table), 1) <= matches,
  };
}

/** Leaves the choices to the database, except for aggregates: without an index it would reread a table for each row. */
function directPlanner({ compiler, order, predicate }: LoweredSearch): Planner {
  const formulas = [...predicatesIn(predicate)].filter(({ kind }) => kind === 'formula');
  const plan: Plan = { where: predicate, strategies: new Map(formulas.map((part) => [part, 'set'])) };
  return {
    forPage: (_, position) => ({ plans: [plan], segments: [wholeSegment(compiler.dialect, order.keys, position)] }),
    forAll: () => ({ plan, milliseconds: 0 }),
    computesAtOnce: (_, most) => most === undefined,
    shrinksBy: () => false,
  };
}

/** The tables that a search's conditions, order, formulas and groups read. */
export function tablesIn({ root, predicate, order, summarized }: LoweredSearch): Table[] {
  const hops = [...predicatesIn(predicate)].flatMap((part) => {
    if (part.kind !== 'formula') return part.kind === 'exists' ? [part] : [];
    return sidesOf(part)
      .flatMap(expressionsIn)
      .flatMap((inner) => ('hops' in inner ? inner.hops : []));
  });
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
