import type { Knex } from 'knex';
import type { Document } from '../../registry/model.js';
import type { ColumnType } from '../../schema/column-type.js';
import type { Dialect, Folding } from '../../sql/dialect.js';
import { join, nothing, type Sql, sql, verbatim } from '../../sql/fragment.js';
import { asPhrase } from '../../sql/lower-tests.js';
import { valueTests } from './comparisons.js';
import { folderFor } from './folding.js';
import { formulas } from './formulas.js';
import type { Installation } from './installation.js';
import { lexiconOver } from './lexicon.js';
import { outputs } from './outputs.js';
import { name, tableName } from './quoting.js';
import { textForms } from './text.js';
import { asKey, attributeOf, comparableOf, outputOf, sortableOf } from './values.js';

export function postgresDialect(installation: Installation): Dialect {
  const forms = textForms(installation);
  const folder = folderFor(installation, forms);
  const vectorOf = (row: Sql, document: Document, folding: Folding): Sql => {
    const column = (columnName: string): Sql => sql`${row}.${name(columnName)}`;
    return document.stored ? column(document.stored) : forms.documentOf(document, column, folding);
  };
  const queryOf = ({ language, stored }: Document, texts: readonly string[], folding: Folding): Sql => {
    // A stored vector may have been built with or without accents.
    const foldings = stored && folding.ignoreAccents ? [folding, { ignoreAccents: false }] : [folding];
    const queries = texts.flatMap((text) => foldings.map((each) => forms.queryOf(asPhrase({ text }), language, each)));
    return sql`(${join(queries, ' || ')})`;
  };

  return {
    name,
    table: tableName,
    raw: (db, { text, bindings }) => db.raw(text, bindings as Knex.RawBinding[]),
    value: attributeOf,
    ...valueTests(installation, forms, folder),
    // postgres_fdw cannot send IS NOT TRUE to a shard. Elsewhere that form is better estimated.
    complement: (condition, { kind }) => (kind === 'foreign' ? sql`(${condition}) IS DISTINCT FROM TRUE` : undefined),
    hasWords: (row, document, text, folding) =>
      sql`${vectorOf(row, document, folding)} @@ ${queryOf(document, [text], folding)}`,
    rank: (row, document, texts, folding) =>
      sql`coalesce(ts_rank(${vectorOf(row, document, folding)}, ${queryOf(document, texts, folding)}), 0)`,
    lexicon: lexiconOver((row, document) => vectorOf(row, document, { ignoreAccents: false })),

    output: outputOf,
    ...outputs,
    sortable: sortableOf,
    cursorValue: ({ value }) => value,
    compareCursorValue: ({ value }, sign, cursorValue) =>
      cursorValue === null ? sql`${value} IS NULL` : sql`${value} ${verbatim(sign)} ${cursorValue}`,
    orderTerm: (value, descending, nulls) =>
      sql`${value}${descending ? sql` DESC` : nothing}${nulls ? (nulls === 'last' ? sql` NULLS LAST` : sql` NULLS FIRST`) : nothing}`,
    groupKey(operand, folding) {
      const isText = operand.type.kind === 'text' || operand.type.kind === 'other';
      return isText ? folder.keyOf(operand, folding) : comparableOf(operand);
    },
    elements: ({ value, type }, alias) => ({
      table: sql`LATERAL (SELECT unnest(${value}) AS e) AS ${alias}`,
      join: sql` CROSS JOIN LATERAL (SELECT unnest(${value}) AS e) AS ${alias}`,
      element: { value: sql`${alias}.e`, type: { ...(type.element as ColumnType), collation: type.collation } },
    }),
    ...formulas,
    comparesRows: true,

    asKey,
    // The planner cannot see into ARRAY(), so a LIMIT outside does not make it scan the table in order.
    lookUp: ({ value }, keys) => sql`${value} = ANY (ARRAY(${keys}))`,
    // Under IS TRUE the subquery stays a hashed set, and is not turned into a join.
    isAmong: (column, keys) => sql`(${column} IN (${keys})) IS TRUE`,
    // Without OFFSET the planner may hash every related row, unaware that a page needs only a few.
    probe: (rows) => sql`EXISTS (${rows} OFFSET 0)`,
    anchor: (alias) => ({ table: sql`(SELECT 1) AS ${alias}` }),
  };
}
