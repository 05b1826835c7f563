import type { Column, Table } from '../../../schema/table.js';
import { verbatim } from '../../../sql/fragment.js';
import type { Cells, Session } from '../../session.js';
import { name, tableName } from '../quoting.js';

// With row security off, a table that a policy would filter is an error and not a dump with rows missing.
const settings = `SELECT set_config('TimeZone', 'UTC', true), set_config('IntervalStyle', 'iso_8601', true),
  set_config('bytea_output', 'hex', true), set_config('row_security', 'off', true),
  set_config('idle_in_transaction_session_timeout', '0', true)`;

export async function* dumpRows(session: Session, table: Table, columns: readonly Column[]): AsyncIterable<Cells[]> {
  await session.rows(verbatim(settings));
  // Tables that inherit from this one are dumped under their own names. Partitions are not.
  const from = `${table.kind === 'table' ? 'ONLY ' : ''}${tableName(table).text} t`;
  const order = table.primaryKey.map((column) => `t.${name(column).text}`).join(', ');
  yield* session.batches(
    verbatim(`SELECT ${columns.map(selected).join(', ')} FROM ${from}${order && ` ORDER BY ${order}`}`),
  );
}

function selected(column: Column): string {
  const value = `t.${name(column.name).text}`;
  if (column.type.kind === 'boolean') return `${value}::text`;
  if (column.type.native === 'money') return `${value}::numeric`;
  if (column.type.kind === 'instant' || column.type.kind === 'timestamp') {
    return `replace(to_json(${value}) #>> '{}', '+00:00', 'Z')`;
  }
  return value;
}
