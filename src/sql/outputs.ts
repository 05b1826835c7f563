import type { Source } from '../registry/field.js';
import { isMany } from '../schema/relations.js';
import type { Sql } from './fragment.js';
import { hopsAlong } from './lower.js';
import type { Hop, RowVariable } from './predicate.js';
import { columnAt, operandOf, reachedBy, valueAlong } from './rows.js';
import type { LoweredSearch } from './statements.js';

/**
 * What a record shows of a source: one text, or behind a to-many relation a JSON list of them in the order of their keys.
 * As a subquery in the select list it runs only for the rows of the page, and cannot repeat them.
 */
export function outputOf(
  { compiler, root }: Pick<LoweredSearch, 'compiler' | 'root'>,
  { path, attribute }: Source,
): Sql {
  const output = (row: RowVariable): Sql => compiler.dialect.output(operandOf(compiler, row, attribute));
  if (!isMany(path)) return valueAlong(compiler, root, path, output);
  const hops = hopsAlong(root, path, compiler.newRow) as [Hop, ...Hop[]];
  const { row } = hops.at(-1) as Hop;
  const order = row.table.primaryKey.map((name) => columnAt(compiler, row, name).value);
  return compiler.dialect.list(output(row), reachedBy(compiler, hops), order);
}
