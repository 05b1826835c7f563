import { pathsIn } from '../query/nodes.js';
import { formulaOf, type Search } from '../query/search.js';
import type { Field } from '../registry/field.js';
import type { Table } from '../schema/table.js';
import { amongKeysOf, clauseOf, conditionsOf, type JoinStrategies } from './conditions.js';
import { countFromRelatedSide } from './counting.js';
import { type FormulaLowering, lowerValue } from './formulas/lower.js';
import { joinsIn, operandFor } from './formulas/values.js';
import { join, nothing, type Sql, sql, verbatim } from './fragment.js';
import { formulaLowering, lower } from './lower.js';
import { lowerKeywords, wantedWords } from './lower-keywords.js';
import type { TermAnalysis } from './lower-tests.js';
import { type Order, orderOf, type Segment } from './order.js';
import { and, type Expression, type Predicate, predicatesIn, type RowVariable } from './predicate.js';
import { type Compiler, columnAt, joinsOf, tableOf, whereClause } from './rows.js';

/** A search as logic and an order: all that is needed to plan it and write its statements. */
export interface LoweredSearch {
  readonly compiler: Compiler;
  readonly root: RowVariable;
  readonly predicate: Predicate;
  readonly order: Order;
  /** The formulas of the record itself that a list shows or is sorted by. */
  readonly formulas: readonly ListedFormula[];
  /** What has been joined to the records for those formulas. Any other is a subquery, which runs for each record. */
  readonly joins?: ReadonlyMap<object, Sql>;
  /** The tables that the search's groups, facets and formulas read, apart from its conditions and its order. */
  readonly summarized: readonly Table[];
  /** Starts the lowering of further formulas. */
  newLowering(): FormulaLowering;
  /** The order, with its formulas as this compiler gives them. */
  orderWith(compiler: Compiler): Order;
}

export interface ListedFormula {
  /** Its attribute's name. */
  readonly name: string;
  readonly value: Expression;
  readonly isSortKey: boolean;
}

/** One way to find the records. */
export interface Plan {
  /** The keys of the records that pass any of these are found first. */
  readonly keysFirst?: readonly Predicate[];
  /** Only so many of the records that pass `where` are looked at, in order. The page is right if that fills it. */
  readonly window?: { readonly rows: number; readonly where: Predicate };
  /** In place of the search's own `joins`. */
  readonly joins?: Sql;
  /** Set where it looks only at the likeliest records. The page is right if they fill it. */
  readonly isPartial?: boolean;
  /** The rest of the predicate. */
  readonly where: Predicate;
  readonly strategies: JoinStrategies;
}

export interface Slice {
  readonly limit: number;
  readonly offset: number;
}

export function lowerSearch(given: Compiler, search: Search, termAnalysis: TermAnalysis): LoweredSearch {
  const newLowering = (): FormulaLowering => formulaLowering({ ...given, termAnalysis });
  const compiler: Compiler = {
    ...given,
    compute: (row, attribute) => operandFor(clauseOf(compiler), lowerValue(newLowering(), row, [], attribute)),
  };
  const { table } = search.view.model;
  // The record goes by its table's name, so that code can refine the builder in the usual way.
  const root = { alias: table.name, table };
  const scope = { row: root, depth: 0, newRow: compiler.newRow, termAnalysis, timeZone: compiler.timeZone };
  const orderWith = (chosen: Compiler): Order => orderOf(chosen, root, search, wantedWords(search, termAnalysis));
  const sorted = (search.sort.length > 0 ? search.sort : search.view.ordering).map(({ field }) => field);
  const listed = [...sorted, ...search.columns].filter((column): column is Field => formulaOf(column) !== undefined);
  const own = new Map(
    listed.filter(({ path }) => path.length === 0).map(({ key, sources: [{ attribute }] }) => [key, attribute]),
  );
  const lowering = newLowering();
  return {
    compiler,
    root,
    predicate: and([lower(search.where, scope), lowerKeywords(search, scope)]),
    order: orderWith(compiler),
    formulas: [...own].map(([key, attribute]) => ({
      name: attribute.name,
      value: lowerValue(lowering, root, [], attribute),
      isSortKey: sorted.some((field) => field.key === key),
    })),
    summarized: summarizedTables({ ...search, columns: listed }),
    newLowering,
    orderWith,
  };
}

function summarizedTables(search: Search): Table[] {
  const paths = pathsIn({
    ...search,
    // A spread would work out the view's keyword fields.
    view: Object.create(search.view, { ordering: { value: [] } }),
    where: undefined,
    keywords: [],
    sort: [],
  });
  return paths.flat().flatMap(({ steps }) => steps.map(({ table }) => table));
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
  const joins = plan.joins ?? joinsIn(lowered);
  if (!window) {
    return select(sql`${table}${joinsOf(compiler, order.hops, 'LEFT JOIN')}${joins}`, [
      ...planConditions(lowered, plan),
      ...conditions,
    ]);
  }

  const columns = join(root.table.columns.map(({ name }) => columnAt(compiler, root, name).value));
  const where = whereClause([...conditionsOf(compiler, window.where, strategies), ...conditions]);
  const first = sql`SELECT ${columns} FROM ${table}${where}${ordered} LIMIT ${verbatim(window.rows)}`;
  return select(sql`(${first}) AS ${compiler.dialect.name(root.alias)}${joins}`, planConditions(lowered, plan));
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
    lowered.formulas.length > 0 ||
    [...predicatesIn(predicate)].some(({ kind }) => kind === 'exists' || kind === 'words' || kind === 'formula');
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
  const { compiler, root } = lowered;
  const quick = plan.keysFirst ? undefined : countFromRelatedSide(compiler, root, plan.where, plan.strategies);
  return quick ?? sql`SELECT count(*) FROM ${tableOf(compiler, root)}${whereClause(planConditions(lowered, plan))}`;
}
