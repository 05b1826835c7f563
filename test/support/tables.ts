import type { TypeKind } from '../../src/schema/column-type.js';
import type { Catalog, Table } from '../../src/schema/table.js';

/**
 * A table as the catalog would give it, for the functions that go by names alone. Each column is `name`, or `name:kind`
 * where it is no text, and the first is the primary key: `tableOf('users', 'id:integer email')`.
 */
export function tableOf(name: string, columns: string, more: Partial<Table> = {}): Table {
  const parsed = columns.split(' ').map((column) => {
    const [columnName = '', kind = 'text'] = column.split(':');
    return { name: columnName, type: { kind: kind as TypeKind, native: kind }, nullable: true };
  });
  const primaryKey = parsed.slice(0, 1).map((column) => column.name);
  return {
    key: name,
    schema: 'public',
    name,
    kind: 'table',
    columns: parsed,
    primaryKey,
    uniqueKeys: [],
    foreignKeys: [],
    ...more,
  };
}

export function catalogOf(tables: readonly Table[]): Catalog {
  return { tables: new Map(tables.map((table) => [table.key, table])), features: new Set() };
}
