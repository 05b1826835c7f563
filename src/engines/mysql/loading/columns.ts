import { createHash } from 'node:crypto';
import type { Catalog, Column } from '../../../schema/table.js';
import { sql } from '../../../sql/fragment.js';
import { type WritableColumn, writableColumns } from '../../loading.js';
import type { Cells, Session } from '../../session.js';
import { name, render } from '../quoting.js';
import type { Server } from '../server.js';
import { defaultOf, isMislisted, readingDefault, sequenceOf } from './defaults.js';

export interface MysqlColumn extends WritableColumn {
  /** The statements that must run before `default` is used. */
  readonly preparation?: readonly string[];
}

export async function readWritableColumns(
  session: Session,
  catalog: Catalog,
  server: Server,
): Promise<Map<string, WritableColumn[]>> {
  const rows: Cells[] = [];
  for (const schema of new Set([...catalog.tables.values()].map((table) => table.schema))) {
    const found = await session.rows(sql`
      SELECT table_schema, table_name, column_name,
        table_schema, table_name, column_type, collation_name, column_default, extra, numeric_scale
      FROM information_schema.columns WHERE table_schema = ${schema} AND coalesce(length(generation_expression), 0) = 0`);
    for (const row of found) rows.push(row);
  }
  return writableColumns(catalog, rows, (column, facts) => writable(column, facts, server));
}

function writable(column: Column, facts: Cells, server: Server): MysqlColumn {
  const [schema, table, type, collation, text = null, extra, scale] = facts;
  const listed = { text, extra: extra ?? '' };
  const counts = listed.extra.includes('auto_increment');
  const fallback = counts ? 'NULL' : defaultOf(listed, server);
  return {
    ...column,
    default: fallback,
    ...(isMislisted(column, listed, server) && defaultInVariable(schema ?? '', table ?? '', column.name)),
    serial: counts || sequenceOf(fallback) !== undefined,
    fixed: false,
    scale: column.type.kind === 'decimal' ? Number(scale) : undefined,
    takesNumbers: column.type.kind === 'boolean',
    scratchType: collation ? `${type} COLLATE ${collation}` : `${type}`,
  };
}

function defaultInVariable(
  schema: string,
  table: string,
  column: string,
): Pick<MysqlColumn, 'default' | 'preparation'> {
  const select = render(sql`SELECT ${name(column)} AS v FROM ${name(schema)}.${name(table)}`, String);
  const variable = `@appsearch_${createHash('sha256').update(select).digest('hex').slice(0, 16)}`;
  return { default: variable, preparation: readingDefault(select, variable) };
}
