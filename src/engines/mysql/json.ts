import type { ColumnType } from '../../schema/column-type.js';
import { join, type Sql, sql, verbatim } from '../../sql/fragment.js';
import { literal } from './quoting.js';

/** The decimals that every number inside JSON is read with. */
export const jsonScale = 30;

const numberTypes = ['INTEGER', 'UNSIGNED INTEGER', 'DOUBLE', 'DECIMAL'];

/** What a JSON column holds under a path: NULL unless it is of the given type. */
export function insideJson(column: Sql, path: readonly string[], type: ColumnType): Sql {
  const found = spellingsOfPath(path).map((spelling) => sql`JSON_EXTRACT(${column}, ${literal(spelling)})`);
  const json = found.length > 1 ? sql`COALESCE(${join(found)})` : (found[0] as Sql);
  const text = sql`JSON_UNQUOTE(${json})`;
  const when = (stored: readonly string[], value: Sql): Sql =>
    sql`(CASE WHEN JSON_TYPE(${json}) IN (${join(stored.map(literal))}) THEN ${value} END)`;
  switch (type.kind) {
    case 'json':
      return sql`(CASE WHEN JSON_TYPE(${json}) <> 'NULL' THEN ${json} END)`;
    case 'array':
      return when(['ARRAY'], json);
    case 'boolean':
      return when(['BOOLEAN'], sql`${text} = 'true'`);
    case 'integer':
    case 'decimal':
    case 'float':
      return when(numberTypes, sql`CAST(${text} AS DECIMAL(65, ${verbatim(jsonScale)}))`);
    case 'date':
      // Adding the days, where a cast would fail on the 30th of February.
      return sql`(CASE WHEN ${text} REGEXP '^[1-9][0-9]{3}-(0[1-9]|1[0-2])-[0-3][0-9]($|[T ])' THEN
        CAST(CONCAT(LEFT(${text}, 7), '-01') AS DATE) + INTERVAL SUBSTRING(${text}, 9, 2) - 1 DAY END)`;
    default:
      return when(['STRING'], text);
  }
}

/** A table with a row for each element of a JSON array, and that element as text. */
export function elementsOf(array: Sql, alias: Sql): { table: Sql; text: Sql } {
  return {
    table: sql`JSON_TABLE(${array}, '$[*]' COLUMNS (e JSON PATH '$')) AS ${alias}`,
    text: sql`(CASE WHEN JSON_TYPE(${alias}.e) <> 'NULL' THEN JSON_UNQUOTE(${alias}.e) END)`,
  };
}

/** Text that sorts strings first, then numbers by value, then the rest. */
export function sortableJson(json: Sql): Sql {
  const text = sql`CONVERT(JSON_UNQUOTE(${json}) USING utf8mb4) COLLATE utf8mb4_unicode_520_ci`;
  // Shifted so that all are positive and equally long.
  const digits = sql`CAST(${text} AS DECIMAL(60, 28)) + 2${verbatim('0'.repeat(33))}`;
  return sql`(CASE WHEN JSON_TYPE(${json}) = 'STRING' THEN CONCAT('1', ${text})
    WHEN JSON_TYPE(${json}) IN (${join(numberTypes.map(literal))}) THEN CONCAT('2', ${digits})
    ELSE CONCAT('3', ${text}) END)`;
}

/** Digits may be a key or a place in an array, and MariaDB tells the key `"é"` from `"\u00e9"`. */
function spellingsOfPath(path: readonly string[]): string[] {
  const key = (step: string): string => `.${JSON.stringify(step)}`;
  const escaped = (step: string): string =>
    key(step).replaceAll(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
  const placed = (step: string): string => (/^\d{1,9}$/.test(step) ? `[${step}]` : key(step));
  return [...new Set([key, escaped, placed].map((spell) => `$${path.map(spell).join('')}`))];
}
