import type { Catalog, Column } from '../../../schema/table.js';
import { sql } from '../../../sql/fragment.js';
import { type WritableColumn, writableColumns } from '../../loading.js';
import type { Cell, Cells, Session } from '../../session.js';
import { literal } from '../quoting.js';
import type { Server } from '../server.js';

export async function readWritableColumns(
  session: Session,
  catalog: Catalog,
  server: Server,
): Promise<Map<string, WritableColumn[]>> {
  const rows: Cells[] = [];
  for (const schema of new Set([...catalog.tables.values()].map((table) => table.schema))) {
    const found = await session.rows(sql`
      SELECT table_schema, table_name, column_name, column_type, collation_name, column_default, extra, numeric_scale
      FROM information_schema.columns WHERE table_schema = ${schema} AND coalesce(length(generation_expression), 0) = 0`);
    for (const row of found) rows.push(row);
  }
  return writableColumns(catalog, rows, (column, facts) => writable(column, facts, server));
}

function writable(column: Column, [type, collation, stored, extra, scale]: Cells, server: Server): WritableColumn {
  const counts = extra?.includes('auto_increment') ?? false;
  const fallback = counts ? 'NULL' : defaultOf(stored ?? null, extra ?? '', server);
  return {
    ...column,
    default: fallback,
    serial: counts || sequenceOf(fallback) !== undefined,
    fixed: false,
    scale: column.type.kind === 'decimal' ? Number(scale) : undefined,
    takesNumbers: column.type.kind === 'boolean',
    scratchType: collation ? `${type} COLLATE ${collation}` : `${type}`,
  };
}

/** MariaDB lists a default as SQL. MySQL lists a constant bare, and marks an expression. */
function defaultOf(stored: Cell, extra: string, { product }: Server): string | undefined {
  if (stored === null) return undefined;
  if (product === 'MySQL')
    return extra.includes('DEFAULT_GENERATED') || /^b'[01]*'$/.test(stored) ? stored : literal(stored).text;
  return stored === 'NULL' ? undefined : stored;
}

/** The sequence that a default draws on, as SQL names it. */
export function sequenceOf(expression = ''): string | undefined {
  return /^nextval\((.+)\)$/s.exec(expression)?.[1];
}
