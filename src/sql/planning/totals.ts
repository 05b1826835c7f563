// The totals that a list of records shows or is sorted by.

import { columnOf } from '../../schema/table.js';
import { clauseOf } from '../conditions.js';
import { hasPlainKey } from '../formulas/chains.js';
import { startsAtZero } from '../formulas/partials.js';
import { selectGrouped } from '../formulas/row-set.js';
import { aliasOfGroups, byParent, joinsIn, operandFor } from '../formulas/values.js';
import { join, sql, verbatim } from '../fragment.js';
import { type Position, wholeSegment } from '../order.js';
import { aggregatesIn } from '../predicate.js';
import { type Compiler, whereClause } from '../rows.js';
import type { ListedFormula, LoweredSearch, Plan } from '../statements.js';
import { type Planning, priced } from './all-matches.js';
import { smallTable } from './statistics.js';

/** How many more of the highest totals are read than the page is expected to need. */
const spare = { exact: 1.2, filtered: 4 };

/** The same search with the chosen formulas worked out for all records at once and joined, in place of a subquery each. */
export function withTotalsJoined(lowered: LoweredSearch, isChosen: (formula: ListedFormula) => boolean): LoweredSearch {
  const { compiler: given, root, formulas } = lowered;
  const chosen = formulas.filter(
    (formula) => aggregatesIn(formula.value).some(({ hops }) => hops.length > 0) && isChosen(formula),
  );
  if (chosen.length === 0) return lowered;
  const clause = { ...clauseOf({ ...given, readsAll: true }), joins: new Map() };
  const values = new Map(chosen.map(({ name, value }) => [name, operandFor(clause, value)]));
  const compute: Compiler['compute'] = (row, attribute) =>
    (row === root && values.get(attribute.name)) || (given.compute as NonNullable<Compiler['compute']>)(row, attribute);
  const compiler = { ...given, compute };
  return { ...lowered, compiler, order: lowered.orderWith(compiler), joins: clause.joins };
}

/**
 * For a sort by one joined aggregate, picks its first groups in that order, and reads only their records.
 * Those come before every record without related rows, so the page is right if they fill it.
 */
export function topTotalsPlan(planning: Planning, rows: number, position?: Position): Plan | undefined {
  const { compiler, root, order, formulas, joins, predicate, parts, rowsOf, share, filter } = planning;
  const [total, key, ...further] = order.keys;
  const aggregate = formulas.find(({ name }) => name === total?.name)?.value;
  if (!total || !key || further.length > 0 || aggregate?.kind !== 'aggregate' || !joins?.has(aggregate))
    return undefined;
  const step = aggregate.hops[0]?.step;
  const holdsKey = step?.many && hasPlainKey(step) && step.near.join() === key.column;
  if (!holdsKey || columnOf(step.table, step.far[0] ?? '')?.type.native !== key.type.native) return undefined;
  const isZero = startsAtZero(aggregate.function);
  if (
    position?.backward ||
    position?.values[0] === null ||
    (isZero && (!total.descending || total.type.kind === 'interval'))
  )
    return undefined;

  const isFiltered = parts.length > 0 || compiler.restrictions.get(root.table.key) !== undefined;
  const groups = Math.ceil((rows / share(predicate)) * (isFiltered ? spare.filtered : spare.exact));
  // If they fall short, all the groups are worked out a second time.
  if (Math.min(rowsOf(root.table), rowsOf(step.table)) < Math.max(smallTable, 10 * groups)) return undefined;

  const alias = aliasOfGroups(compiler, aggregate);
  const { rows: related, calls, on } = byParent(clauseOf(compiler), aggregate);
  const keys = [
    { ...total, nullable: false },
    { ...key, value: sql`${alias}.g0` },
  ];
  const { conditions, orderBy } = wholeSegment(compiler.dialect, keys, position);
  const where = whereClause([isZero ? sql`${total.value} > 0` : sql`${total.value} IS NOT NULL`, ...conditions]);
  const first = sql`SELECT * FROM (${selectGrouped(related, calls)}) AS ${alias}${where} ORDER BY ${join(orderBy)} LIMIT ${verbatim(groups)}`;
  const narrowed = new Map(joins).set(aggregate, sql` JOIN (${first}) AS ${alias} ON ${on(alias)}`);
  return priced({ where: predicate, joins: joinsIn({ joins: narrowed }), isPartial: true }, filter(predicate, groups));
}
