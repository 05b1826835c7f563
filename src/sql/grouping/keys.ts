// Joins the records with the values that they are grouped by.

import { type Check, isComputed } from '../../query/search.js';
import { canRepeat, groupedSourcesOf } from '../../query/typed-sources.js';
import type { Field, Source } from '../../registry/field.js';
import { keyOfPath } from '../../registry/paths.js';
import { type ColumnType, plainNumber } from '../../schema/column-type.js';
import type { Path } from '../../schema/relations.js';
import type { Operand } from '../dialect.js';
import { type FormulaLowering, lowerValue, sharedHops } from '../formulas/lower.js';
import { farValues } from '../formulas/row-set.js';
import { type Clause, ifJoined, leftJoin, operandFor } from '../formulas/values.js';
import { allOf, anyOf, join, type Sql, sql, verbatim } from '../fragment.js';
import { type Hop, hopsAlong, not, type RowVariable } from '../predicate.js';
import { type Compiler, linkOf, tableOf } from '../rows.js';
import { isText } from './values.js';

export interface GroupKey {
  readonly field: Field;
  /** Groups by what this gives for each value, such as the number of its range in a histogram. */
  readonly bucket?: (value: Operand) => Sql;
  /** Set where no record can reach the same value twice, though it has several. */
  readonly isOnce?: boolean;
}

/** A key's values of one type. Only a key inside JSON has several. */
export interface Slot {
  /** Equal for the values that `eq` does not tell apart. */
  readonly key: Sql;
  /** For text, the value as it is written. */
  readonly spelling?: Sql;
}

/** Keys whose values come several to a row: those behind one to-many relation, or one key that is a list itself. */
export interface List {
  readonly keys: readonly GroupKey[];
  /** The path to the row that has the list. */
  readonly owner: Path;
  /** Whether no other list lies around it. */
  readonly isOutermost: boolean;
}

/** Where the keys are read. */
export interface KeyScope {
  readonly clause: Clause;
  readonly lowering: FormulaLowering;
  readonly root: RowVariable;
  /** Set to read only the records that have a value in their one outermost list, or only those that have none. */
  readonly only?: 'filled' | 'empty';
}

export function slotTypesOf({ field, bucket }: GroupKey): ColumnType[] {
  return bucket ? [{ kind: 'integer', native: '' }] : groupedSourcesOf(field).map(({ type }) => type);
}

export function listsOf(keys: readonly GroupKey[]): List[] {
  const lists = new Map<unknown, List>();
  for (const key of keys) {
    const { path } = key.field;
    const add = (id: unknown, owner: Path): void => {
      const isOutermost = !owner.some(({ many }) => many);
      lists.set(id, { keys: [...(lists.get(id)?.keys ?? []), key], owner, isOutermost });
    };
    for (const [index, { many }] of path.entries())
      if (many) add(keyOfPath(path.slice(0, index + 1)), path.slice(0, index));
    if (isList(key.field)) add(key, path);
  }
  return [...lists.values()];
}

/** Whether one row at the end of the field's path can have several values. */
export function isList(field: Field): boolean {
  const own = (source: Source): Source => ({ ...source, path: source.path.slice(field.path.length) });
  return groupedSourcesOf(field).some(({ type, sources }) => canRepeat({ type, sources: sources.map(own) }));
}

/**
 * The slots of each key, and the conditions under which a joined row counts. A row without any value in a list counts
 * only where the whole list has none, so that the group NULL holds just the records without a value.
 */
export function joinKeys(scope: KeyScope, keys: readonly GroupKey[]): { slots: Slot[][]; where: Sql[] } {
  const lists = listsOf(keys);
  if (scope.only === 'empty') joinNothing(scope, lists);
  const joined = new Map(
    keys.map((key) => [
      key,
      joinKey(scope, key, scope.only === 'empty' && lists.some((list) => list.keys.includes(key))),
    ]),
  );
  const where = lists.flatMap((list) => {
    const isFilled = anyOf(list.keys.map((key) => joined.get(key)?.isPresent as Sql));
    if (scope.only === 'empty') return list.isOutermost ? isEmpty(scope, list) : [];
    return scope.only && list.isOutermost ? isFilled : anyOf([isFilled, allOf(isEmpty(scope, list))]);
  });
  return { slots: [...joined.values()].map(({ slots }) => slots), where };
}

function isEmpty({ clause, lowering, root }: KeyScope, { keys, owner }: List): Sql[] {
  const hop = sharedHops(lowering, root, owner).at(-1);
  const checks = keys.flatMap(({ field }) =>
    field.sources.map(
      (source): Check => ({ source, test: { kind: source.attribute.type.element ? 'filled' : 'present' } }),
    ),
  );
  const isFilled = lowering.lowerChecks(checks, hop?.row ?? root, owner.length);
  const conditions = clause.conditions(clause.compiler, not(isFilled));
  // An expression has a value even for the NULLs that stand in for an absent row.
  return hop && checks.some(({ source }) => isComputed(source.attribute))
    ? [anyOf([allOf(conditions), sql`${farValues(clause.compiler, hop)[0] as Sql} IS NULL`])]
    : conditions;
}

