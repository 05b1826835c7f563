import { isComputed, type Search } from '../query/search.js';
import type { Attribute, Source } from '../registry/field.js';
import { keyOfPath, keyOfSource } from '../registry/paths.js';
import type { ModelView } from '../registry/view.js';
import { type Column, columnOf } from '../schema/table.js';
import type { Dialect, Operand } from './dialect.js';
import { allOf, anyOf, join, type Sql, sql, verbatim } from './fragment.js';
import { givenRank } from './given-rank.js';
import { type Hop, hopsAlong, type RowVariable } from './predicate.js';
import { type Compiler, operandOf } from './rows.js';

export interface OrderKey extends Operand {
  /** Tells one order from another, in a cursor. */
  readonly name: string;
  readonly descending: boolean;
  readonly nullable: boolean;
  /** Set on the columns of the primary key. */
  readonly identifies?: boolean;
  /** Set where the value is a column of the record itself, which an index may hold in order. */
  readonly column?: string;
  /** Set where the value is a related row's: the last step to that row. */
  readonly hop?: Hop;
}

/** A total order of the records. */
export interface Order {
  readonly keys: readonly OrderKey[];
  /** The to-one rows that the keys read. */
  readonly hops: readonly Hop[];
}

/** A place in the order to read on from. The record that has these values is left out. */
export interface Position {
  /** None for the start of the order or, going backward, its end. */
  readonly values: readonly (string | null)[];
  readonly backward: boolean;
}

/** A stretch of the order that one statement reads. */
export interface Segment {
  readonly conditions: readonly Sql[];
  readonly orderBy: readonly Sql[];
}

/** `ranked` holds the words to rank by, where the search has no sort of its own. */
export function orderOf(
  compiler: Compiler,
  root: RowVariable,
  { view, sort, ranks }: Search,
  ranked: readonly string[],
): Order {
  const { dialect } = compiler;
  const joined = new Map<string, Hop[]>();
  const keys: OrderKey[] = [];
  const add = (source: Source, descending: boolean, nullable: boolean): void => {
    const { path, attribute } = source;
    const name = keyOfSource(source);
    if (keys.some((key) => key.name === name)) return;
    const hops = joined.get(keyOfPath(path)) ?? hopsAlong(root, path, compiler.newRow);
    joined.set(keyOfPath(path), hops);
    const operand = operandOf(compiler, hops.at(-1)?.row ?? root, attribute);
    const value = dialect.sortable(operand);
    const isColumn = path.length === 0 && !isComputed(attribute) && !attribute.jsonPath && value === operand.value;
    // An expression such as coalesce() has a value even where the related row is absent.
    const [last] = hops.slice(-1);
    const present =
      last &&
      isComputed(attribute) &&
      operandOf(compiler, last.row, columnOf(last.row.table, last.step.far[0] ?? '') as Column);
    const guarded = present ? sql`CASE WHEN ${present.value} IS NOT NULL THEN ${value} END` : value;
    const column = isColumn ? attribute.name : undefined;
    keys.push({ name, value: guarded, type: attribute.type, descending, nullable, column, hop: last });
  };

  if (sort.length === 0 && ranks) {
    keys.push({ name: '', ...givenRank(compiler, root, ranks), descending: true, nullable: false });
  } else if (sort.length === 0 && view.document && ranked.length > 0) {
    const value = dialect.rank(dialect.name(root.alias), view.document, ranked, compiler);
    keys.push({ name: '', value, type: { kind: 'float', native: '' }, descending: true, nullable: false });
  } else {
    for (const { field, descending } of sort.length > 0 ? sort : view.ordering) {
      for (const source of field.sources) add(source, descending, source.attribute.nullable || source.path.length > 0);
    }
  }

  const { table } = root;
  const descending = keys.at(-1)?.descending ?? false;
  const key = table.primaryKey.length > 0 ? table.primaryKey : secretKeyOf(view);
  const { hidden } = view.graph.nodeOf(table);
  const tieBreakers: Attribute[] =
    key.length > 0
      ? key.map((name) => columnOf(table, name) as Column)
      : table.columns.filter(({ name }) => !hidden.has(name) && view.trusted.field(name));
  for (const attribute of tieBreakers) add({ path: [], attribute }, descending, key.length === 0 && attribute.nullable);
  return {
    keys: keys.map((each) => (key.includes(each.name) ? { ...each, identifies: true } : each)),
    hops: [...joined.values()].flat(),
  };
}

