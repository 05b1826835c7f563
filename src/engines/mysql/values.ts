import type { Attribute } from '../../registry/field.js';
import { type ColumnType, isDated, isTextual, type TypeKind } from '../../schema/column-type.js';
import type { Operand } from '../../sql/dialect.js';
import { join, type Sql, sql, verbatim } from '../../sql/fragment.js';
import { insideJson, jsonScale } from './json.js';
import { literal, name } from './quoting.js';
import { isSpatial } from './types.js';

const casts: Partial<Record<TypeKind, string>> = {
  text: 'CHAR CHARACTER SET utf8mb4',
  float: 'DOUBLE',
  date: 'DATE',
  timestamp: 'DATETIME(6)',
};

export function attributeOf(row: Sql, { name: column, type, jsonPath, expression }: Attribute): Sql {
  if (!expression) {
    const value = sql`${row}.${name(column)}`;
    return jsonPath ? insideJson(value, jsonPath, type) : value;
  }
  const pieces = expression.map((piece) =>
    typeof piece === 'string' ? verbatim(piece.replaceAll('?', '\\?')) : sql`${row}.${name(piece.name)}`,
  );
  const value = sql`(${join(pieces, '')})`;
  const cast = casts[type.kind];
  if (cast) return sql`CAST(${value} AS ${verbatim(cast)})`;
  if (type.kind === 'interval') return sql`TIME_TO_SEC(${value})`;
  return type.kind === 'integer' ? sql`CAST(ROUND(${value}) AS SIGNED)` : value;
}

/** A zero date stands for no date. It is not named, because MySQL refuses `'0000-00-00'` under NO_ZERO_DATE. */
export function presenceOf({ value, type }: Operand): Sql {
  if (type.kind === 'instant') return sql`UNIX_TIMESTAMP(${value}) > 0`;
  return isDated(type) ? sql`${value} >= '0000-01-01'` : sql`${value} IS NOT NULL`;
}

/** The value in the type that its terms have. An instant is its seconds since 1970, which no session's zone shifts. */
export function comparableOf({ value, type }: Operand): Sql {
  if (type.kind === 'instant') return sql`UNIX_TIMESTAMP(${value})`;
  // A TINYINT(1) may hold other numbers than 0 and 1, which are neither true nor false.
  if (type.kind === 'boolean') return type.native === 'tinyint' ? value : sql`(${value} <> 0)`;
  // A YEAR column would take the term 24 for 2024.
  if (type.native === 'year' || type.native === 'bit') return sql`(${value} + 0)`;
  // DOUBLE(8,2) stores 1.14 as 1.1400000000000001.
  return type.native === 'rounded double' ? sql`CAST(CONCAT(${value}) AS DOUBLE)` : value;
}

/** The date and time of day that lies so many seconds after the start of 1970. */
export function afterEpoch(seconds: Sql): Sql {
  return sql`(TIMESTAMP'1970-01-01 00:00:00' + INTERVAL ${seconds} SECOND)`;
}

export function outputOf(operand: Operand): Sql {
  // Columns of different collations could not otherwise stand in one UNION.
  return isTextual(operand.type) ? asText(operand) : shownOf(operand);
}

/** The value as the text that it displays as, in utf8mb4. */
export function asText(operand: Operand): Sql {
  return utf8(shownOf(operand));
}

function shownOf(operand: Operand): Sql {
  const { value, type } = operand;
  if (type.kind === 'instant' || type.native === 'timestamp') {
    return afterEpoch(sql`NULLIF(UNIX_TIMESTAMP(${value}), 0)`);
  }
  if (isDated(type)) return unlessAbsent(operand);
  if (type.native === 'set' && type.element) return membersOf(value);
  if (type.kind === 'binary') return sql`CONCAT(${literal('\\x')}, LOWER(HEX(${value})))`;
  if (type.kind === 'interval') return sql`CONCAT('PT', CAST(${value} AS DOUBLE), 'S')`;
  if (type.kind === 'time') return withoutEndingZeros(sql`CAST(${value} AS TIME(6))`);
  if (isSpatial(type)) return sql`ST_AsText(${value})`;
  if (type.native === 'float') return shortestOf(value);
  // Under PAD_CHAR_TO_FULL_LENGTH it would come padded.
  if (type.native === 'char') return sql`RTRIM(${value})`;
  if (type.kind === 'decimal' && type.native === '') {
    return sql`IF(${value} LIKE ${literal(`%.${'_'.repeat(jsonScale)}`)}, ${withoutEndingZeros(value)}, ${value})`;
  }
  // Adding nothing drops the zeros of ZEROFILL.
  return type.kind === 'integer' || type.kind === 'decimal' ? sql`(${value} + 0)` : comparableOf(operand);
}

export function unlessAbsent(operand: Operand): Sql {
  // Unless it is text, NO_ZERO_IN_DATE would turn 2020-00-00 into NULL on its way through CASE.
  const kept = operand.type.kind === 'instant' ? operand.value : sql`CONCAT(${operand.value})`;
  return sql`(CASE WHEN ${presenceOf(operand)} THEN ${kept} END)`;
}

export function utf8(value: Sql): Sql {
  return sql`CONVERT(${value} USING utf8mb4)`;
}

export function asKey(key: Operand, type: ColumnType): Sql {
  const { value } = key;
  if (type.kind === 'text' && type.ownCollation && type.ownCollation !== key.type.ownCollation) {
    // Two columns of different collations cannot be compared unless one is named.
    const [characterSet = ''] = type.ownCollation.split('_');
    const text = key.type.kind === 'text' ? value : outputOf(key);
    return sql`(CONVERT(${text} USING ${name(characterSet)}) COLLATE ${name(type.ownCollation)})`;
  }
  if (key.type.kind !== 'text' || type.kind !== 'integer') return value;
  // The same column holds the ids of other tables, and the server would read '12a' as 12.
  const isWhole = sql`${utf8(value)} REGEXP ${literal('^(0|-?[1-9][0-9]{0,19})\\z')}`;
  return sql`(CASE WHEN ${isWhole} THEN CAST(${value} AS DECIMAL(20)) END)`;
}

/** The server shows six digits of a FLOAT, and so shows different values alike. This takes as many as tell it apart. */
function shortestOf(value: Sql): Sql {
  const exact = sql`CAST(${value} AS DOUBLE)`;
  const rounded = (digits: number): Sql => sql`ROUND(${exact}, ${verbatim(digits - 1)} - FLOOR(LOG10(ABS(${exact}))))`;
  const tries = [sql`CAST(CONCAT(${value}) AS DOUBLE)`, rounded(7), rounded(8)].map(
    (number) => sql`WHEN CAST(CAST(${number} AS FLOAT) AS DOUBLE) THEN ${number}`,
  );
  return sql`(CASE ${exact} ${join(tries, ' ')} ELSE ${rounded(9)} END)`;
}

/** No member of a SET holds a comma. */
function membersOf(value: Sql): Sql {
  const members = sql`REPLACE(JSON_QUOTE(${utf8(value)}), ',', '","')`;
  return sql`(CASE WHEN ${value} + 0 = 0 THEN '[]' WHEN ${value} IS NOT NULL THEN CONCAT('[', ${members}, ']') END)`;
}

function withoutEndingZeros(withPoint: Sql): Sql {
  return sql`TRIM(TRAILING '.' FROM TRIM(TRAILING '0' FROM ${withPoint}))`;
}
