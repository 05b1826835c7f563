import type { Check } from '../query/search.js';
import type { Source } from '../registry/field.js';
import { isMany } from '../schema/relations.js';
import { join, type Sql, sql } from './fragment.js';
import { type Hop, hopsAlong, type RowVariable } from './predicate.js';
import { type Compiler, columnAt, operandOf, reachedBy, valueAlong } from './rows.js';
import type { LoweredSearch } from './statements.js';

/** How much of a list to read, where only its start is shown. */
export interface ListPreview {
  readonly items: number;
  /** Of each item. */
  readonly characters: number;
  /** The rows that pass the most of these come first, so that the start of the list shows why its record was found. */
  readonly first: readonly Check[];
}

/**
 * What a record shows of a source: one text, or behind a to-many relation a JSON list of them in the order of their keys.
 * As a subquery in the select list it runs only for the rows of the page, and cannot repeat them.
 */
export function outputOf(
  { compiler, root }: Pick<LoweredSearch, 'compiler' | 'root'>,
  { path, attribute }: Source,
  preview?: ListPreview,
): Sql {
  const { dialect } = compiler;
  const output = (row: RowVariable): Sql => dialect.output(operandOf(compiler, row, attribute));
  if (!isMany(path)) return valueAlong(compiler, root, path, output);
  const hops = hopsAlong(root, path, compiler.newRow) as [Hop, ...Hop[]];
  const { row } = hops.at(-1) as Hop;
  const byKey = row.table.primaryKey.map((name) => columnAt(compiler, row, name).value);
  const from = reachedBy(compiler, hops);
  if (!preview) return dialect.list(output(row), from, byKey);
  const order = [...passingFirst(compiler, row, preview.first), ...byKey];
  return dialect.list(dialect.prefix(output(row), preview.characters), from, order, preview.items);
}

/** A term of ORDER BY. Only plain comparisons are repeated here, since patterns and full text are costly. */
function passingFirst(compiler: Compiler, row: RowVariable, checks: readonly Check[]): Sql[] {
  const tests = checks.flatMap(({ source, test }) =>
    test.kind === 'text' || test.kind === 'oneOf'
      ? [compiler.dialect.test(operandOf(compiler, row, source.attribute), test, compiler)]
      : [],
  );
  const misses = tests.map((test) => sql`CASE WHEN ${test} THEN 0 ELSE 1 END`);
  return misses.length > 0 ? [join(misses, ' + ')] : [];
}
