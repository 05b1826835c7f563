import { type ColumnType, isDated, isTextual } from '../../schema/column-type.js';
import type { Dialect } from '../../sql/dialect.js';
import { sql } from '../../sql/fragment.js';
import { compare, valueTest } from './comparisons.js';
import { formulas } from './formulas.js';
import type { Vocabulary } from './fulltext/indexes.js';
import { lexiconFor } from './fulltext/lexicon.js';
import { fullText } from './fulltext/matching.js';
import { elementsOf } from './json.js';
import { ordering } from './order.js';
import { outputs } from './outputs.js';
import { name, rawOf, tableName } from './quoting.js';
import type { Server } from './server.js';
import { subqueriesFor } from './subqueries.js';
import { textKey } from './text.js';
import { asKey, attributeOf, comparableOf, outputOf, presenceOf, unlessAbsent } from './values.js';

export function mysqlDialect(server: Server, vocabulary: Vocabulary): Dialect {
  const { test, hasWords, rank } = fullText(vocabulary);
  return {
    name,
    table: tableName,
    raw: rawOf,
    value: attributeOf,
    test: valueTest(server, test),
    // Under `sql_auto_is_null`, IS NULL would find the row that the connection inserted last.
    absent: (operand) =>
      isDated(operand.type)
        ? sql`(${operand.value} <=> NULL OR NOT (${presenceOf(operand)}))`
        : sql`${operand.value} <=> NULL`,
    compare,
    hasWords,
    rank,
    lexicon: lexiconFor(server),

    output: outputOf,
    ...outputs,
    ...ordering,
    groupKey(operand, folding) {
      if (isTextual(operand.type)) return textKey(operand, folding);
      return isDated(operand.type) ? unlessAbsent(operand) : comparableOf(operand);
    },
    elements(array, alias) {
      const { table, value } = elementsOf(outputOf(array), array.type, alias);
      return { join: sql` CROSS JOIN ${table}`, table, element: { value, type: array.type.element as ColumnType } };
    },
    ...formulas,

    asKey,
    ...subqueriesFor(server),
  };
}
