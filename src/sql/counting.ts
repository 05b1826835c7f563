// Counts records from the side of a related table, where a foreign key vouches for them.

import { clauseOf, conditionsOf, type JoinStrategies } from './conditions.js';
import { hasPlainKey, isVouchedFor } from './formulas/chains.js';
import { groupsThatDiffer, loneAggregateOf, passesWithoutRows } from './formulas/conditions.js';
import { farValues, selectGrouped } from './formulas/row-set.js';
import { type Sql, sql } from './fragment.js';
import { type Hop, isAbout, type Predicate, type RowVariable } from './predicate.js';
import { type Compiler, tableOf } from './rows.js';

/**
 * The count of a condition that asks only about related rows: the cars with comments are as many as the different
 * `car_id`s, so no car needs to be read. Gives nothing for any other condition, or where few records probe many rows.
 */
export function countFromRelatedSide(
  compiler: Compiler,
  root: RowVariable,
  predicate: Predicate,
  strategies: JoinStrategies,
): Sql | undefined {
  const positive = predicate.kind === 'not' ? predicate.part : predicate;
  if (strategies.get(positive) === 'probe') return undefined;
  const isCountable = (hop?: Hop): boolean =>
    Boolean(hop?.step.many && hop.step.far.length === 1 && hasPlainKey(hop.step) && isVouchedFor(compiler, hop));
  const isNegated = positive !== predicate;

  if (
    positive.kind === 'exists' &&
    isCountable(positive) &&
    !positive.optional &&
    isAbout(positive.row, positive.where)
  ) {
    const rows = { from: tableOf(compiler, positive.row), where: conditionsOf(compiler, positive.where, strategies) };
    return countOfKeys(compiler, root, selectGrouped({ ...rows, keys: farValues(compiler, positive) }, []), isNegated);
  }
  const aggregate = positive.kind === 'formula' && loneAggregateOf(positive);
  if (!aggregate || !isCountable(aggregate.hops[0])) return undefined;
  const { groups } = groupsThatDiffer(clauseOf(compiler, strategies), positive, aggregate);
  return countOfKeys(compiler, root, groups, isNegated !== passesWithoutRows(positive));
}

/** The number of records whose keys are among these different ones, named `g0`, or with `others` are not. */
export function countOfKeys(compiler: Compiler, root: RowVariable, keys: Sql, others: boolean): Sql {
  const count = sql`SELECT count(_keys.g0) FROM (${keys}) AS _keys`;
  return others ? sql`SELECT (SELECT count(*) FROM ${tableOf(compiler, root)}) - (${count}) AS n` : count;
}
