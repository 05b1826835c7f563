import type { Catalog, Column, Table } from '../../schema/table.js';
import type { Session } from '../session.js';
import { type Installation, readObjects, readServer } from './installation.js';

export type { Installation };

type ColumnRow = [name: string, type: number, notNull: boolean, collation: number, comment: string | null];
type KeyRow = [primary: boolean, columns: string[]];
type ForeignKeyRow = [columns: string[], target: number, targetColumns: string[], validated: boolean];

interface TableRow {
  oid: number;
  schema: string;
  name: string;
  visible: boolean;
  kind: keyof typeof kinds;
  columns: ColumnRow[] | null;
  keys: KeyRow[] | null;
  foreign_keys: ForeignKeyRow[] | null;
  /** The foreign keys that the table's partitions declare for themselves. */
  partition_keys: ForeignKeyRow[] | null;
  row_security: boolean;
}

const kinds = { r: 'table', p: 'partitioned', v: 'view', m: 'materialized', f: 'foreign' } as const;

const names = (table: string, numbers: string): string => `ARRAY(
  SELECT a.attname FROM unnest(${numbers}) WITH ORDINALITY k (number, place)
  JOIN pg_attribute a ON a.attrelid = ${table} AND a.attnum = k.number ORDER BY k.place)`;

const foreignKeys = (owners: string, validated: string): string => `(
  SELECT json_agg(json_build_array(${names('f.conrelid', 'f.conkey')}, f.confrelid::int8,
           ${names('f.confrelid', 'f.confkey')}, ${validated}) ORDER BY f.conkey, f.conname)
    FROM pg_constraint f WHERE ${owners} AND f.contype = 'f' AND f.conparentid = 0)`;

// A constraint does not hold for the tables that inherit from its table, though a search of that table reads them.
const tablesQuery = `
  SELECT c.oid::int8, n.nspname AS schema, c.relname AS name, pg_table_is_visible(c.oid) AS visible,
    CASE WHEN c.oid IN (SELECT pg_partition_root(ftrelid) FROM pg_foreign_table) THEN 'f' ELSE c.relkind END AS kind,
    (SELECT json_agg(json_build_array(a.attname, a.atttypid::int8, a.attnotnull, a.attcollation::int8,
              col_description(c.oid, a.attnum)) ORDER BY a.attnum)
       FROM pg_attribute a
      WHERE a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped
        AND has_column_privilege(c.oid, a.attnum, 'SELECT')) AS columns,
    (SELECT json_agg(json_build_array(i.indisprimary, ${names('c.oid', '(i.indkey::int2[])[0:i.indnkeyatts - 1]')})
              ORDER BY i.indexrelid)
       FROM pg_index i
      WHERE i.indrelid = c.oid AND i.indisunique AND i.indisvalid AND i.indpred IS NULL AND i.indexprs IS NULL) AS keys,
    ${foreignKeys('f.conrelid = c.oid', "f.convalidated AND (c.relkind = 'p' OR NOT c.relhassubclass)")} AS foreign_keys,
    CASE WHEN c.relkind = 'p' THEN
      ${foreignKeys('f.conrelid IN (SELECT relid FROM pg_partition_tree(c.oid) WHERE level > 0)', 'false')}
    END AS partition_keys,
    c.relrowsecurity AS row_security
  FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
  WHERE c.relkind IN ('r', 'p', 'v', 'm', 'f') AND NOT c.relispartition
    AND n.nspname !~ '^pg_' AND n.nspname <> 'information_schema' AND has_schema_privilege(n.oid, 'USAGE')
    AND NOT EXISTS (SELECT FROM pg_depend d WHERE d.classid = 'pg_class'::regclass AND d.objid = c.oid AND d.deptype = 'e')
  ORDER BY n.nspname, c.relname`;

export async function readCatalog(session: Session): Promise<{ catalog: Catalog; installation: Installation }> {
  const tableRows = (await readObjects<TableRow>(session, tablesQuery)).filter((row) => row.columns);
  const { installation, features, columnType } = await readServer(session);

  const toColumn = ([name, typeId, notNull, collationId, comment]: ColumnRow): Column => ({
    name,
    type: columnType(typeId, collationId),
    nullable: !notNull,
    ...(comment && { comment }),
  });
  const rowsById = new Map(tableRows.map((row) => [row.oid, row]));
  const tables = tableRows.map((row) => toTable(row, rowsById, toColumn));
  return { catalog: { tables: new Map(tables.map((table) => [table.key, table])), features }, installation };
}

function toTable(row: TableRow, rowsById: ReadonlyMap<number, TableRow>, toColumn: (row: ColumnRow) => Column): Table {
  const keys = (row.keys ?? []).filter(([, columns]) => canRead(row, columns));
  return {
    key: keyOf(row),
    schema: row.schema,
    name: row.name,
    kind: kinds[row.kind],
    columns: (row.columns ?? []).map(toColumn),
    primaryKey: keys.find(([primary]) => primary)?.[1] ?? [],
    uniqueKeys: keys.filter(([primary]) => !primary).map(([, columns]) => columns),
    foreignKeys: [...(row.foreign_keys ?? []), ...keysOfPartitions(row)].flatMap(
      ([columns, targetId, targetColumns, valid]) => {
        const target = rowsById.get(targetId);
        const usable = target && canRead(row, columns) && canRead(target, targetColumns);
        if (!usable) return [];
        return {
          columns,
          target: keyOf(target),
          targetColumns,
          ...(valid && !target.row_security && { validated: true as const }),
        };
      },
    ),
  };
}

/** The keys that some partitions declare, where neither the table nor another partition points those columns elsewhere. */
function keysOfPartitions({ foreign_keys: own, partition_keys: keys }: TableRow): ForeignKeyRow[] {
  const distinct = [...new Map(keys?.map((key) => [JSON.stringify(key), key])).values()];
  const rivals = [...(own ?? []), ...distinct];
  return distinct.filter((key) => rivals.every((other) => other === key || other[0].join() !== key[0].join()));
}

function keyOf(row: TableRow): string {
  return row.visible ? row.name : `${row.schema}.${row.name}`;
}

function canRead(row: TableRow, columns: readonly string[]): boolean {
  return columns.every((wanted) => row.columns?.some(([name]) => name === wanted));
}
