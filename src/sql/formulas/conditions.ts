// Compiles a condition on a formula.

import { isNumeric } from '../../schema/column-type.js';
import type { Operand } from '../dialect.js';
import { join, type Sql, sql } from '../fragment.js';
import { passes } from '../numbers.js';
import { type Aggregate, aggregatesIn, type FormulaTest } from '../predicate.js';
import { columnAt, tableOf, whereClause } from '../rows.js';
import { finished, startsAtZero } from './partials.js';
import { areEqual, columnsOf, named, selectGrouped } from './row-set.js';
import { aliasOfGroups, type ByParent, byParent, type Clause, joinsIn, operandFor } from './values.js';

/** Works the formula out for each row that gets this far. */
export function testedByRow(clause: Clause, predicate: FormulaTest): Sql {
  return passing(clause, predicate, operandFor(clause, predicate.value));
}

/** Finds all rows that pass at once, by grouping the related tables. Gives nothing where that cannot be done. */
export function testedAsSet(clause: Clause, predicate: FormulaTest): Sql | undefined {
  const aggregate = loneAggregateOf(predicate);
  if (!aggregate) return canBeSet(predicate) ? amongPassingRows(clause, predicate) : undefined;
  const { groups, on } = groupsThatDiffer(clause, predicate, aggregate);
  const alias = aliasOfGroups(clause.compiler, aggregate);
  const found = sql`EXISTS (SELECT 1 FROM (${groups}) AS ${alias} WHERE ${on(alias)})`;
  return passesWithoutRows(predicate) ? sql`NOT ${found}` : found;
}

/** A row without related rows has no group. So where such a row passes, these are the groups that fail. */
export function groupsThatDiffer(
  clause: Clause,
  predicate: FormulaTest,
  aggregate: Aggregate,
): { groups: Sql } & Pick<ByParent, 'on'> {
  const { rows, calls, on } = byParent(clause, aggregate);
  const passed = passing(clause, predicate, {
    value: finished(clause.compiler, aggregate, calls),
    type: aggregate.type,
  });
  return { groups: selectGrouped(rows, [], passesWithoutRows(predicate) ? sql`(${passed}) IS NOT TRUE` : passed), on };
}

export function canBeSet(predicate: FormulaTest): boolean {
  const { row, test } = predicate;
  const isRelated = aggregatesIn(predicate).some(({ hops }) => hops.length > 0);
  const isAboutOneRow = test.kind !== 'compare' || test.row === row;
  return loneAggregateOf(predicate) !== undefined || (isRelated && isAboutOneRow && row.table.primaryKey.length > 0);
}

/** The aggregate over a relation that is all of the formula, where it is compared with terms: `count(comments) >= 3`. */
export function loneAggregateOf({ value, test }: FormulaTest): Aggregate | undefined {
  if (value.kind !== 'aggregate' || value.hops.length === 0 || test.kind === 'compare') return undefined;
  const canJudgeZero = isNumeric(value.type) && (test.kind === 'oneOf' || test.kind === 'range');
  return canJudgeZero || !startsAtZero(value.function) ? value : undefined;
}

/** For a lone aggregate, whether a row without related rows passes. */
export function passesWithoutRows({ value, test }: FormulaTest): boolean {
  const isZero = value.kind === 'aggregate' && startsAtZero(value.function);
  return isZero && (test.kind === 'oneOf' || test.kind === 'range') && passes('0', test);
}

function amongPassingRows(outer: Clause, predicate: FormulaTest): Sql {
  const compiler = { ...outer.compiler, readsAll: true };
  const clause = { ...outer, compiler, joins: new Map() };
  const { row } = predicate;
  const key = row.table.primaryKey.map((name) => columnAt(compiler, row, name).value);
  const passed = testedByRow(clause, predicate);
  // The alias is used again, and hides the outer row inside this subquery.
  const keys = sql`SELECT ${join(named('g', key))} FROM ${tableOf(compiler, row)}${joinsIn(clause)} WHERE ${passed}`;
  const alias = compiler.dialect.name(compiler.newRow(row.table).alias);
  return sql`EXISTS (SELECT 1 FROM (${keys}) AS ${alias}${whereClause(areEqual(columnsOf(alias, 'g', key), key))})`;
}

function passing(clause: Clause, { test }: FormulaTest, value: Operand): Sql {
  const { compiler } = clause;
  if (test.kind !== 'compare') return compiler.dialect.test(value, test, compiler);
  return compiler.dialect.compare(value, test.comparison, operandFor(clause, test.value), compiler);
}
