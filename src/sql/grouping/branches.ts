// A summary reads each kind of row apart: the records, and the rows of each relation that a measure runs over.
// So no join can multiply another's rows. The branches then meet by their group keys.

import { clauseOf } from '../conditions.js';
import { hasPlainKey, lastMerge, withoutWaypoints } from '../formulas/chains.js';
import { callOf, mergerOf, type Partial, partialsOf } from '../formulas/partials.js';
import { columnName, columnsOf, followed, named, type RowSet, selectGrouped } from '../formulas/row-set.js';
import { type Clause, joinsIn, onlyCounts, operandFor } from '../formulas/values.js';
import { join, type Sql, sql } from '../fragment.js';
import { type Aggregate, conjunctsOf } from '../predicate.js';
import { columnAt, tableOf, whereClause } from '../rows.js';
import { planConditions } from '../statements.js';
import { type GroupKey, joinKeys, type KeyScope, listsOf, type Slot } from './keys.js';
import type { Matches } from './matches.js';

/** A statement with a row for each group: the slots of its keys as `g0…`, and then its outputs as `a0…`. */
export interface Branch {
  readonly statement: Sql;
  /** The partials of each aggregate. Their results are the last outputs. The records' branch has spellings before them. */
  readonly partials: readonly (readonly Partial[])[];
  readonly width: number;
  /** Whether each of its rows is in exactly one group. */
  readonly partitions: boolean;
}

export interface BranchQuery extends Pick<KeyScope, 'lowering' | 'only'> {
  readonly matches: Matches;
  readonly keys: readonly GroupKey[];
  /** They all run over the same rows. */
  readonly aggregates: readonly Aggregate[];
  readonly readsAll: boolean;
}

/** The groups, with the spelling of each text key, and the aggregates over their records. */
export function recordsBranch(query: BranchQuery): Branch {
  const { compiler } = query.matches.lowered;
  const repeats = query.only !== 'empty' && listsOf(query.keys).length > 0;
  const early = repeats ? undefined : groupedEarly(query);
  if (early) return early;

  const { clause, slots, rows, identity } = keyedRecords(query, query.keys, repeats);
  const partials = partialsIn(clause, query.aggregates);
  const start = rows();
  const spellings = spellingsIn(slots);
  const outputs = [...spellings, ...partials.flat()];
  const { rows: once, partials: counted } = repeats
    ? eachOnce(query, start, identity, spellings, partials.flat())
    : { rows: start, partials: outputs };
  const calls = counted.map((partial) => callOf(compiler, partial));
  return { statement: selectGrouped(once, calls), partials, width: calls.length, partitions: !repeats };
}

/** The aggregates over the rows that one relation leads to from each group's records. */
export function relatedBranch(query: BranchQuery): Branch {
  const { compiler } = query.matches.lowered;
  const { aggregates, keys } = query;
  const hops = withoutWaypoints(compiler, (aggregates[0] as Aggregate).hops);
  const repeats = query.only !== 'empty' && listsOf(keys).length > 0;
  const merge = Math.max(lastMerge(hops, true), repeats ? 0 : -1);
  const skipsLast = aggregates.every((aggregate) => onlyCounts(compiler, aggregate));
  const rows = followed(compiler, keyedRecords(query, keys).rows(), hops, merge, skipsLast);
  const clause = newClause(query);
  const partials = partialsIn(clause, aggregates);
  const calls = partials.flat().map((partial) => callOf(compiler, partial));
  const statement = selectGrouped({ ...rows, from: sql`${rows.from}${joinsIn(clause)}` }, calls);
  return { statement, partials, width: calls.length, partitions: merge < 0 };
}

/** Two branches as one, with the outputs of the second after those of the first. A join cannot match NULL keys fast. */
export function united(first: Branch, second: Branch, slots: number): Branch {
  const alias = sql`_branch`;
  const width = first.width + second.width;
  const padded = ({ statement, width: length }: Branch, start: number): Sql => {
    const own = columnsOf(alias, 'a', { length });
    const outputs = Array.from({ length: width }, (_, index) => own[index - start] ?? sql`NULL`);
    return sql`SELECT ${join([...columnsOf(alias, 'g', { length: slots }), ...named('a', outputs)])} FROM (${statement}) AS ${alias}`;
  };
  const from = sql`(${padded(first, 0)} UNION ALL ${padded(second, first.width)}) AS ${alias}`;
  const outputs = columnsOf(alias, 'a', { length: width }).map((output) => sql`max(${output})`);
  return {
    statement: selectGrouped({ from, where: [], keys: columnsOf(alias, 'g', { length: slots }) }, outputs),
    partials: [...first.partials, ...second.partials],
    width,
    partitions: first.partitions && second.partitions,
  };
}

function newClause({ matches, readsAll }: BranchQuery): Clause {
  return { ...clauseOf({ ...matches.lowered.compiler, readsAll }), joins: new Map() };
}

function partialsIn(clause: Clause, aggregates: readonly Aggregate[]): Partial[][] {
  return aggregates.map((aggregate) => {
    const conditions =
      conjunctsOf(aggregate.where).length > 0 ? clause.conditions(clause.compiler, aggregate.where) : [];
    return partialsOf(clause.compiler, aggregate, aggregate.of && operandFor(clause, aggregate.of), conditions);
  });
}

function spellingsIn(slots: readonly Slot[][]): Partial[] {
  return slots.flat().flatMap(({ spelling }) => (spelling ? [{ function: 'min', argument: spelling } as const] : []));
}

interface KeyedRecords {
  readonly clause: Clause;
  readonly slots: Slot[][];
  /** What tells the records apart, if that was asked for. */
  readonly identity: readonly Sql[];
  /** With all that has been joined to the clause by then. */
  rows(): RowSet;
}

