import type { Step } from '../../schema/relations.js';
import type { Table } from '../../schema/table.js';
import { passes } from '../numbers.js';
import type { FormulaTest, Predicate } from '../predicate.js';
import type { Statistics } from './statistics.js';

/** How many rows pass. Conditions are taken to be independent, and related rows to be spread evenly. */
export interface Estimates extends Statistics {
  rowsOf(table: Table): number;
  /** The average number of rows that a step leads to. */
  fanOf(from: Table, step: Step): number;
  share(predicate: Predicate): number;
}

/** The share of rows that is taken to pass a test of a formula, where nothing tells more. */
const unknownShare = 0.3;

export function estimatesOf(statistics: Statistics): Estimates {
  const rowsOf = (table: Table): number => Math.max(1, statistics.factsOf(table).rows);
  const fanOf = (from: Table, step: Step): number => (step.many ? rowsOf(step.table) / rowsOf(from) : 1);

  const estimate = (predicate: Predicate): number => {
    switch (predicate.kind) {
      case 'and':
        return predicate.parts.reduce((all, part) => all * share(part), 1);
      case 'or':
        return 1 - predicate.parts.reduce((none, part) => none * (1 - share(part)), 1);
      case 'not':
        return 1 - share(predicate.part);
      case 'exists': {
        const { from, step, where, optional } = predicate;
        return step.many && !optional ? -Math.expm1(-fanOf(from.table, step) * share(where)) : share(where);
      }
      case 'formula':
        return shareOfFormula(predicate);
      default:
        return statistics.shareOf(predicate);
    }
  };
  const shareOfFormula = ({ value, test }: FormulaTest): number => {
    const isCount = value.kind === 'aggregate' && value.function === 'count' && value.hops.length > 0;
    if (!isCount || (test.kind !== 'oneOf' && test.kind !== 'range')) return unknownShare;
    return shareOfCounts(
      value.hops.reduce((rows, { from, step }) => rows * fanOf(from.table, step), share(value.where)),
      test,
    );
  };
  const share = remembered(estimate);
  return { ...statistics, rowsOf, fanOf, share };
}

export function remembered<Key, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, Value>();
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key));
    return known.get(key) as Value;
  };
}

/** Takes the number of related rows to follow a Poisson distribution. */
function shareOfCounts(mean: number, test: Parameters<typeof passes>[1]): number {
  if (mean > 20 || (test.kind === 'oneOf' && test.values.length > 50)) return unknownShare;
  let share = 0;
  for (let count = 0, chance = Math.exp(-mean); count <= 3 * mean + 6; chance *= mean / ++count) {
    if (passes(String(count), test)) share += chance;
  }
  return share;
}
