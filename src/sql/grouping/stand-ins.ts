// Groups by something cheaper than a key first, and works the key out only for those groups: by `make_id` before the
// make's name is joined, and by a text as it is stored before it is folded.

import { isComputed } from '../../query/search.js';
import type { Attribute, Field } from '../../registry/field.js';
import { type Path, relationOver } from '../../schema/relations.js';
import { type Column, columnOf, type Table } from '../../schema/table.js';
import { clauseOf } from '../conditions.js';
import { hasPlainKey, isVouchedFor, lastMerge, withoutWaypoints } from '../formulas/chains.js';
import { callOf, mergerOf } from '../formulas/partials.js';
import { columnsOf, selectGrouped } from '../formulas/row-set.js';
import { type Clause, joinsIn } from '../formulas/values.js';
import { type Sql, sql } from '../fragment.js';
import { type Aggregate, type Hop, hopsAlong } from '../predicate.js';
import { columnAt, tableOf } from '../rows.js';
import { type Branch, spellingsIn } from './branches.js';
import { type GroupKey, isList, joinKeys, listsOf, type Slot, slotTypesOf } from './keys.js';
import type { Matches } from './matches.js';
import { isText } from './values.js';

export interface StandIn {
  /** What the rows are grouped by in place of the key. */
  readonly key: GroupKey;
  /** Set where that is the key of a row in another table, from which `rest` leads on to the value. */
  readonly target?: { readonly table: Table; readonly column: string; readonly rest: GroupKey };
  /** Set where groups cannot be merged afterwards. It then holds only if each of those rows has a value of its own. */
  readonly needsDistinct: boolean;
}

/** For each key that has one, and where it leaves far fewer rows, its stand-in. */
export function standInsFor(
  matches: Matches,
  keys: readonly GroupKey[],
  aggregates: readonly Aggregate[],
): Map<GroupKey, StandIn> {
  // Two groups that become one share no record. Their results can be merged if they share no related row either.
  const canMerge = aggregates.every(
    (aggregate) => !/median|distinct/.test(aggregate.function) && lastMerge(aggregate.hops, true) < 0,
  );
  const standIns = new Map(
    keys.flatMap((key) => {
      const standIn = standInFor(matches, keys, key, canMerge);
      return standIn ? [[key, standIn] as const] : [];
    }),
  );
  const tables = [...standIns.values()].flatMap(({ target }) => target?.table ?? []);
  return matches.planner.shrinksBy([...new Set(tables)]) ? standIns : new Map();
}

function standInFor(
  matches: Matches,
  keys: readonly GroupKey[],
  key: GroupKey,
  canMerge: boolean,
): StandIn | undefined {
  const { field } = key;
  const [{ attribute }] = field.sources;
  const [first] = field.path;
  if (isList(field) || isComputed(attribute)) return undefined;
  if (!first) {
    const isStored = canMerge && !key.bucket && matches.lowered.compiler.dialect.groupsAsStored?.(attribute.type);
    return isStored ? { key: { field, bucket: ({ value }) => value }, needsDistinct: false } : undefined;
  }

  // Behind a to-many relation, one record can have two rows with the same value, so only the row itself will do.
  const path = field.many ? field.path : [first];
  const last = path.at(-1)?.steps.at(-1) as Hop['step'];
  const far = last.many ? last.table.primaryKey : last.far;
  const isAlone = listsOf(keys).every((list) => !list.keys.includes(key) || list.keys.length === 1);
  if (far.length !== 1 || !hasPlainKey({ ...last, far }) || !isAlone || !matches.planner.shrinksBy([last.table]))
    return undefined;
  const column = columnOf(last.table, far[0] as string) as Column;
  return {
    key: shortestKeyTo(matches, field, path, column),
    target: {
      table: last.table,
      column: column.name,
      rest: { ...key, field: fieldAt(field, field.path.slice(path.length), attribute) },
    },
    needsDistinct: field.many || !canMerge,
  };
}