/** Joins the to-many relations to no row, which gives their keys NULLs of the right types and costs nothing. */
function joinNothing({ clause, lowering, root }: KeyScope, lists: readonly List[]): void {
  for (const { path } of lists.flatMap(({ keys }) => keys).map(({ field }) => field)) {
    const hops = sharedHops(lowering, root, path);
    const firstMany = hops.findIndex(({ step }) => step.many);
    if (firstMany < 0) continue;
    leftJoin(clause, hops.slice(0, firstMany));
    for (const hop of hops.slice(firstMany))
      clause.joins?.set(hop, sql` LEFT JOIN ${tableOf(clause.compiler, hop.row)} ON FALSE`);
  }
}

function joinKey(
  scope: KeyScope,
  { field, bucket }: GroupKey,
  isEmptyList: boolean,
): { slots: Slot[]; isPresent: Sql } {
  const { clause, lowering, root } = scope;
  const { compiler } = clause;
  const { dialect } = compiler;
  const hops = sharedHops(lowering, root, field.path);
  leftJoin(clause, hops);
  const typed = groupedSourcesOf(field);
  const sources = typed.flatMap((each) => each.sources);
  const picks = isEmptyList ? sources.map(() => sql`FALSE`) : selectorsFor(scope, sources);
  const values = sources
    .map((source, index) => joinSource(scope, hops, field, source, picks[index]))
    .map((value) => (typed.length > 1 ? unlessNumber(compiler, value) : value));
  /** Of the given sources, what the one that is picked in this row gives. */
  const picked = (among: readonly Source[], read: (value: Operand) => Sql): Sql => {
    const cases = among
      .map((source) => sources.indexOf(source))
      .map((index) => ({ when: picks[index], value: read(values[index] as Operand) }));
    const [first] = cases;
    return first && !first.when
      ? first.value
      : sql`CASE ${join(
          cases.map(({ when, value }) => sql`WHEN ${when as Sql} THEN ${value}`),
          ' ',
        )} END`;
  };
  return {
    slots: typed.map(({ type, sources: among }) => ({
      key: picked(among, bucket ?? ((value) => dialect.groupKey(value, compiler))),
      spelling: !bucket && isText(type) ? picked(among, dialect.output) : undefined,
    })),
    isPresent: picked(sources, (value) => dialect.test(value, { kind: 'present' }, compiler)),
  };
}

/** A text in JSON that is a plain number is grouped with the numbers. */
function unlessNumber(compiler: Compiler, text: Operand): Operand {
  if (text.type.kind !== 'text') return text;
  const isNumber = compiler.dialect.test(text, { kind: 'pattern', pattern: plainNumber }, compiler);
  return { ...text, value: sql`(CASE WHEN ${isNumber} THEN NULL ELSE ${text.value} END)` };
}

/** Several sources give a row each. These conditions say whose turn it is. */
function selectorsFor({ clause, lowering, root }: KeyScope, sources: readonly Source[]): Sql[] {
  if (sources.length === 1) return [];
  const alias = clause.compiler.dialect.name(lowering.newRow(root.table).alias);
  const numbers = sources.map((_, index) => sql`SELECT ${verbatim(index)} AS n`);
  clause.joins?.set(alias, sql` CROSS JOIN (${join(numbers, ' UNION ALL ')}) AS ${alias}`);
  return sources.map((_, index) => sql`${alias}.n = ${verbatim(index)}`);
}

/** The source's value, or each element of its array. `shared` are the hops along the field's own path. */
function joinSource(
  { clause, lowering, root }: KeyScope,
  shared: readonly Hop[],
  field: Field,
  source: Source,
  pick?: Sql,
): Operand {
  const { compiler } = clause;
  const further = hopsAlong(shared.at(-1)?.row ?? root, source.path.slice(field.path.length), lowering.newRow);
  for (const hop of further) {
    clause.joins?.set(
      hop,
      sql` LEFT JOIN ${tableOf(compiler, hop.row)} ON ${allOf([linkOf(compiler, hop), pick ?? sql`TRUE`])}`,
    );
  }
  const last = further.at(-1) ?? shared.at(-1);
  const expression = lowerValue(lowering, last?.row ?? root, [], source.attribute);
  const operand = operandFor(clause, expression);
  const value = { ...operand, value: ifJoined(compiler, last, expression, operand.value) };
  if (!value.type.element) return value;
  const alias = compiler.dialect.name(lowering.newRow(root.table).alias);
  const { table, element } = compiler.dialect.elements(value, alias);
  clause.joins?.set(alias, sql` LEFT JOIN ${table as Sql} ON ${pick ?? sql`TRUE`}`);
  return element;
}
