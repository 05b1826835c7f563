import type { ValueTest } from '../../query/search.js';
import type { TypedSources } from '../../query/typed-sources.js';
import type { Attribute, Source } from '../../registry/field.js';
import type { Path } from '../../schema/relations.js';
import { anyOf, join, nothing, type Sql, sql, verbatim } from '../fragment.js';
import { hopsAlong, type RowVariable } from '../predicate.js';
import { joinsOf, linkOf, operandOf, tableOf, whereClause } from '../rows.js';
import type { LoweredSearch } from '../statements.js';
import { eachValue, groupColumns, selectFrequent } from './values.js';

type Start = Pick<LoweredSearch, 'compiler' | 'root'>;

export interface Looking {
  readonly limit: number;
  /** Only the first so many rows that pass are looked at. */
  readonly window?: number;
}

/** The most frequent of the sources' values that pass the test. */
export function selectOccurring(start: Start, typedSources: TypedSources, test: ValueTest, looking: Looking): Sql {
  const { compiler } = start;
  const selects = typedSources.sources.map((source: Source) => {
    const { row, reached } = endOf(start, source.path);
    const each = eachValue(compiler, row, source);
    const passes = compiler.dialect.test(each.element, test, compiler);
    const rows = sql`FROM ${tableOf(compiler, row)}${each.join}${whereClause([passes, ...reached])}`;
    return sql`SELECT * FROM (SELECT ${groupColumns(compiler, each.element)} ${rows}${limitOf(looking.window)}) AS _some`;
  });
  return selectFrequent(compiler, {
    type: typedSources.type,
    rows: join(selects, ' UNION ALL '),
    limit: looking.limit,
  });
}

/** The records that a relation leads to, and what names them. */
export interface Named {
  readonly path: Path;
  readonly key: Attribute;
  readonly names: readonly Attribute[];
}

/** One of these attributes passes the test. */
export interface Demand {
  readonly attributes: readonly Attribute[];
  readonly test: ValueTest;
}

/** The key and the names of the related records that meet every demand, in the order of their names. */
export function selectNamed(
  start: Start,
  { path, key, names }: Named,
  demands: readonly Demand[],
  looking: Looking,
): Sql {
  const { compiler } = start;
  const { dialect } = compiler;
  const { row, reached } = endOf(start, path);
  const met = demands.map(({ attributes, test }) =>
    anyOf(attributes.map((attribute) => dialect.test(operandOf(compiler, row, attribute), test, compiler))),
  );
  const shown = [key, ...names].map((attribute, index) => ({
    name: sql`c${verbatim(index)}`,
    output: dialect.output(operandOf(compiler, row, attribute)),
  }));
  const selected = join(shown.map(({ name, output }) => sql`${output} AS ${name}`));
  const rows = sql`SELECT ${selected} FROM ${tableOf(compiler, row)}${whereClause([...met, ...reached])}`;
  const order = join(
    [...shown.slice(1), ...shown.slice(0, 1)].map(({ name }) => dialect.orderTerm(name, false, 'last')),
  );
  return sql`SELECT * FROM (${rows}${limitOf(looking.window)}) AS _some ORDER BY ${order}${limitOf(looking.limit)}`;
}

/**
 * Reading starts at the far table, which is often small. `reached` keeps to the rows that one of this user's records
 * leads to: the far table may have no permissions of its own.
 */
function endOf({ compiler, root }: Start, path: Path): { row: RowVariable; reached: Sql[] } {
  const hops = hopsAlong(root, path, compiler.newRow);
  const last = hops.pop();
  if (!last) return { row: root, reached: [] };
  const from = sql`${tableOf(compiler, root)}${joinsOf(compiler, hops, 'JOIN')}`;
  return { row: last.row, reached: [sql`EXISTS (SELECT 1 FROM ${from} WHERE ${linkOf(compiler, last)})`] };
}

function limitOf(rows: number | undefined): Sql {
  return rows === undefined ? nothing : sql` LIMIT ${verbatim(rows)}`;
}