/** The key of the row at the end of a path, read without the tables that foreign keys vouch for. */
function shortestKeyTo({ lowered: { compiler, root } }: Matches, field: Field, path: Path, column: Column): GroupKey {
  const hops = withoutWaypoints(compiler, hopsAlong(root, path, compiler.newRow));
  const last = hops.at(-1) as Hop;
  const isSkipped = !last.step.many && isVouchedFor(compiler, last);
  const steps = (isSkipped ? hops.slice(0, -1) : hops).map(({ step }) => step);
  const attribute = isSkipped ? (columnOf(last.from.table, last.step.near[0] ?? '') as Column) : column;
  const shortest = steps.length > 0 ? [relationOver(`stand-in for ${field.key}`, steps)] : [];
  return { field: fieldAt(field, shortest, attribute), isOnce: lastMerge(hops) < 0 };
}

function fieldAt(field: Field, path: Path, attribute: Attribute): Field {
  return { ...field, path, type: attribute.type, sources: [{ path, attribute }] };
}

/** Gives the number of rows in a stand-in's table that have no value, or the value of another. */
export function selectRepeats(matches: Matches, { target }: StandIn): Sql {
  const { compiler } = matches.lowered;
  const { table, rest } = target as NonNullable<StandIn['target']>;
  const row = compiler.newRow(table);
  const clause = { ...clauseOf(compiler), joins: new Map() };
  const [[slot] = []] = joinKeys({ clause, lowering: matches.lowered.newLowering(), root: row }, [rest]).slots;
  return sql`SELECT count(*) - count(DISTINCT ${(slot as Slot).key}) FROM ${tableOf(compiler, row)}${joinsIn(clause)}`;
}

/** Turns the groups by stand-ins into the groups by the keys themselves. */
export function withKeysRestored(
  matches: Matches,
  early: Branch,
  keys: readonly GroupKey[],
  standIns: ReadonlyMap<GroupKey, StandIn>,
): Branch {
  const { compiler } = matches.lowered;
  const alias = sql`_early`;
  const types = keys.map((key) => slotTypesOf(standIns.get(key)?.key ?? key));
  const values = columnsOf(alias, 'g', types.flat());
  const outputs = columnsOf(alias, 'a', { length: early.width });
  const clause = { ...clauseOf(compiler), joins: new Map() };
  const slots = keys.map((key, index): Slot[] => {
    const own = (types[index] ?? []).map((type) => ({
      key: values.shift() as Sql,
      spelling: isText(type) ? outputs.shift() : undefined,
    }));
    const standIn = standIns.get(key);
    return standIn ? restored(matches, clause, key, standIn, (own[0] as Slot).key) : own;
  });
  // A partial that cannot be merged has only one result in each group.
  const mergers = early.partials.flat().map((partial, index) => {
    const argument = outputs[index] as Sql;
    return mergerOf(partial, argument) ?? ({ function: 'max', argument } as const);
  });
  const calls = [...spellingsIn(slots), ...mergers].map((partial) => callOf(compiler, partial));
  const rows = {
    from: sql`(${early.statement}) AS ${alias}${joinsIn(clause)}`,
    where: [],
    keys: slots.flat().map(({ key }) => key),
  };
  return { ...early, statement: selectGrouped(rows, calls), width: calls.length };
}

function restored({ lowered }: Matches, clause: Clause, { field }: GroupKey, { target }: StandIn, value: Sql): Slot[] {
  const { compiler } = clause;
  if (!target) {
    const stored = { value, type: field.type };
    return [{ key: compiler.dialect.groupKey(stored, compiler), spelling: compiler.dialect.output(stored) }];
  }
  const row = compiler.newRow(target.table);
  clause.joins?.set(
    row,
    sql` LEFT JOIN ${tableOf(compiler, row)} ON ${columnAt(compiler, row, target.column).value} = ${value}`,
  );
  return joinKeys({ clause, lowering: lowered.newLowering(), root: row }, [target.rest]).slots.flat();
}
