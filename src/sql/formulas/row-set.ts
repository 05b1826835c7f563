// The rows that aggregates run over, sorted into groups. Each row is in a group once, however many ways lead to it.

import { allOf, join, nothing, type Sql, sql, verbatim } from '../fragment.js';
import type { Hop } from '../predicate.js';
import { type Compiler, columnAt, joinsOf, tableOf, typeTests, whereClause } from '../rows.js';

export interface RowSet {
  /** A FROM clause without the word. */
  readonly from: Sql;
  readonly where: readonly Sql[];
  /** The values that tell the groups apart. */
  readonly keys: readonly Sql[];
}

/** The name of the nth column of a kind in a subquery: `g0`, `a2`. */
export function columnName(letter: string, index: number): Sql {
  return verbatim(`${letter}${index}`);
}

/** `SELECT key AS g0, …, output AS a0, … GROUP BY` the keys. */
export function selectGrouped({ from, where, keys }: RowSet, outputs: readonly Sql[], having?: Sql): Sql {
  const columns = [...named('g', keys), ...named('a', keys.length + outputs.length > 0 ? outputs : [sql`count(*)`])];
  // By position, since a database cannot tell that two expressions with bindings are the same.
  const grouped = keys.length > 0 ? sql` GROUP BY ${join(keys.map((_, index) => verbatim(index + 1)))}` : nothing;
  return sql`SELECT ${join(columns)} FROM ${from}${whereClause(where)}${grouped}${having ? sql` HAVING ${having}` : nothing}`;
}

export function named(letter: string, values: readonly Sql[]): Sql[] {
  return values.map((value, index) => sql`${value} AS ${columnName(letter, index)}`);
}

/** The first so many columns of a kind in a subquery. */
export function columnsOf(alias: Sql, letter: string, { length }: { length: number }, start = 0): Sql[] {
  return Array.from({ length }, (_, index) => sql`${alias}.${columnName(letter, start + index)}`);
}

/** The values of a hop's near columns, in the types of its far ones. */
export function nearValues(compiler: Compiler, { from, step, row }: Hop): Sql[] {
  return step.far.map((name, index) =>
    compiler.dialect.asKey(columnAt(compiler, from, step.near[index] ?? ''), columnAt(compiler, row, name).type),
  );
}

export function farValues(compiler: Compiler, { step, row }: Hop): Sql[] {
  return step.far.map((name) => columnAt(compiler, row, name).value);
}

export function areEqual(these: readonly Sql[], those: readonly Sql[]): Sql[] {
  return these.map((value, index) => sql`${value} = ${those[index] as Sql}`);
}

/**
 * The rows that the hops lead to from these, in the same groups. Repeats are removed before the hop at the index
 * `merge`, unless that is -1. With `skipsLast`, the last table is not read, and the rows that point to it stand in.
 */
export function followed(
  compiler: Compiler,
  start: RowSet,
  hops: readonly Hop[],
  merge: number,
  skipsLast = false,
): RowSet {
  const last = hops.at(-1);
  const pointing = skipsLast && last ? nearValues(compiler, last).map((value) => sql`${value} IS NOT NULL`) : [];
  const joined = (rows: RowSet, further: readonly Hop[], where: readonly Sql[]): RowSet => ({
    ...rows,
    from: sql`${rows.from}${joinsOf(compiler, further, 'JOIN')}`,
    where: [...rows.where, ...where],
  });
  const read = skipsLast ? hops.slice(0, -1) : hops;
  const hop = hops[merge];
  if (!hop) return joined(start, read, pointing);

  const endsHere = merge === read.length;
  const near = nearValues(compiler, hop);
  const before = joined(start, hops.slice(0, merge), [
    ...typeTests(compiler, hop, 'near'),
    ...(endsHere ? pointing : []),
  ]);
  const alias = compiler.dialect.name(compiler.newRow(hop.step.table).alias);
  const distinct = sql`(${selectGrouped({ ...before, keys: [...start.keys, ...near] }, [])}) AS ${alias}`;
  const keys = columnsOf(alias, 'g', start.keys);
  if (endsHere) return { from: distinct, where: [], keys };
  const link = [
    ...areEqual(farValues(compiler, hop), columnsOf(alias, 'g', near, keys.length)),
    ...typeTests(compiler, hop, 'far'),
  ];
  const from = sql`${distinct} JOIN ${tableOf(compiler, hop.row)} ON ${allOf(link)}`;
  return joined({ from, where: [], keys }, read.slice(merge + 1), pointing);
}