export function keyedRecords(query: BranchQuery, keys: readonly GroupKey[], needsIdentity = false): KeyedRecords {
  const { matches, lowering, only } = query;
  const { lowered, planner } = matches;
  const { compiler, root } = lowered;
  const clause = newClause(query);
  const { slots, where } = joinKeys({ clause, lowering, root, only }, keys);
  const all = { from: tableOf(compiler, root), where: planConditions(lowered, planner.forAll().plan) };
  const identity = root.table.primaryKey.map((name) => columnAt(compiler, root, name).value);
  const records = needsIdentity && identity.length === 0 ? numbered(matches, all) : { ...all, identity };
  return {
    clause,
    slots,
    identity: records.identity,
    rows: () => ({
      from: sql`${records.from}${joinsIn(clause)}`,
      where: [...records.where, ...where],
      keys: slots.flat().map(({ key }) => key),
    }),
  };
}

/** Records without a key get a number each. */
function numbered(
  { lowered: { compiler, root } }: Matches,
  { from, where }: Omit<RowSet, 'keys'>,
): Omit<RowSet, 'keys'> & { identity: Sql[] } {
  const { dialect } = compiler;
  const columns = root.table.columns.map(({ name }) => columnAt(compiler, root, name));
  const number = sql`row_number() OVER (ORDER BY ${join(columns.map(dialect.sortable))})`;
  const records = sql`SELECT ${join(columns.map(({ value }) => value))}, ${number} AS _number FROM ${from}${whereClause(where)}`;
  const row = dialect.name(root.alias);
  return { from: sql`(${records}) AS ${row}`, where: [], identity: [sql`${row}._number`] };
}

/** Leaves one row for each record in each group. A partial's argument is the same in all the rows of a record. */
function eachOnce(
  { matches }: BranchQuery,
  rows: RowSet,
  identity: readonly Sql[],
  spellings: readonly Partial[],
  partials: readonly Partial[],
): { rows: RowSet; partials: Partial[] } {
  const alias = sql`_once`;
  const values = partials.flatMap(({ argument }) => argument ?? []);
  const calls = spellings.map((spelling) => callOf(matches.lowered.compiler, spelling));
  const distinct = selectGrouped({ ...rows, keys: [...rows.keys, ...values, ...identity] }, calls);
  const carried = columnsOf(alias, 'g', values, rows.keys.length);
  return {
    rows: { from: sql`(${distinct}) AS ${alias}`, where: [], keys: columnsOf(alias, 'g', rows.keys) },
    partials: [
      ...columnsOf(alias, 'a', spellings).map((argument) => ({ function: 'min', argument }) as const),
      ...partials.map((partial) => ({ ...partial, argument: partial.argument && carried.shift() })),
    ],
  };
}

/**
 * Groups by a foreign key first, and only then joins the few groups with the table that holds their names.
 * Gives nothing where that cannot be done, or would not leave far fewer rows.
 */
function groupedEarly(query: BranchQuery): Branch | undefined {
  const { matches, keys } = query;
  const { compiler, root, newLowering } = matches.lowered;
  const related = keys.filter(({ field }) => field.path.length > 0);
  const steps = [...new Set(related.flatMap(({ field }) => field.path[0]?.steps[0] ?? []))];
  const columns = [...new Set(steps.flatMap(({ near }) => near))];
  const isPossible = !query.only && steps.every(hasPlainKey) && !columns.some((name) => /^[ag]\d+$/i.test(name));
  if (steps.length === 0 || !isPossible || !matches.planner.shrinksBy(steps.map(({ table }) => table)))
    return undefined;

  const own = keys.filter((key) => !related.includes(key));
  const inner = keyedRecords(query, own);
  const partials = partialsIn(inner.clause, query.aggregates);
  const outputs = [...spellingsIn(inner.slots), ...partials.flat()];
  const alias = compiler.dialect.name(root.alias);
  const mergers = outputs.flatMap((partial, index) => mergerOf(partial, sql`${alias}.${columnName('a', index)}`) ?? []);
  if (mergers.length < outputs.length) return undefined;

  // The groups stand in for the records: they have the same alias, and the foreign keys under their own names.
  const rows = inner.rows();
  const foreignKeys = columns.map((name) => columnAt(compiler, root, name).value);
  const calls = outputs.map((partial) => callOf(compiler, partial));
  const groups = selectGrouped({ ...rows, keys: [...rows.keys, ...foreignKeys] }, calls);
  const renamed = columns.map(
    (name, index) => sql`${columnName('g', rows.keys.length + index)} AS ${compiler.dialect.name(name)}`,
  );
  const clause = newClause(query);
  const outer = joinKeys({ clause, lowering: newLowering(), root }, related).slots;

  const ownKeys = columnsOf(alias, 'g', rows.keys);
  const ownSpellings = mergers.splice(0, outputs.length - partials.flat().length);
  const slots = keys.flatMap((key): Slot[] =>
    related.includes(key)
      ? (outer[related.indexOf(key)] as Slot[])
      : (inner.slots[own.indexOf(key)] as Slot[]).map(({ spelling }) => ({
          key: ownKeys.shift() as Sql,
          spelling: spelling && ownSpellings.shift()?.argument,
        })),
  );
  const from = sql`(SELECT _early.*, ${join(renamed)} FROM (${groups}) AS _early) AS ${alias}${joinsIn(clause)}`;
  const merged = [...spellingsIn([slots]), ...mergers].map((partial) => callOf(compiler, partial));
  const statement = selectGrouped({ from, where: [], keys: slots.map(({ key }) => key) }, merged);
  return { statement, partials, width: merged.length, partitions: true };
}
