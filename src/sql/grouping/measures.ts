// The table of a summary's groups: its branches united, and its measures worked out from their partials.

import { type Grouping, groupColumn } from '../../query/search.js';
import type { Field } from '../../registry/field.js';
import { clauseOf } from '../conditions.js';
import type { Operand } from '../dialect.js';
import { type FormulaLowering, lowerValue } from '../formulas/lower.js';
import { callOf, finished, mergerOf } from '../formulas/partials.js';
import { columnsOf } from '../formulas/row-set.js';
import { operandFor } from '../formulas/values.js';
import { join, type Sql, sql, verbatim } from '../fragment.js';
import { type Aggregate, aggregatesIn, type Expression } from '../predicate.js';
import type { Compiler } from '../rows.js';
import { type Branch, type BranchQuery, recordsBranch, relatedBranch, united } from './branches.js';
import { type GroupKey, listsOf, slotTypesOf } from './keys.js';
import type { Matches } from './matches.js';
import { type StandIn, withKeysRestored } from './stand-ins.js';
import { isText } from './values.js';

export interface GroupsQuery extends Omit<Grouping, 'keys'> {
  readonly keys: readonly GroupKey[];
  readonly limit?: number;
  /** Orders texts without regard to case, as facets do. Otherwise they are in the order of a sort. */
  readonly ignoresCase?: boolean;
  /** Adds the number of groups to each row, and the totals where they follow from the groups. */
  readonly withTotals?: boolean;
}

export interface GroupsStatement {
  /** It has a row for each group. */
  readonly statement: Sql;
  /** Not so where a record can be in several groups, or a measure such as a median cannot be merged. */
  readonly hasTotals: boolean;
}

export function lowerMeasures(
  { lowered }: Matches,
  measures: readonly Field[],
  lowering: FormulaLowering,
): Expression[] {
  const measuring = { ...lowering, measured: [] };
  return measures.map(({ sources: [{ attribute }] }) => lowerValue(measuring, lowered.root, [], attribute));
}

/** Its columns are the branches' own, `measure0…`, `key0…` where `having` needs them, and `total0…` where it has totals. */
export function selectMeasured(
  matches: Matches,
  query: GroupsQuery,
  standIns: ReadonlyMap<GroupKey, StandIn>,
): GroupsStatement {
  const { compiler, newLowering } = matches.lowered;
  const { keys, measures, computed } = query;
  const lowering = newLowering();
  const formulas = lowerMeasures(matches, computed, lowering);
  const { aggregates, ...early } = branchesFor(
    matches,
    keys.map((key) => standIns.get(key)?.key ?? key),
    formulas,
    lowering,
  );
  const { statement, partials, partitions } =
    standIns.size > 0 ? withKeysRestored(matches, early, keys, standIns) : early;

  // Spellings and partials share the columns `a0…`.
  const branches = sql`_branches`;
  const types = keys.map(slotTypesOf);
  const spellings = columnsOf(branches, 'a', types.flat().filter(isText));
  const results = columnsOf(branches, 'a', partials.flat(), spellings.length);
  const valuesFrom = (columns: readonly Sql[], wanted: readonly Expression[]): Sql[] => {
    const overGroup = (aggregate: Aggregate): Sql => {
      const index = aggregates.indexOf(aggregate);
      return finished(compiler, aggregate, columns.slice(partials.slice(0, index).flat().length));
    };
    return wanted.map((formula) => operandFor({ ...clauseOf(compiler), overGroup }, formula).value);
  };
  const mergers = partials.flat().flatMap((partial, index) => mergerOf(partial, results[index] as Sql) ?? []);
  const hasTotals = Boolean(query.withTotals) && partitions && mergers.length === results.length;
  const overAll = mergers.map((merger) => sql`${callOf(compiler, merger)} OVER ()`);
  const totals = hasTotals ? valuesFrom(overAll, formulas.slice(0, measures.length)) : [];
  const columns = [
    ...(query.having
      ? slotsIn(branches, types).map((slots, index) => as(keyValue(compiler, slots), groupColumn('key', index)))
      : []),
    ...valuesFrom(results, formulas).map((value, index) => as(value, groupColumn('measure', index))),
    ...totals.map((value, index) => as(value, `total${index}`)),
  ];
  return {
    statement: sql`SELECT ${join([sql`${branches}.*`, ...columns])} FROM (${statement}) AS ${branches}`,
    hasTotals,
  };
}

/** All branches as one, and the outermost aggregates in the order of its partials. */
function branchesFor(
  matches: Matches,
  keys: readonly GroupKey[],
  formulas: readonly Expression[],
  lowering: FormulaLowering,
): Branch & { readonly aggregates: readonly Aggregate[] } {
  const all = formulas.flatMap(aggregatesIn);
  const ends = [...new Set(all.filter(({ hops }) => hops.length > 0).map(({ row }) => row))];
  const own = all.filter(({ hops }) => hops.length === 0);
  const related = ends.map((end) => all.filter(({ row }) => row === end));
  const slots = keys.flatMap(slotTypesOf).length;
  const branchFor = (only: BranchQuery['only']): Branch => {
    const query = { matches, keys, lowering, only, readsAll: readsAll(matches, keys, all) };
    const needsRecords = keys.length > 0 || own.length > 0 || related.length === 0;
    const branches = [
      ...(needsRecords ? [recordsBranch({ ...query, aggregates: own, isAlone: related.length === 0 })] : []),
      ...related.map((aggregates) => relatedBranch({ ...query, aggregates })),
    ];
    return branches.reduce((first, second) => united(first, second, slots));
  };
  const aggregates = [...own, ...related.flat()];
  if (listsOf(keys).filter(({ isOutermost }) => isOutermost).length !== 1)
    return { ...branchFor(undefined), aggregates };
  // Read apart, the records with a value need only inner joins, and those without one only an anti-join.
  const [filled, empty] = [branchFor('filled'), branchFor('empty')];
  return { ...filled, statement: sql`${filled.statement} UNION ALL ${empty.statement}`, aggregates };
}

/** Whether the aggregates inside keys and measures are best worked out for all rows at once. */
export function readsAll(
  { lowered, planner }: Matches,
  keys: readonly GroupKey[],
  aggregates: readonly Aggregate[],
): boolean {
  const lowering = lowered.newLowering();
  const ofKeys = keys
    .flatMap(({ field }) => field.sources)
    .map(({ path, attribute }) => lowerValue(lowering, lowered.root, path, attribute));
  return planner.computesAtOnce([...ofKeys, ...aggregates.flatMap(({ of }) => of ?? [])]);
}

/** A slot as the columns of a subquery. */
export interface SlotColumns extends Operand {
  readonly spelling?: Sql;
}

export function slotsIn(alias: Sql, types: readonly (readonly Operand['type'][])[]): SlotColumns[][] {
  const keys = columnsOf(alias, 'g', types.flat());
  const spellings = columnsOf(alias, 'a', types.flat().filter(isText));
  return types.map((slots) =>
    slots.map((type) => ({ type, value: keys.shift() as Sql, spelling: isText(type) ? spellings.shift() : undefined })),
  );
}

/** A key as `having` sees it. One with several slots is JSON, and becomes JSON again. */
function keyValue({ dialect }: Compiler, slots: readonly SlotColumns[]): Sql {
  const values = slots.map(({ type, value, spelling }) => ({ type, value: spelling ?? value }));
  return values.length === 1 ? (values[0] as Operand).value : sql`coalesce(${join(values.map(dialect.asJson))})`;
}

function as(value: Sql, name: string): Sql {
  return sql`${value} AS ${verbatim(name)}`;
}
