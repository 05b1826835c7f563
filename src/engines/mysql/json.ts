import { type ColumnType, plainNumber } from '../../schema/column-type.js';
import { join, type Sql, sql, verbatim } from '../../sql/fragment.js';
import { readingsOfPath } from '../../sql/json-paths.js';
import { literal } from './quoting.js';

/** The decimals that every number inside JSON is read with. */
export const jsonScale = 30;

const numberTypes = join(['INTEGER', 'UNSIGNED INTEGER', 'DOUBLE', 'DECIMAL'].map(literal));

/**
 * What a JSON column holds under a path: NULL unless it is of the given type. An array is a JSON list for `elementsOf`,
 * which picks the elements of the right type.
 */
export function insideJson(column: Sql, path: readonly string[], type: ColumnType): Sql {
  const readings = readingsOfPath(path);
  const paths = readings.flatMap(spellingsOfPath);
  const direct = path.length === 0 ? column : firstOf(paths.map((each) => extracted(column, [each])));
  const found = path.length === 0 ? sql`NULL` : firstOf(readings.map((keys) => throughLists(column, keys)));
  const flattened = sql`COALESCE(${extracted(found, ['$[*][*]'])}, ${found})`;

  if (type.kind === 'json') {
    const hasValues = sql`REPLACE(${found}, ', null', ${literal('')}) <> '[null]'`;
    return sql`(CASE WHEN JSON_TYPE(${direct}) <> 'NULL' THEN ${direct} WHEN ${direct} IS NULL AND ${hasValues} THEN ${flattened} END)`;
  }
  if (type.kind !== 'array') return typed(direct, type);
  if (type.reach === 'everywhere') return path.length === 0 ? column : firstOf([direct, found]);
  if (type.reach === 'objects') return sql`(CASE WHEN ${direct} IS NULL THEN ${found} END)`;
  const inner = type.reach ? extracted(found, ['$[*]', '$[*][*]']) : flattened;
  return sql`(CASE WHEN ${direct} IS NULL THEN ${inner} WHEN JSON_TYPE(${direct}) = 'ARRAY' THEN ${direct} END)`;
}

/**
 * The list of what a path finds where each step may look through a list of objects. One path with `[0 to last]` would
 * say that too, but on MariaDB its result depends on the row before.
 */
function throughLists(column: Sql, path: readonly string[]): Sql {
  return path.reduce((found, key, index) => {
    const each = index === 0 ? '$' : '$[*]';
    return extracted(
      found,
      spellingsOfKey(key).flatMap((step) => [each + step, `${each}[*]${step}`]),
    );
  }, column);
}

function extracted(json: Sql, paths: readonly string[]): Sql {
  return sql`JSON_EXTRACT(${json}, ${join(paths.map(literal))})`;
}

function firstOf(values: readonly Sql[]): Sql {
  return values.length > 1 ? sql`COALESCE(${join(values)})` : join(values);
}

function typed(json: Sql, type: ColumnType): Sql {
  const text = sql`JSON_UNQUOTE(${json})`;
  const stored = sql`JSON_TYPE(${json})`;
  const when = (condition: Sql, value: Sql): Sql => sql`(CASE WHEN ${condition} THEN ${value} END)`;
  switch (type.kind) {
    case 'boolean':
      return when(sql`${stored} = 'BOOLEAN'`, sql`${text} = 'true'`);
    case 'integer':
    case 'decimal':
    case 'float': {
      const orText = type.fromText ? sql` OR ${text} REGEXP ${literal(plainNumber)}` : sql``;
      return when(
        sql`${stored} IN (${numberTypes})${orText}`,
        sql`CAST(${text} AS DECIMAL(65, ${verbatim(jsonScale)}))`,
      );
    }
    case 'date':
      // Adding the days, where a cast would fail on the 30th of February.
      return when(
        sql`${text} REGEXP '^[1-9][0-9]{3}-(0[1-9]|1[0-2])-[0-3][0-9]($|[T ])'`,
        sql`CAST(CONCAT(LEFT(${text}, 7), '-01') AS DATE) + INTERVAL SUBSTRING(${text}, 9, 2) - 1 DAY`,
      );
    case 'other':
      // The text of anything but a list of plain values.
      return when(
        sql`${stored} <> 'ARRAY' OR JSON_DEPTH(${json}) > 2`,
        unescapedJson(sql`CONVERT(${json} USING utf8mb4)`),
      );
    default:
      return when(sql`${stored} = 'STRING'`, text);
  }
}

