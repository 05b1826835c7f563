import type { Source } from '../../registry/field.js';
import type { ColumnType } from '../../schema/column-type.js';
import type { Operand } from '../dialect.js';
import { nothing, type Sql, sql, verbatim } from '../fragment.js';
import type { RowVariable } from '../predicate.js';
import { type Compiler, operandOf } from '../rows.js';

/** The source's value in this row, or each element of its array with the join that brings them. */
export function eachValue(
  compiler: Compiler,
  row: RowVariable,
  { attribute }: Source,
): { join: Sql; element: Operand } {
  const { dialect } = compiler;
  const operand = operandOf(compiler, row, attribute);
  return attribute.type.element
    ? dialect.elements(operand, dialect.name(compiler.newRow(row.table).alias))
    : { join: nothing, element: operand };
}

/** The columns that `selectFrequent` expects: `g` tells values apart, and for text `t` keeps a spelling to show. */
export function groupColumns(compiler: Compiler, value: Operand): Sql {
  const { dialect } = compiler;
  const spelling = isText(value.type) ? sql`, ${dialect.output(value)} AS t` : nothing;
  return sql`${dialect.groupKey(value, compiler)} AS g${spelling}`;
}

/** Each value and its number of rows, most frequent first and then in the values' own order. `rows` selects `groupColumns`. */
export function selectFrequent(
  { dialect }: Compiler,
  { type, rows, limit }: { type: ColumnType; rows: Sql; limit: number },
): Sql {
  const spelling = isText(type) ? sql`, min(t) AS t` : nothing;
  const groups = sql`SELECT g${spelling}, count(*) AS n FROM (${rows}) AS _rows GROUP BY g`;
  const value = sql`_groups.g`;
  const shown = isText(type) ? sql`_groups.t` : dialect.output({ value, type });
  const order = sql`_groups.n DESC, ${dialect.orderTerm(value, false, 'last')}`;
  return sql`SELECT ${shown}, _groups.n FROM (${groups}) AS _groups ORDER BY ${order} LIMIT ${verbatim(limit)}`;
}

export function isText({ kind }: ColumnType): boolean {
  return kind === 'text' || kind === 'other';
}
