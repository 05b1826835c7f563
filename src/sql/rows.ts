import { type FormulaAttribute, isFormula } from '../query/search.js';
import type { Attribute } from '../registry/field.js';
import type { Path } from '../schema/relations.js';
import { type Column, columnOf, type Table } from '../schema/table.js';
import type { NewRow } from './binding.js';
import type { Dialect, Folding, Operand } from './dialect.js';
import { allOf, join, nothing, type Sql, sql } from './fragment.js';
import { type Hop, hopsAlong, type RowVariable } from './predicate.js';

/** By the key of each table that has been looked up, a subquery of the rows that exist for this user, unless all do. */
export type Restrictions = ReadonlyMap<string, Sql | undefined>;

/** What every part of one statement is compiled with. */
export interface Compiler extends Folding {
  readonly dialect: Dialect;
  readonly restrictions: Restrictions;
  /** Set where the database itself may hide rows from this user. */
  readonly hasIdentity?: boolean;
  readonly timeZone: string;
  readonly newRow: NewRow;
  /** Set where most rows of the table get here, so that an aggregate is best worked out for all of them at once. */
  readonly readsAll?: boolean;
  /** A formula's value for one row. `lowerSearch` supplies it, since a formula can hold conditions. */
  readonly compute?: (row: RowVariable, attribute: FormulaAttribute) => Operand;
}

/** Aliases are numbered, because names made from paths would collide once cut to the longest identifier. */
export function rowNamer(root: Table): NewRow {
  // The record itself goes by its table's name.
  const prefix = root.name.startsWith('_r') ? '_s' : '_r';
  let count = 0;
  return (table: Table) => ({ alias: `${prefix}${++count}`, table });
}

/** The only way that a table enters a statement, so no part of one can overlook a restriction. */
export function tableOf({ dialect, restrictions }: Compiler, { table, alias }: RowVariable): Sql {
  if (!restrictions.has(table.key)) throw new Error(`Nobody has asked which rows of "${table.key}" this user may see.`);
  const restricted = restrictions.get(table.key);
  return sql`${restricted ? sql`(${restricted})` : dialect.table(table)} AS ${dialect.name(alias)}`;
}

export function operandOf({ dialect, compute }: Compiler, row: RowVariable, attribute: Attribute): Operand {
  if (isFormula(attribute)) {
    if (!compute) throw new Error(`The formula "${attribute.name}" needs the compiler of a lowered search.`);
    return compute(row, attribute);
  }
  const alias = dialect.name(row.alias);
  const isColumn = !attribute.expression && !attribute.jsonPath;
  const home = isColumn ? { row: alias, table: row.table, column: attribute.name } : undefined;
  return { value: dialect.value(alias, attribute), type: attribute.type, home };
}

export function columnAt(compiler: Compiler, row: RowVariable, name: string): Operand {
  return operandOf(compiler, row, columnOf(row.table, name) as Column);
}

/** The condition that joins a hop's two rows. It is written for an index on the far side. */
export function linkOf(compiler: Compiler, hop: Hop, tie = (near: Sql): Sql => near): Sql {
  const { from, step, row } = hop;
  const pairs = step.far.map((name, index) => {
    const far = columnAt(compiler, row, name);
    return sql`${far.value} = ${tie(compiler.dialect.asKey(columnAt(compiler, from, step.near[index] ?? ''), far.type))}`;
  });
  return allOf([...pairs, ...typeTests(compiler, hop, 'near').map(tie), ...typeTests(compiler, hop, 'far')]);
}

/** The test of a generic relation's type column, if it lies on this side. */
export function typeTests(compiler: Compiler, { from, step: { generic }, row }: Hop, side: 'near' | 'far'): Sql[] {
  if (generic?.side !== side) return [];
  return [sql`${columnAt(compiler, side === 'near' ? from : row, generic.column).value} = ${generic.value}`];
}

export function joinsOf(compiler: Compiler, hops: readonly Hop[], kind: 'JOIN' | 'LEFT JOIN'): Sql {
  const keyword = kind === 'JOIN' ? sql`JOIN` : sql`LEFT JOIN`;
  return join(
    hops.map((hop) => sql` ${keyword} ${tableOf(compiler, hop.row)} ON ${linkOf(compiler, hop)}`),
    '',
  );
}

/** `FROM … WHERE …` for the rows at the end of the hops, in a subquery under the row that they start from. */
export function reachedBy(compiler: Compiler, [first, ...rest]: readonly [Hop, ...Hop[]]): Sql {
  return sql`FROM ${tableOf(compiler, first.row)}${joinsOf(compiler, rest, 'JOIN')} WHERE ${linkOf(compiler, first)}`;
}

/** A value of the row at the end of a to-one path, or of `row` itself. */
export function valueAlong(compiler: Compiler, row: RowVariable, path: Path, select: (end: RowVariable) => Sql): Sql {
  const [first, ...rest] = hopsAlong(row, path, compiler.newRow);
  if (!first) return select(row);
  return sql`(SELECT ${select((rest.at(-1) ?? first).row)} ${reachedBy(compiler, [first, ...rest])})`;
}

export function whereClause(conditions: readonly Sql[]): Sql {
  return conditions.length > 0 ? sql` WHERE ${join(conditions, ' AND ')}` : nothing;
}
