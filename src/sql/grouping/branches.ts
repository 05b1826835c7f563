// A summary reads each kind of row apart: the records, and the rows of each relation that a measure runs over.
// So no join can multiply another's rows. The branches then meet by their group keys.

import { clauseOf } from '../conditions.js';
import { countOfKeys } from '../counting.js';
import { hasPlainKey, isVouchedFor, lastMerge, withoutWaypoints } from '../formulas/chains.js';
import { sharedHops } from '../formulas/lower.js';
import { callOf, type Partial, partialsOf } from '../formulas/partials.js';
import { columnsOf, farValues, followed, named, type RowSet, selectGrouped } from '../formulas/row-set.js';
import { type Clause, joinsIn, onlyCounts, operandFor } from '../formulas/values.js';
import { join, type Sql, sql } from '../fragment.js';
import { type Aggregate, conjunctsOf, type Hop } from '../predicate.js';
import { columnAt, tableOf, whereClause } from '../rows.js';
import { planConditions } from '../statements.js';
import { type GroupKey, isList, joinKeys, type KeyScope, listsOf, type Slot } from './keys.js';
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
  /** Set where no other branch will be united with this one. */
  readonly isAlone?: boolean;
}

/** The groups, with the spelling of each text key, and the aggregates over their records. */
export function recordsBranch(query: BranchQuery): Branch {
  const { compiler } = query.matches.lowered;
  const repeats = canRepeat(query);
  const hop = query.isAlone ? vouchingHop(query) : undefined;
  if (hop && query.only === 'empty') return remainingRecords(query, hop);

  const { clause, slots, rows, identity } = keyedRecords(query, repeats, hop);
  const partials = partialsIn(clause, query.aggregates);
  const start = rows();
  const spellings = spellingsIn(slots);
  const outputs = [...spellings, ...partials.flat()];
  const { rows: once, partials: counted } = repeats
    ? eachOnce(query, start, identity, spellings, partials.flat())
    : { rows: start, partials: outputs };
  const calls = counted.map((partial) => callOf(compiler, partial));
  return {
    statement: selectGrouped(once, calls),
    partials,
    width: calls.length,
    partitions: listsOf(query.keys).length === 0,
  };
}

/** The aggregates over the rows that one relation leads to from each group's records. */
export function relatedBranch(query: BranchQuery): Branch {
  const { compiler } = query.matches.lowered;
  const { aggregates } = query;
  const hops = withoutWaypoints(compiler, (aggregates[0] as Aggregate).hops);
  const merge = Math.max(lastMerge(hops, true), canRepeat(query) ? 0 : -1);
  const skipsLast = aggregates.every((aggregate) => onlyCounts(compiler, aggregate));
  const rows = followed(compiler, keyedRecords(query).rows(), hops, merge, skipsLast);
  const clause = newClause(query);
  const partials = partialsIn(clause, aggregates);
  const calls = partials.flat().map((partial) => callOf(compiler, partial));
  const statement = selectGrouped({ ...rows, from: sql`${rows.from}${joinsIn(clause)}` }, calls);
  return { statement, partials, width: calls.length, partitions: merge < 0 && listsOf(query.keys).length === 0 };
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

/** Whether the joins can bring one record into one group twice. */
function canRepeat({ keys, only }: BranchQuery): boolean {
  return only !== 'empty' && listsOf(keys).some((list) => !list.keys.every(({ isOnce }) => isOnce));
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

export function spellingsIn(slots: readonly Slot[][]): Partial[] {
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

/** With `hop`, its related rows stand in for the records. */
export function keyedRecords(query: BranchQuery, needsIdentity = false, hop?: Hop): KeyedRecords {
  const { matches, lowering, only, keys } = query;
  const { lowered, planner } = matches;
  const { compiler, root } = lowered;
  const clause = newClause(query);
  const { slots, where } = joinKeys({ clause, lowering, root, only }, keys);
  const ownRecords = (): Omit<RowSet, 'keys'> & { identity: Sql[] } => {
    const all = { from: tableOf(compiler, root), where: planConditions(lowered, planner.forAll().plan) };
    const identity = root.table.primaryKey.map((name) => columnAt(compiler, root, name).value);
    return needsIdentity && identity.length === 0 ? numbered(matches, all) : { ...all, identity };
  };
  const pointing = (first: Hop): ReturnType<typeof ownRecords> => {
    clause.joins?.delete(first);
    const identity = farValues(compiler, first);
    return { from: tableOf(compiler, first.row), where: identity.map((key) => sql`${key} IS NOT NULL`), identity };
  };
  const records = hop ? pointing(hop) : ownRecords();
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
 * Where all records are merely counted by one key behind a to-many relation, the hop to that relation. If its foreign
 * key vouches for the records, the related rows have all that is needed, and no record is read.
 */
function vouchingHop({ matches, keys, aggregates, lowering, only }: BranchQuery): Hop | undefined {
  const { compiler, root, predicate } = matches.lowered;
  const [key, ...others] = keys;
  const isPlainCount = ({ of, where, hops }: Aggregate): boolean =>
    !of && hops.length === 0 && conjunctsOf(where).length === 0;
  if (!only || !key || others.length > 0 || isList(key.field) || conjunctsOf(predicate).length > 0) return undefined;
  const [hop] = sharedHops(lowering, root, key.field.path);
  const vouches = hop?.step.many && hop.step.far.length === 1 && hasPlainKey(hop.step) && isVouchedFor(compiler, hop);
  return vouches && aggregates.length > 0 && aggregates.every(isPlainCount) ? hop : undefined;
}

/** The group of the records without a value: all records, less those that the related rows point to. */
function remainingRecords(query: BranchQuery, hop: Hop): Branch {
  const { compiler, root } = query.matches.lowered;
  const { clause, slots, rows } = keyedRecords({ ...query, only: 'filled' }, false, hop);
  const count = countOfKeys(compiler, root, selectGrouped({ ...rows(), keys: farValues(compiler, hop) }, []), true);
  // Without the LIMIT, PostgreSQL would count once for each use of `n`.
  const once = sql`SELECT n FROM (${count}) AS _count LIMIT 1`;
  const nulls = (list: readonly unknown[]): Sql[] => list.map(() => sql`NULL`);
  const outputs = [...nulls(spellingsIn(slots)), ...query.aggregates.map(() => sql`n`)];
  const statement = sql`SELECT ${join([...named('g', nulls(slots.flat())), ...named('a', outputs)])} FROM (${once}) AS _rest WHERE n > 0`;
  return { statement, partials: partialsIn(clause, query.aggregates), width: outputs.length, partitions: false };
}
