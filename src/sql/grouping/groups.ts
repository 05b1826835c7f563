// The statement of a summary. Facets and histograms are summaries with one key and the measure `count()`.

import { type Grouping, groupColumn } from '../../query/search.js';
import type { Field } from '../../registry/field.js';
import { clauseOf, conditionsOf } from '../conditions.js';
import type { Operand } from '../dialect.js';
import { type FormulaLowering, lowerValue } from '../formulas/lower.js';
import { callOf, finished, mergerOf } from '../formulas/partials.js';
import { columnsOf } from '../formulas/row-set.js';
import { operandFor } from '../formulas/values.js';
import { join, nothing, type Sql, sql, verbatim } from '../fragment.js';
import { type Aggregate, aggregatesIn, type Expression } from '../predicate.js';
import { type Compiler, whereClause } from '../rows.js';
import { type Branch, type BranchQuery, keyedRecords, recordsBranch, relatedBranch, united } from './branches.js';
import { type GroupKey, listsOf, slotTypesOf } from './keys.js';
import type { Matches } from './matches.js';
import { type StandIn, standInsFor, withKeysRestored } from './stand-ins.js';
import { isText } from './values.js';

export interface GroupsQuery extends Omit<Grouping, 'keys'> {
  readonly keys: readonly GroupKey[];
  readonly limit?: number;
  /** Adds the number of groups to each row, and the totals where they follow from the groups. */
  readonly withTotals?: boolean;
}

export interface GroupsStatement {
  /** Each row has the slots of every key, the listed measures, and if asked for the number of groups and the totals. */
  readonly statement: Sql;
  /** Not so where a record can be in several groups, or a measure such as a median cannot be merged. */
  readonly hasTotals: boolean;
}

/** The stand-ins that could serve. Each that `needsDistinct` must be checked with `selectRepeats` before it is used. */
export function possibleStandIns(matches: Matches, { keys, computed }: GroupsQuery): Map<GroupKey, StandIn> {
  return standInsFor(
    matches,
    keys,
    lowerMeasures(matches, computed, matches.lowered.newLowering()).flatMap(aggregatesIn),
  );
}

function lowerMeasures({ lowered }: Matches, measures: readonly Field[], lowering: FormulaLowering): Expression[] {
  const measuring = { ...lowering, measured: [] };
  return measures.map(({ sources: [{ attribute }] }) => lowerValue(measuring, lowered.root, [], attribute));
}

export function selectGroups(
  matches: Matches,
  query: GroupsQuery,
  standIns: ReadonlyMap<GroupKey, StandIn>,
): GroupsStatement {
  const { compiler, root, newLowering } = matches.lowered;
  const { dialect } = compiler;
  const { keys, measures, computed, limit } = query;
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
  const groups = sql`SELECT ${join([sql`${branches}.*`, ...columns])} FROM (${statement}) AS ${branches}`;

  const row = { alias: '_groups', table: { ...root.table, columns: [], primaryKey: [] } };
  const alias = dialect.name(row.alias);
  const slots = slotsIn(alias, types);
  const shown = ({ type }: Field, name: string): Sql =>
    dialect.output({ value: sql`${alias}.${verbatim(name)}`, type });
  const outputs = [
    ...slots.flat().map(({ spelling, ...slot }) => spelling ?? dialect.output(slot)),
    ...measures.map((measure, index) => shown(measure, groupColumn('measure', index))),
    ...(query.withTotals ? [sql`count(*) OVER ()`] : []),
    ...(hasTotals ? measures.map((measure, index) => shown(measure, `total${index}`)) : []),
  ];
  const having = conditionsOf(compiler, lowering.lowerWhere(query.having, row, 0), new Map());
  const sliced = limit === undefined ? nothing : sql` LIMIT ${verbatim(limit)}`;
  const ordered = orderClause(compiler, alias, slots, query);
  return {
    statement: sql`SELECT ${join(outputs)} FROM (${groups}) AS ${alias}${whereClause(having)}${ordered}${sliced}`,
    hasTotals,
  };
}

/** The least and the greatest of a key's values that lie within these bounds. */
export function selectExtremes(matches: Matches, field: Field, [least, greatest]: readonly [string, string]): Sql {
  const { compiler, newLowering } = matches.lowered;
  const { dialect } = compiler;
  const keys = [{ field, bucket: ({ value }: Operand) => value }];
  const query = {
    matches,
    keys,
    aggregates: [],
    lowering: newLowering(),
    only: 'filled',
    readsAll: readsAll(matches, keys, []),
  } as const;
  const { from, where, keys: values } = keyedRecords(query).rows();
  const range = {
    kind: 'range',
    from: { value: least, inclusive: true },
    to: { value: greatest, inclusive: false },
  } as const;
  const { type } = field;
  const extremes = [sql`min(v)`, sql`max(v)`].map((value) => dialect.output({ value, type }));
  const rows = sql`SELECT ${values[0] as Sql} AS v FROM ${from}${whereClause(where)}`;
  return sql`SELECT ${join(extremes)} FROM (${rows}) AS _rows WHERE ${dialect.test({ value: sql`v`, type }, range, compiler)}`;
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
function readsAll({ lowered, planner }: Matches, keys: readonly GroupKey[], aggregates: readonly Aggregate[]): boolean {
  const lowering = lowered.newLowering();
  const ofKeys = keys
    .flatMap(({ field }) => field.sources)
    .map(({ path, attribute }) => lowerValue(lowering, lowered.root, path, attribute));
  return planner.computesAtOnce([...ofKeys, ...aggregates.flatMap(({ of }) => of ?? [])]);
}

interface SlotColumns extends Operand {
  readonly spelling?: Sql;
}

function slotsIn(alias: Sql, types: readonly (readonly Operand['type'][])[]): SlotColumns[][] {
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

function orderClause({ dialect }: Compiler, alias: Sql, slots: readonly SlotColumns[][], { sort }: GroupsQuery): Sql {
  const byKey = new Map(
    slots.map((own, index) => [
      groupColumn('key', index),
      own.flatMap(({ value, spelling }) => (spelling ? [spelling, value] : value)),
    ]),
  );
  const asked = sort.map(({ field, descending }) => ({ name: field.sources[0].attribute.name, descending }));
  const ties = [...byKey.keys()]
    .filter((name) => !asked.some((key) => key.name === name))
    .map((name) => ({ name, descending: false }));
  const terms = [...asked, ...ties].flatMap(({ name, descending }) =>
    (byKey.get(name) ?? [sql`${alias}.${verbatim(name)}`]).map((value) => dialect.orderTerm(value, descending, 'last')),
  );
  return slots.length > 0 ? sql` ORDER BY ${join(terms)}` : nothing;
}

function as(value: Sql, name: string): Sql {
  return sql`${value} AS ${verbatim(name)}`;
}
