import { type ColumnType, plainNumber } from '../../schema/column-type.js';
import { join, type Sql, sql } from '../../sql/fragment.js';
import { readingsOfPath } from '../../sql/json-paths.js';
import { literal } from './quoting.js';

/** The escapes that `json` stores and `jsonb` refuses: NUL, and half of a surrogate pair. */
const refusedEscape = literal(String.raw`(?<=\\u)(0000|d[89ab]..(?!\\ud[c-f])|(?<!\\ud[89ab]..\\u)d[c-f]..)`);

/** A column of `json`, `jsonb` or `hstore` as `jsonb`. */
export function asJsonb(column: Sql, native: string | undefined): Sql {
  if (native !== 'json') return sql`${column}::jsonb`;
  return sql`(CASE WHEN strpos(${column}::text, ${literal('\\u')}) = 0 THEN ${column}::text
    ELSE regexp_replace(${column}::text, ${refusedEscape}, '0020', 'gi') END)::jsonb`;
}

/** What a column holds under a path: NULL unless it is of the given type. */
export function insideJson(column: Sql, path: readonly string[], type: ColumnType): Sql {
  const document = asJsonb(column, type.holder);
  const readings = readingsOfPath(path);
  const steps = readings.map((keys) => sql`${document} #> ARRAY[${join(keys.map(literal))}]`);
  const direct =
    path.length === 0 ? document : steps.length > 1 ? sql`coalesce(${join(steps)})` : sql`(${join(steps)})`;
  // In lax mode each step of a path looks through a list.
  const throughLists = (ending: string): Sql => {
    const paths = readings.map((keys) => `lax $${keys.map((key) => `.${JSON.stringify(key)}`).join('')}${ending}`);
    const lists = paths.map((each) => sql`jsonb_path_query_array(${document}, ${literal(each)})`);
    return sql`nullif(${join(lists, ' || ')}, '[]')`;
  };
  const found = throughLists('[*] ? (@ != null)');

  if (type.kind === 'json') return sql`nullif(coalesce(${direct}, ${found}), 'null')`;
  if (!type.element) return typed(direct, type);
  const list = {
    lists: sql`(CASE coalesce(jsonb_typeof(${direct}), '') WHEN 'array' THEN ${direct} WHEN '' THEN ${found} END)`,
    objects: sql`(CASE WHEN ${direct} IS NULL THEN ${throughLists('')} END)`,
    everywhere: sql`jsonb_path_query_array(${path.length === 0 ? direct : sql`coalesce(${direct}, ${found})`}, 'strict $.**')`,
  }[type.reach ?? 'lists'];
  const element = type.reach ? typed(sql`_json`, type.element) : sql`_json #>> '{}'`;
  const elements = sql`ARRAY(SELECT ${element} FROM jsonb_array_elements(${list}) AS _json)`;
  // Most rows have no list there, and are spared the subquery.
  return type.reach === 'everywhere' ? elements : sql`(CASE WHEN ${list} IS NOT NULL THEN ${elements} END)`;
}

function typed(json: Sql, type: ColumnType): Sql {
  const text = sql`(${json} #>> '{}')`;
  const when = (stored: string, value: Sql): Sql =>
    sql`(CASE WHEN jsonb_typeof(${json}) = ${literal(stored)} THEN ${value} END)`;
  switch (type.kind) {
    case 'boolean':
      return when('boolean', sql`${text}::boolean`);
    case 'integer':
    case 'decimal':
    case 'float':
      if (!type.fromText) return when('number', sql`${text}::numeric`);
      return sql`(CASE WHEN jsonb_typeof(${json}) = 'number' OR ${text} ~ ${literal(plainNumber)} THEN ${text}::numeric END)`;
    case 'date':
      // Adding the days, where a cast would fail on the 30th of February.
      return sql`(CASE WHEN ${text} ~ '^[1-9][0-9]{3}-(0[1-9]|1[0-2])-[0-3][0-9]($|[T ])' THEN
        (left(${text}, 7) || '-01')::date + (substr(${text}, 9, 2)::int - 1) END)`;
    case 'other': {
      const nested = literal('strict $[*] ? (@.type() == "object" || @.type() == "array")');
      return sql`(CASE WHEN jsonb_typeof(${json}) <> 'array' THEN ${json}::text
        WHEN jsonb_path_exists(${json}, ${nested}) THEN ${json}::text END)`;
    }
    default:
      return when('string', text);
  }
}
