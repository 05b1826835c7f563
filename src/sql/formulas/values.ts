// Compiles a formula's value for one row.

import { isDated } from '../../schema/column-type.js';
import type { Operand } from '../dialect.js';
import { allOf, join, type Sql, sql } from '../fragment.js';
import { type Aggregate, conjunctsOf, type Expression, type Hop, type Predicate } from '../predicate.js';
import { type Compiler, joinsOf, linkOf, operandOf, reachedBy, tableOf, typeTests, whereClause } from '../rows.js';
import { isVouchedFor, lastMerge, withoutWaypoints } from './chains.js';
import { callOf, finished, partialsOf } from './partials.js';
import { areEqual, columnsOf, farValues, followed, nearValues, type RowSet, selectGrouped } from './row-set.js';

/** Where in a statement a value is wanted. */
export interface Clause {
  readonly compiler: Compiler;
  /** Compiles an aggregate's `where`. */
  conditions(compiler: Compiler, predicate: Predicate): Sql[];
  /**
   * Collects what the value needs joined to the FROM clause, by what it is for. Without it, related rows are read by
   * subqueries. With it and `compiler.readsAll`, an aggregate is worked out for all rows at once and then joined.
   */
  readonly joins?: Map<object, Sql>;
  /** In a summary's measure, gives the outermost aggregates, which run over the group. */
  readonly overGroup?: (aggregate: Aggregate) => Sql;
}

export function operandFor(clause: Clause, expression: Expression): Operand {
  const { compiler } = clause;
  const { dialect, timeZone } = compiler;
  const typed = (value: Sql): Operand => ({ value, type: expression.type });
  switch (expression.kind) {
    case 'attribute':
      return operandOf(compiler, expression.row, expression.attribute);
    case 'related':
      return typed(relatedValue(clause, expression));
    case 'number':
      return typed(dialect.constant(expression.value));
    case 'arithmetic': {
      const [left, right] = [operandFor(clause, expression.left), operandFor(clause, expression.right)];
      if (isDated(left.type)) return typed(dialect.daysBetween(right, left, timeZone));
      return typed(dialect.arithmetic(expression.operator, left, right));
    }
    case 'part': {
      const { part, type } = expression;
      const of = operandFor(clause, expression.of);
      if (part === 'number') return typed(dialect.numberIn(of));
      return typed(
        part === 'year' && !type.period ? dialect.yearNumber(of, timeZone) : dialect.datePart(part, of, timeZone),
      );
    }
    case 'aggregate':
      return typed(clause.overGroup?.(expression) ?? aggregateValue(clause, expression));
  }
}

/** The joins that a clause has collected. */
export function joinsIn({ joins }: { readonly joins?: ReadonlyMap<object, Sql> }): Sql {
  return join([...(joins?.values() ?? [])], '');
}

export function leftJoin({ compiler, joins }: Clause, hops: readonly Hop[]): void {
  for (const hop of hops) if (!joins?.has(hop)) joins?.set(hop, joinsOf(compiler, [hop], 'LEFT JOIN'));
}

/** The value where a left-joined row is there. One such as a count or a coalesce() would have a value without it. */
export function ifJoined(compiler: Compiler, hop: Hop | undefined, of: Expression, value: Sql): Sql {
  if (!hop || (of.kind === 'attribute' && !of.attribute.expression)) return value;
  return sql`(CASE WHEN ${farValues(compiler, hop)[0] as Sql} IS NOT NULL THEN ${value} END)`;
}

function relatedValue(clause: Clause, { hops, of }: Extract<Expression, { kind: 'related' }>): Sql {
  const { compiler } = clause;
  if (!clause.joins) return sql`(SELECT ${operandFor(clause, of).value} ${reachedBy(compiler, hops)})`;
  leftJoin(clause, hops);
  return ifJoined(compiler, hops.at(-1), of, operandFor(clause, of).value);
}

function aggregateValue(clause: Clause, aggregate: Aggregate): Sql {
  const { compiler, joins } = clause;
  const [first] = aggregate.hops;
  if (!first)
    return subquery(
      { ...clause, compiler: { ...compiler, readsAll: true } },
      aggregate,
      wholeTable(compiler, aggregate),
    );
  if (!joins || !compiler.readsAll) return subquery(clause, aggregate, rowsOfOne(compiler, aggregate));

  const { rows, calls, on } = byParent(clause, aggregate);
  const alias = aliasOfGroups(compiler, aggregate);
  joins.set(aggregate, sql` LEFT JOIN (${selectGrouped(rows, calls)}) AS ${alias} ON ${on(alias)}`);
  return finished(compiler, aggregate, columnsOf(alias, 'a', calls));
}