/**
 * A table with a row for each element of a JSON list, and the element in that row. With `reach`, it is NULL unless it
 * is stored as the element's type. Without, it is any element as text.
 */
export function elementsOf(list: Sql, { reach, element }: ColumnType, alias: Sql): { table: Sql; value: Sql } {
  const all = reach === 'everywhere' ? extracted(list, ['$', '$**.*', '$**[*]']) : list;
  const json = sql`${alias}.e`;
  return {
    table: sql`JSON_TABLE(${all}, '$[*]' COLUMNS (e JSON PATH '$')) AS ${alias}`,
    value:
      reach && element
        ? typed(json, element)
        : sql`(CASE WHEN JSON_TYPE(${json}) <> 'NULL' THEN JSON_UNQUOTE(${json}) END)`,
  };
}

/** The text of a document with `ö` for `\u00f6` and `/` for `\/`. MariaDB keeps the escapes, which PHP and Python write. */
export function unescapedJson(text: Sql): Sql {
  // Once quoted, a backslash is written twice. One that was itself escaped must not start an escape.
  const replacements = [
    ['\\\\\\\\', '\\u005c\\u005c'],
    ['\\\\u', '\\u'],
    ['\\\\/', '/'],
  ] as const;
  const quoted = replacements.reduce(
    (inner, [from, to]) => sql`REPLACE(${inner}, ${literal(from)}, ${literal(to)})`,
    sql`JSON_QUOTE(${text})`,
  );
  const unescaped = sql`CONVERT(JSON_UNQUOTE(${quoted}) USING utf8mb4)`;
  return sql`IF(${hasEscapes(text)}, ${unescaped}, ${text})`;
}

export function hasEscapes(text: Sql): Sql {
  return sql`LOCATE(${literal('\\')}, ${text} COLLATE utf8mb4_bin) > 0`;
}

/** Text that sorts strings first, then numbers by value, then the rest. */
export function sortableJson(json: Sql): Sql {
  const text = sql`CONVERT(JSON_UNQUOTE(${json}) USING utf8mb4) COLLATE utf8mb4_unicode_520_ci`;
  // Shifted so that all are positive and equally long.
  const digits = sql`CAST(${text} AS DECIMAL(60, 28)) + 2${verbatim('0'.repeat(33))}`;
  return sql`(CASE WHEN JSON_TYPE(${json}) = 'STRING' THEN CONCAT('1', ${text})
    WHEN JSON_TYPE(${json}) IN (${numberTypes}) THEN CONCAT('2', ${digits})
    ELSE CONCAT('3', ${text}) END)`;
}

/** Digits may be a key or a place in a list. */
function spellingsOfPath(path: readonly string[]): string[] {
  const plain = (step: string): string => spellingsOfKey(step)[0] ?? '';
  const escaped = (step: string): string => spellingsOfKey(step).at(-1) ?? '';
  const placed = (step: string): string => (/^\d{1,9}$/.test(step) ? `[${step}]` : plain(step));
  return [...new Set([plain, escaped, placed].map((spell) => `$${path.map(spell).join('')}`))];
}

/** MariaDB tells the key `"é"` from `"\u00e9"`. */
function spellingsOfKey(key: string): string[] {
  const step = `.${JSON.stringify(key)}`;
  const escaped = step.replaceAll(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
  return [...new Set([step, escaped])];
}
