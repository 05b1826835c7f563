import type { Knex } from 'knex';
import type { Comparison, ValueTest } from '../query/search.js';
import type { Attribute } from '../registry/field.js';
import type { Document } from '../registry/model.js';
import type { ColumnType } from '../schema/column-type.js';
import type { Table } from '../schema/table.js';
import type { FormulaDialect } from './formulas/dialect.js';
import type { Sql } from './fragment.js';
import type { Lexicon } from './lexicon.js';
import type { OutputDialect } from './output-dialect.js';
import type { TableFacts } from './planning/statistics.js';

export interface Operand {
  readonly value: Sql;
  readonly type: ColumnType;
  /** Set where the value is a plain column, for an index that must be asked through its table. */
  readonly home?: { readonly row: Sql; readonly table: Table; readonly column: string };
}

export type Sign = '=' | '<' | '<=' | '>' | '>=';

export interface Folding {
  readonly ignoreAccents: boolean;
  /** Set where a few rows are tested as they come, so that asking an index for every match would be a waste. */
  readonly inOrderedScan?: boolean;
  /** What is known of a table's indexes. Where nothing is, a test is written for any index that there may be. */
  readonly factsOf?: (table: Table) => TableFacts | undefined;
}

/** All that differs between SQL engines. `row` is always a quoted alias. */
export interface Dialect extends OutputDialect, FormulaDialect {
  name(identifier: string): Sql;
  table(table: Table): Sql;
  /** The fragment for a Knex builder, which is run by someone else. */
  raw(db: Knex, fragment: Sql): Knex.Raw;
  /**
   * A key inside JSON is NULL unless the stored value is of the attribute's type. An empty path is the whole column.
   * The type `other` gives the value written as JSON, unless it is a list that holds neither objects nor lists.
   */
  value(row: Sql, attribute: Attribute): Sql;

  /** True, or else false or NULL. Never true of NULL. */
  test(operand: Operand, test: ValueTest, folding: Folding): Sql;
  /** The exact complement of the test `present`. */
  absent(operand: Operand): Sql;
  /** `IS NOT TRUE`, for an engine that has a better way to say it of some tables. */
  complement?(condition: Sql, table: Table): Sql | undefined;
  /** `timeZone` is where an instant meets a date or a timestamp. */
  compare(left: Operand, comparison: Comparison, right: Operand, options: Folding & { timeZone: string }): Sql;
  /** Whether the document has this word or phrase. */
  hasWords(row: Sql, document: Document, text: string, folding: Folding): Sql;
  /** Higher for a better match of these words and phrases. Never NULL. */
  rank(row: Sql, document: Document, texts: readonly string[], folding: Folding): Sql;
  readonly lexicon: Lexicon;

  /**
   * The value as the text that `results/rows/decode.ts` decodes: ISO dates, instants in UTC without an offset,
   * ISO 8601 intervals, JSON as JSON, an array as a JSON array of its elements' texts.
   */
  output(operand: Operand): Sql;
  /** The value in a form that can be ordered. */
  sortable(operand: Operand): Sql;
  /** The text by which a cursor remembers a sortable value. */
  cursorValue(key: Operand): Sql;
  /** Compares a sortable value with a mark, in the order that sorting gives. Only `=` takes a `null`. */
  compareCursorValue(key: Operand, sign: Sign, cursorValue: string | null): Sql;
  /** `nulls` is left out for a value that is never NULL. */
  orderTerm(value: Sql, descending: boolean, nulls?: 'first' | 'last'): Sql;
  /** What to group by, so that two values fall together exactly if `eq` cannot tell them apart. */
  groupKey(operand: Operand, folding: Folding): Sql;
  /** A table named `alias` with a row for each element of an array, the join to it, and the element in that row. */
  elements(array: Operand, alias: Sql): { readonly table: Sql; readonly join: Sql; readonly element: Operand };
  /** Whether `(a, b) > (?, ?)` can use an index. */
  readonly comparesRows: boolean;

  /** A key in the type of the column that it is matched with, such as a generic relation's id that is kept as text. */
  asKey(key: Operand, type: ColumnType): Sql;
  /** `column IN (keys)`, written so that the keys are found first and then looked up in the column's index. */
  lookUp(column: Operand, keys: Sql): Sql;
  /** `column IN (keys)`, written so that the keys are found once and each row is tested against them. */
  isAmong(column: Sql, keys: Sql): Sql;
  /** `EXISTS (rows)`, written so that it is run for each outer row and not turned into a join. */
  probe(rows: Sql): Sql;
  /** A table of one row for a subquery's LEFT JOIN to start from. Its ON reads the outer row only through `tie`. */
  anchor(alias: Sql): { readonly table: Sql; readonly tie?: (value: Sql) => Sql };
  /** Whether a statement that joins and sorts works out its select list for every match, not just those of the page. */
  readonly showsBeforeSorting?: boolean;
}