/** Of the subquery that an aggregate is joined by. */
export function aliasOfGroups({ dialect }: Compiler, { row }: Aggregate): Sql {
  return dialect.name(`${row.alias}_groups`);
}

function subquery(clause: Clause, aggregate: Aggregate, start: RowSet): Sql {
  const { rows, calls } = aggregated(clause, aggregate, start);
  return sql`(SELECT ${finished(clause.compiler, aggregate, calls)} FROM ${rows.from}${whereClause(rows.where)})`;
}

/** The rows that pass the aggregate's `where`, with what its argument needs joined, and the calls of its partials. */
function aggregated(
  outer: Clause,
  aggregate: Aggregate,
  { from, where, keys }: RowSet,
): { rows: RowSet; calls: Sql[] } {
  const { compiler, conditions } = outer;
  const clause: Clause = { compiler, conditions, joins: new Map() };
  const partials = partialsOf(compiler, aggregate, aggregate.of && operandFor(clause, aggregate.of));
  return {
    rows: { from: sql`${from}${joinsIn(clause)}`, where: [...where, ...conditions(compiler, aggregate.where)], keys },
    calls: partials.map((partial) => callOf(compiler, partial)),
  };
}

/** An aggregate over a relation for all rows at once, grouped by the key of the row that the relation starts from. */
export interface ByParent {
  readonly rows: RowSet;
  readonly calls: readonly Sql[];
  /** Links that row with its group, in the subquery of this alias. */
  on(alias: Sql): Sql;
}

export function byParent(clause: Clause, aggregate: Aggregate): ByParent {
  const compiler = { ...clause.compiler, readsAll: true };
  const { hops, skipsLast } = chainOf(compiler, aggregate);
  const [first, ...rest] = hops;
  const start = {
    from: tableOf(compiler, first.row),
    where: typeTests(compiler, first, 'far'),
    keys: farValues(compiler, first),
  };
  const rows = followed(compiler, start, rest, Math.max(-1, lastMerge(hops) - 1), skipsLast);
  return {
    ...aggregated({ ...clause, compiler }, aggregate, rows),
    on: (alias) =>
      allOf([
        ...areEqual(columnsOf(alias, 'g', start.keys), nearValues(compiler, first)),
        ...typeTests(compiler, first, 'near'),
      ]),
  };
}

/** The rows that a relation leads to from one row. MariaDB lets a subquery in FROM see no outer row, hence the IN. */
function rowsOfOne(compiler: Compiler, aggregate: Aggregate): RowSet {
  const { hops, skipsLast } = chainOf(compiler, aggregate);
  const merge = lastMerge(hops);
  const [first, ...rest] = hops.slice(Math.max(0, merge)) as [Hop, ...Hop[]];
  const start = (where: Sql[]): RowSet => ({ from: tableOf(compiler, first.row), where, keys: [] });
  if (merge < 0) return followed(compiler, start([linkOf(compiler, first)]), rest, -1, skipsLast);
  const before = join(
    [reachedBy(compiler, hops.slice(0, merge) as [Hop]), ...typeTests(compiler, first, 'near')],
    ' AND ',
  );
  const isReached = sql`(${join(farValues(compiler, first))}) IN (SELECT ${join(nearValues(compiler, first))} ${before})`;
  return followed(compiler, start([isReached, ...typeTests(compiler, first, 'far')]), rest, -1);
}

function chainOf(compiler: Compiler, aggregate: Aggregate): { hops: [Hop, ...Hop[]]; skipsLast: boolean } {
  const hops = withoutWaypoints(compiler, aggregate.hops) as [Hop, ...Hop[]];
  return { hops, skipsLast: hops.length > 1 && onlyCounts(compiler, aggregate) };
}

/** Whether the aggregate counts parents that are sure to be there, so that counting their keys will do. */
export function onlyCounts(compiler: Compiler, { hops, of, where }: Aggregate): boolean {
  const last = hops.at(-1);
  return (
    last !== undefined && !last.step.many && !of && conjunctsOf(where).length === 0 && isVouchedFor(compiler, last)
  );
}

/** A table that is no model has no guards of its own. Where others have, it keeps to the rows that they lead to. */
function wholeTable(compiler: Compiler, { row, reachedBy: hops }: Aggregate): RowSet {
  const all = { from: tableOf(compiler, row), where: [], keys: [] };
  const [first, last] = [hops[0], hops.at(-1)];
  const isGuarded = compiler.hasIdentity || hops.some(({ from }) => compiler.restrictions.get(from.table.key));
  if (!first || !last || !isGuarded) return all;
  const leading = sql`${tableOf(compiler, first.from)}${joinsOf(compiler, hops.slice(0, -1), 'JOIN')}`;
  return { ...all, where: [sql`EXISTS (SELECT 1 FROM ${leading} WHERE ${linkOf(compiler, last)})`] };
}