/** A key that is a secret is in no id or cursor, but its index still gives the cheapest total order. */
function secretKeyOf({ graph, model, permissions }: ModelView): readonly string[] {
  const { table, secrets, withheld } = graph.nodeOf(model.table);
  const isSecret = table.primaryKey.some((name) => secrets.has(name) || withheld.has(name));
  return isSecret && table.primaryKey.every((name) => permissions.canRead(table, name)) ? table.primaryKey : [];
}

/** The whole order after a position, in one statement. */
export function wholeSegment(dialect: Dialect, keys: readonly OrderKey[], position?: Position): Segment {
  const backward = position?.backward ?? false;
  const nulls = backward ? 'first' : 'last';
  return {
    conditions: position?.values.length ? [beyond(dialect, keys, position)] : [],
    orderBy: keys.map((key) =>
      dialect.orderTerm(key.value, key.descending !== backward, key.nullable ? nulls : undefined),
    ),
  };
}

/**
 * The same, with the rows whose first key is NULL read apart. Neither statement then needs `NULLS LAST`
 * or `OR … IS NULL` on that key, so an ordinary index serves both directions and starts right at the position.
 */
export function splitSegments(dialect: Dialect, keys: readonly OrderKey[], position?: Position): Segment[] {
  const [first, ...rest] = keys;
  if (!first?.nullable || rest.length === 0) return [wholeSegment(dialect, keys, position)];
  const backward = position?.backward ?? false;
  const part = (test: Sql, partKeys: readonly OrderKey[], values?: Position['values']): Segment => {
    const { conditions, orderBy } = wholeSegment(dialect, partKeys, position && { values: values ?? [], backward });
    return { conditions: [test, ...conditions], orderBy };
  };
  const filled = (values?: Position['values']): Segment =>
    part(sql`${first.value} IS NOT NULL`, [{ ...first, nullable: false }, ...rest], values);
  const empty = (values?: Position['values']): Segment =>
    part(dialect.compareCursorValue(first, '=', null), rest, values);
  if (backward && position?.values.length === 0) return [empty(), filled()];
  if (position?.values[0] === null) return [empty(position.values.slice(1)), ...(backward ? [filled()] : [])];
  return [filled(position?.values), ...(backward ? [] : [empty()])];
}

/** Whether a record comes after the position, or before it when reading backward. NULL sorts last. */
function beyond(dialect: Dialect, keys: readonly OrderKey[], { values, backward }: Position): Sql {
  const sign = (key: OrderKey): '>' | '<' => (key.descending === backward ? '>' : '<');
  const [first] = keys as [OrderKey];
  if (dialect.comparesRows && keys.every((key) => !key.nullable && key.descending === first.descending)) {
    const bound = keys.map((_, index) => sql`${values[index] ?? null}`);
    return sql`(${join(keys.map((key) => key.value))}) ${verbatim(sign(first))} (${join(bound)})`;
  }

  const further = keys.reduceRight<Sql | undefined>((later, key, index) => {
    const value = values[index] ?? null;
    const isNull = dialect.compareCursorValue(key, '=', null);
    const past =
      value === null
        ? backward
          ? [sql`${key.value} IS NOT NULL`]
          : []
        : [dialect.compareCursorValue(key, sign(key), value), ...(key.nullable && !backward ? [isNull] : [])];
    return anyOf([...past, ...(later ? [allOf([dialect.compareCursorValue(key, '=', value), later])] : [])]);
  }, undefined) as Sql;
  // The first test says nothing new, but lets an index start at the position.
  return first.nullable
    ? further
    : allOf([dialect.compareCursorValue(first, `${sign(first)}=`, values[0] ?? null), further]);
}
