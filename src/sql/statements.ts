import type { Search } from '../query/search.js';
import { amongKeysOf, conditionsOf, type JoinStrategies } from './conditions.js';
import { join, nothing, type Sql, sql, verbatim } from './fragment.js';
import { lower, type TermAnalysis } from './lower.js';
import { lowerKeywords, wantedWords } from './lower-keywords.js';
import { type Order, orderOf, type Segment } from './order.js';
import { and, type Predicate, predicatesIn, type RowVariable } from './predicate.js';
import { type Compiler, columnAt, joinsOf, tableOf, whereClause } from './rows.js';

/** A search as logic and an order: all that is needed to plan it and write its statements. */
export interface LoweredSearch {
  readonly compiler: Compiler;
  readonly root: RowVariable;
  readonly predicate: Predicate;
  readonly order: Order;
}

/** One way to find the records. */
export interface Plan {
  /** The keys of the records that pass any of these are found first. */
  readonly keysFirst?: readonly Predicate[];
  /** Only so many of the records that pass `where` are looked at, in order. The page is right if that fills it. */
  readonly window?: { readonly rows: number; readonly where: Predicate };
  /** The rest of the predicate. */
  readonly where: Predicate;
  readonly strategies: JoinStrategies;
}

export interface Slice {
  readonly limit: number;
  readonly offset: number;
}

export function lowerSearch(compiler: Compiler, search: Search, termAnalysis: TermAnalysis): LoweredSearch {
  const { table } = search.view.model;
  // The record goes by its table's name, so that code can refine the builder in the usual way.
  const root = { alias: table.name, table };
  const scope = { row: root, depth: 0, newRow: compiler.newRow, termAnalysis };
  return {
    compiler,
    root,
    predicate: and([lower(search.where, scope), lowerKeywords(search, scope)]),
    order: orderOf(compiler, root, search, wantedWords(search, termAnalysis)),
  };
}

/** The plan that leaves every choice to the database. */
export function directPlan({ predicate }: LoweredSearch): Plan {
  return { where: predicate, strategies: new Map() };
}

/** The same plan, looking at as many records as it takes. */
export function unbounded({ window, ...plan }: Plan): Plan {
  return window ? { ...plan, where: and([window.where, plan.where]) } : plan;
}

/** The members of the WHERE clause of a plan that has no window. */
export function planConditions({ compiler, root }: LoweredSearch, { keysFirst, where, strategies }: Plan): Sql[] {
  return [
    ...(keysFirst ? [amongKeysOf(compiler, root, keysFirst, strategies)] : []),
    ...conditionsOf(compiler, where, strategies),
  ];
}

export function selectRecords(
  lowered: LoweredSearch,
  plan: Plan,
  outputs: readonly Sql[],
  { conditions, orderBy }: Segment,
  slice?: Slice,
): Sql {
  const { compiler, root, order } = lowered;
  const { window, strategies } = plan;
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
  const where = whereClause([...conditionsOf(compiler, window.where, strategies), ...conditions]);
  const first = sql`SELECT ${columns} FROM ${table}${where}${ordered} LIMIT ${verbatim(window.rows)}`;
  return select(sql`(${first}) AS ${compiler.dialect.name(root.alias)}`, planConditions(lowered, plan));
}

/** The same, where need be with the page's keys picked first, so that only its own records are shown. */
export function selectPage(
  lowered: LoweredSearch,
  plan: Plan,
  outputs: readonly Sql[],
  segment: Segment,
  slice: Slice,
): Sql {
  const { compiler, root, order, predicate } = lowered;
  const key = root.table.primaryKey.map((name) => columnAt(compiler, root, name).value);
  const joins = (): boolean =>
    Boolean(plan.keysFirst) ||
    order.hops.length > 0 ||
    [...predicatesIn(predicate)].some(({ kind }) => kind === 'exists' || kind === 'words');
  if (!compiler.dialect.showsBeforeSorting || key.length === 0 || !joins()) {
    return selectRecords(lowered, plan, outputs, segment, slice);
  }
  const page = sql`(${join(key)}) IN (SELECT * FROM (${selectRecords(lowered, plan, key, segment, slice)}) AS _page)`;
  const everything = { where: and([]), strategies: plan.strategies };
  return selectRecords(lowered, everything, outputs, { ...segment, conditions: [page] });
}

/** An output that holds, in a page's first record, the number of matches up to `most`. It reads no further ahead. */
export function tallyOf({ orderBy }: Segment, most: number): Sql {
  return sql`count(*) OVER (ORDER BY ${join(orderBy)} ROWS BETWEEN UNBOUNDED PRECEDING AND ${verbatim(most - 1)} FOLLOWING)`;
}

export function selectCount(lowered: LoweredSearch, plan: Plan): Sql {
  return sql`SELECT count(*) FROM ${tableOf(lowered.compiler, lowered.root)}${whereClause(planConditions(lowered, plan))}`;
}
