// A page can be had in two ways. An ordered scan reads the records in order until enough have passed, which suits common
// terms. Or all matches are found by their indexes and sorted, which suits rare ones. Left alone, a database guesses from
// coarse statistics, and after a wrong guess it reads the whole table.

import { type Position, type Segment, splitSegments, wholeSegment } from '../order.js';
import { and, conjunctsOf, type Predicate } from '../predicate.js';
import { directPlan, type Plan, type Slice } from '../statements.js';
import { keysFirstPlan, type Planning, type PricedPlan, planForAll, priced, without } from './all-matches.js';
import { isLocal } from './costs.js';
import { groupSegments } from './groups.js';
import { smallTable } from './statistics.js';
import { topTotalsPlan } from './totals.js';
import { cheapest, together, unit } from './units.js';

/** For each stretch of the order in turn, until the page is full, the plans to try. The last always answers. */
export interface PagePlan {
  readonly segments: readonly Segment[];
  readonly plans: readonly Plan[];
  /** Set where the one statement finds all matches anyway, and can count up to so many for next to nothing. */
  readonly tallies?: number;
}

/** The page that is asked for. */
interface Wanted {
  /** How many matches must be found: those of the page, and those that an offset skips. */
  readonly rows: number;
  readonly offset: number;
  readonly position?: Position;
  /** The rest of the order in one segment. */
  readonly whole: readonly Segment[];
  /** The same with the NULLs apart, so that an index can give each segment in order. */
  readonly split: readonly Segment[];
}

const mostTallied = 1000;
/** An ordered scan gives up after this many times the rows that it is expected to need. */
const scanMargin = { least: 3, most: 10 };

export function planPage(planning: Planning, { limit, offset }: Slice, position?: Position): PagePlan {
  const { compiler, order, root, sortColumn, factsOf } = planning;
  const whole = [wholeSegment(compiler.dialect, order.keys, position)];
  // An offset counts from the start of the whole order.
  const split = offset > 0 ? whole : splitSegments(compiler.dialect, order.keys, position);
  const wanted = { rows: limit + offset, offset, position, whole, split };
  const isIndexed = factsOf(root.table).ordered.some(([column]) => column !== undefined && column === sortColumn);
  return isIndexed ? pageInIndexOrder(planning, wanted) : pageBySorting(planning, wanted);
}

/** No index of the model's table holds the order. */
function pageBySorting(planning: Planning, { rows, offset, position, whole, split }: Wanted): PagePlan {
  const { compiler, order, root, predicate, matches, rowsOf, share, filter } = planning;
  const hop = order.keys[0]?.hop;
  if (!hop || offset > 0 || matches <= smallTable) {
    const top = topTotalsPlan(planning, rows, position);
    return { plans: [...(top ? [top] : []), planForAll(planning)], segments: whole };
  }
  // Where each related row has several pages of records, one or two of those rows fill the page.
  const hasLargeGroups = hop.from === root && matches / rowsOf(hop.step.table) > 4 * rows;
  if (!hasLargeGroups) return { plans: [planForAll(planning)], segments: split };
  const plan = priced({ where: predicate }, filter(predicate, rows / share(predicate)));
  return { plans: [plan], segments: groupSegments(compiler, order.keys, hop, position) };
}

function pageInIndexOrder(planning: Planning, { rows, whole, split }: Wanted): PagePlan {
  const { root, parts, sortColumn, rowsOf, share, filter } = planning;
  const { table } = root;
  const pinned = parts.filter((part) => isPinned(planning, part));
  if (pinned.length === parts.length) return { plans: [directPlan(planning)], segments: split };

  const fallback = planBySeeking(planning, rows);
  const where = without(planning, pinned);
  const available = rowsOf(table) * share(and(pinned));
  const expected = Math.min(available, rows / share(where));
  // Rows are stored roughly in the order of their key, and scattered in any other.
  const step = sortColumn === table.primaryKey[0] && pinned.length === 0 ? 1.5 * unit.scan : unit.fetch;
  const scan = together(expected * step, filter(where, expected));
  if (scan.cost >= fallback.cost)
    return { plans: [fallback], segments: whole, tallies: talliesFor(planning, fallback) };

  // The scan gives up once it has cost about as much as the other plan would, since all matches may lie far off.
  const window = Math.ceil(expected * Math.min(scanMargin.most, Math.max(scanMargin.least, fallback.cost / scan.cost)));
  // Where both would read most of the table in the same way, once is enough.
  if (window > available / 2 && !fallback.keysFirst && isLocal(where)) return { plans: [fallback], segments: whole };
  return { plans: [priced({ window: { rows: window, where: and(pinned) }, where }, scan), fallback], segments: split };
}

/** Whether an index applies this part while it gives the records in order. */
function isPinned({ root, sortColumn, factsOf }: Planning, part: Predicate): boolean {
  if (part.kind !== 'test' || part.attribute.jsonPath || part.attribute.type.kind === 'text') return false;
  const { test, attribute } = part;
  if (attribute.name === sortColumn) return test.kind === 'oneOf' || test.kind === 'range';
  const isOneValue = test.kind === 'oneOf' && test.values.length === 1;
  return isOneValue && factsOf(root.table).ordered.some(([a, b]) => a === attribute.name && b === sortColumn);
}

/** Finds the matches first and sorts them. */
function planBySeeking(planning: Planning, rows: number): PricedPlan {
  const { predicate, root, parts, implied, find } = planning;
  const all = planForAll(planning);
  const keysFirst = cheapest([...parts, ...implied].map((part) => keysFirstPlan(planning, part, rows)));
  // Unless the keys are found first, the database may still choose an ordered scan, so that is worth up to twice the cost.
  return keysFirst && (find(predicate, root.table).driver || keysFirst.cost <= 2 * all.cost) ? keysFirst : all;
}

function talliesFor({ compiler, matches }: Planning, plan: Plan): number | undefined {
  const findsAll = plan.keysFirst && conjunctsOf(plan.where).length === 0 && !compiler.dialect.showsBeforeSorting;
  return findsAll && matches <= 2 * mostTallied ? mostTallied : undefined;
}
