import type { Column, Table } from '../../../schema/table.js';
import { join, type Sql, sql } from '../../../sql/fragment.js';
import type { Cells, Session } from '../../session.js';
import { columnsOf, name, tableName } from '../quoting.js';
import { isSpatial } from '../types.js';

export function dumpRows(session: Session, table: Table, columns: readonly Column[]): AsyncIterable<Cells[]> {
  const order = table.primaryKey.length > 0 ? sql` ORDER BY ${columnsOf(sql`t`, table.primaryKey)}` : sql``;
  return session.batches(sql`SELECT ${join(columns.map(selected))} FROM ${tableName(table)} t${order}`);
}

function selected({ name: column, type }: Column): Sql {
  const value = sql`t.${name(column)}`;
  if (isSpatial(type)) return sql`CONCAT('SRID=', ST_SRID(${value}), ';', ST_AsText(${value}))`;
  switch (type.kind) {
    case 'boolean':
      return sql`CASE ${value} + 0 WHEN 0 THEN 'false' WHEN 1 THEN 'true' ELSE CAST(${value} + 0 AS CHAR) END`;
    case 'integer':
      return type.native === 'bit' ? sql`CAST(${value} AS UNSIGNED)` : value;
    case 'float':
      // A FLOAT is shown with six digits, and holds more.
      return sql`CAST(${value} AS DOUBLE)`;
    case 'binary':
      return sql`CONCAT(${'\\x'}, LOWER(HEX(${value})))`;
    case 'timestamp':
      return sql`REPLACE(${value}, ' ', 'T')`;
    case 'instant': {
      // The count of seconds is the stored value itself, which the session's time zone does not touch.
      const utc = sql`TIMESTAMP '1970-01-01 00:00:00' + INTERVAL UNIX_TIMESTAMP(${value}) SECOND`;
      return sql`CONCAT(REPLACE(IF(${value} = 0, ${value}, ${utc}), ' ', 'T'), 'Z')`;
    }
    default:
      return value;
  }
}
