import type { Search } from '../query/search.js';
import type { Source } from '../registry/model.js';
import { isMany } from '../schema/relations.js';
import { conditionsOf, leadBy, type Methods } from './conditions.js';
import { join, nothing, type Sql, sql, verbatim } from './fragment.js';
import { type Findings, hopsAlong, lower } from './lower.js';
import { lowerKeywords, wantedWords } from './lower-keywords.js';
import { type Order, orderOf, type Segment } from './order.js';
import { and, type Hop, type Predicate, predicatesIn, type RowVariable } from './predicate.js';
import { type Compiler, columnAt, joinsOf, operandOf, reachedBy, tableOf, valueAlong, whereClause } from './rows.js';

/** A search as logic and an order: all that is needed to plan it and write its statements. */
export interface Lowered {
  readonly compiler: Compiler;
  readonly root: RowVariable;
  readonly predicate: Predicate;
  readonly order: Order;
}

/** One way to find the records. */
export interface Plan {
  /** The keys of the records that pass any of these are found first. */
  readonly lead?: readonly Predicate[];
  /** Only so many of the records that pass `where` are looked at, in order. The page is right if that fills it. */
  readonly window?: { readonly rows: number; readonly where: Predicate };
  /** The rest of the predicate. */
  readonly where: Predicate;
  readonly methods: Methods;
}

export interface Slice {
  readonly limit: number;
  readonly offset: number;
}

export function lowerSearch(compiler: Compiler, search: Search, findings: Findings): Lowered {
  const { table } = search.view.model;
  // The record goes by its table's name, so that code can refine the builder in the usual way.
  const root = { alias: table.name, table };
  const scope = { row: root, depth: 0, newRow: compiler.newRow, findings };
  return {
    compiler,
    root,
    predicate: and([lower(search.where, scope), lowerKeywords(search, scope)]),
    order: orderOf(compiler, root, search, wantedWords(search, findings)),
  };
}

/** The plan that leaves every choice to the database. */
export function directPlan({ predicate }: Lowered): Plan {
  return { where: predicate, methods: new Map() };
}

/** The same plan, looking at as many records as it takes. */
export function unbounded({ window, ...plan }: Plan): Plan {
  return window ? { ...plan, where: and([window.where, plan.where]) } : plan;
}

/** The members of the WHERE clause of a plan that has no window. */
export function planConditions({ compiler, root }: Lowered, { lead, where, methods }: Plan): Sql[] {
  return [...(lead ? [leadBy(compiler, root, lead, methods)] : []), ...conditionsOf(compiler, where, methods)];
}

export function selectRecords(
  lowered: Lowered,
  plan: Plan,
  outputs: readonly Sql[],
  { conditions, orderBy }: Segment,
  slice?: Slice,
): Sql {
  const { compiler, root, order } = lowered;
  const { window, methods } = plan;
  const ordered = orderBy.length > 0 ? sql` ORDER BY ${join(orderBy)}` : nothing;
  const offset = slice?.offset ? sql` OFFSET ${verbatim(slice.offset)}` : nothing;
  const sliced = slice ? sql` LIMIT ${verbatim(slice.limit)}${offset}` : nothing;
  const select = (from: Sql, where: readonly Sql[]): Sql =>
    sql`SELECT ${join(outputs)} FROM ${from}${whereClause(where)}${ordered}${sliced}`;
  const table = tableOf(compiler, root);
  if (!window)
    return select(sql`${table}${joinsOf(compiler, order.hops, 'LEFT JOIN')}`, [
      ...planConditions(lowered, plan),
      ...conditions,
    ]);

  const columns = join(root.table.columns.map(({ name }) => columnAt(compiler, root, name).value));
  const where = whereClause([...conditionsOf(compiler, window.where, methods), ...conditions]);
  const first = sql`SELECT ${columns} FROM ${table}${where}${ordered} LIMIT ${verbatim(window.rows)}`;
  return select(sql`(${first}) AS ${compiler.dialect.name(root.alias)}`, planConditions(lowered, plan));
}

/** The same, where need be with the page's keys picked first, so that only its own records are shown. */
export function selectPage(lowered: Lowered, plan: Plan, outputs: readonly Sql[], segment: Segment, slice: Slice): Sql {
  const { compiler, root, order, predicate } = lowered;
  const key = root.table.primaryKey.map((name) => columnAt(compiler, root, name).value);
  const joins = (): boolean =>
    Boolean(plan.lead) ||
    order.hops.length > 0 ||
    [...predicatesIn(predicate)].some(({ kind }) => kind === 'exists' || kind === 'words');
  if (!compiler.dialect.showsBeforeSorting || key.length === 0 || !joins()) {
    return selectRecords(lowered, plan, outputs, segment, slice);
  }
  const page = sql`(${join(key)}) IN (SELECT * FROM (${selectRecords(lowered, plan, key, segment, slice)}) AS _page)`;
  const everything = { where: and([]), methods: plan.methods };
  return selectRecords(lowered, everything, outputs, { ...segment, conditions: [page] });
}

/** An output that holds, in a page's first record, the number of matches up to `most`. It reads no further ahead. */
export function tallyOf({ orderBy }: Segment, most: number): Sql {
  return sql`count(*) OVER (ORDER BY ${join(orderBy)} ROWS BETWEEN UNBOUNDED PRECEDING AND ${verbatim(most - 1)} FOLLOWING)`;
}

export function selectCount(lowered: Lowered, plan: Plan): Sql {
  return sql`SELECT count(*) FROM ${tableOf(lowered.compiler, lowered.root)}${whereClause(planConditions(lowered, plan))}`;
}

/**
 * What a record shows of a source: one text, or behind a to-many relation a JSON list of them in the order of their keys.
 * As a subquery in the select list it runs only for the rows of the page, and cannot repeat them.
 */
export function outputOf({ compiler, root }: Pick<Lowered, 'compiler' | 'root'>, { path, attribute }: Source): Sql {
  const output = (row: RowVariable): Sql => compiler.dialect.output(operandOf(compiler, row, attribute));
  if (!isMany(path)) return valueAlong(compiler, root, path, output);
  const hops = hopsAlong(root, path, compiler.newRow) as [Hop, ...Hop[]];
  const { row } = hops.at(-1) as Hop;
  const order = row.table.primaryKey.map((name) => columnAt(compiler, row, name).value);
  return compiler.dialect.list(output(row), reachedBy(compiler, hops), order);
}
