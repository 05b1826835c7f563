import { clauseOf } from '../conditions.js';
import { joinsIn, operandFor } from '../formulas/values.js';
import { type Position, type Segment, wholeSegment } from '../order.js';
import { aggregatesIn } from '../predicate.js';
import type { LoweredSearch, Plan } from '../statements.js';

/**
 * A sort by totals, with each total worked out for all records at once and joined to them.
 * Gives nothing where the order has no aggregate over a relation.
 */
export function joinedOrder(
  { compiler, order, sortedBy }: LoweredSearch,
  plan: Plan,
  position?: Position,
): { plans: Plan[]; segments: Segment[] } | undefined {
  if (![...sortedBy.values()].flatMap(aggregatesIn).some(({ hops }) => hops.length > 0)) return undefined;
  const { dialect } = compiler;
  const clause = { ...clauseOf({ ...compiler, readsAll: true }), joins: new Map() };
  const keys = order.keys.map((key) => {
    const formula = sortedBy.get(key.name);
    return formula ? { ...key, value: dialect.sortable(operandFor(clause, formula)) } : key;
  });
  const { orderBy } = wholeSegment(dialect, order.keys, position);
  return {
    plans: [{ ...plan, joined: { joins: joinsIn(clause), orderBy } }],
    segments: [wholeSegment(dialect, keys, position)],
  };
}
