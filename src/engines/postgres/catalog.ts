import type { ColumnType } from '../../schema/column-type.js';
import type { Catalog, Column, Feature, Table } from '../../schema/table.js';
import { verbatim } from '../../sql/fragment.js';
import type { Session } from '../session.js';
import { describeType, type TypeRow } from './types.js';

/** Where the optional parts of a server are installed. */
export interface Installation {
  /** The schema of `pg_trgm`. */
  readonly trigram?: string;
  /** The schema of `unaccent`. */
  readonly unaccent?: string;
  /** The schema of `appsearch_unaccent`, the immutable form of `unaccent` that an index can hold. */
  readonly indexedUnaccent?: string;
  /** Set where the database's encoding holds only some characters, and refuses a term with any other. */
  readonly narrowEncoding?: boolean;
  /** For text that has no column's collation, such as a key inside JSON, where the default folds only ASCII. */
  readonly collation?: ColumnType['collation'];
}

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

interface ServerRow {
  trigram: string | null;
  unaccent: string | null;
  indexed_unaccent: string | null;
  encoding: string;
  unicode_collation: string | null;
  ascii_collations: number[] | null;
  nondeterministic_collations: number[] | null;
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

const typesQuery = `
  SELECT t.oid::int8, t.typname AS name, format_type(t.oid, NULL) AS native, t.typbasetype::int8 AS base,
    CASE WHEN t.typcategory = 'A' AND t.typinput = 'array_in'::regproc THEN t.typelem::int8 END AS element,
    CASE WHEN t.typtype = 'e'
      THEN ARRAY(SELECT enumlabel FROM pg_enum WHERE enumtypid = t.oid ORDER BY enumsortorder) END AS values
  FROM pg_type t`;

const extension = (name: string): string => `(
  SELECT n.nspname FROM pg_extension e JOIN pg_namespace n ON n.oid = e.extnamespace
  WHERE e.extname = '${name}' AND has_schema_privilege(n.oid, 'USAGE'))`;

const defaultCollation = 100;

// Under C and POSIX, lower() changes ASCII letters only.
const serverQuery = `
  SELECT ${extension('pg_trgm')} AS trigram, ${extension('unaccent')} AS unaccent, getdatabaseencoding() AS encoding,
    (SELECT n.nspname FROM pg_proc p JOIN pg_namespace n ON n.oid = p.pronamespace
      WHERE p.proname = 'appsearch_unaccent' AND has_schema_privilege(n.oid, 'USAGE') LIMIT 1) AS indexed_unaccent,
    (SELECT collname FROM pg_collation
      WHERE collname IN ('und-x-icu', 'pg_c_utf8', 'C.utf8') AND getdatabaseencoding() = 'UTF8'
      ORDER BY collname DESC LIMIT 1) AS unicode_collation,
    ARRAY(SELECT oid::int8 FROM pg_collation WHERE collname IN ('C', 'POSIX', 'ucs_basic') OR (oid = ${defaultCollation} AND
      CASE WHEN getdatabaseencoding() = 'UTF8' THEN lower(chr(201)) = chr(201) END)) AS ascii_collations,
    ARRAY(SELECT oid::int8 FROM pg_collation WHERE NOT collisdeterministic) AS nondeterministic_collations`;

export async function readCatalog(session: Session): Promise<{ catalog: Catalog; installation: Installation }> {
  const read = async <T>(query: string): Promise<T[]> =>
    (await session.rows(verbatim(`SELECT row_to_json(r) FROM (${query}) r`))).map(([json]) => JSON.parse(json ?? ''));
  const tableRows = (await read<TableRow>(tablesQuery)).filter((row) => row.columns);
  const types = new Map((await read<TypeRow>(typesQuery)).map((row) => [row.oid, row]));
  const [server] = (await read<ServerRow>(serverQuery)) as [ServerRow];

  const toColumn = ([name, typeId, notNull, collationId, comment]: ColumnRow): Column => {
    const collation = collationFor(collationId, server);
    const own = collationId !== 0 && collationId !== defaultCollation && { ownCollation: String(collationId) };
    const type = { ...describeType(typeId, types), ...(collation && { collation }), ...own };
    return { name, type, nullable: !notNull, ...(comment && { comment }) };
  };
  const rowsById = new Map(tableRows.map((row) => [row.oid, row]));
  const tables = tableRows.map((row) => toTable(row, rowsById, toColumn));

  const features = new Set<Feature>(['patterns', 'fulltext', 'storedVectors']);
  if (server.trigram) features.add('similarity');
  if (server.unaccent) features.add('accents');
  return {
    catalog: { tables: new Map(tables.map((table) => [table.key, table])), features },
    installation: {
      trigram: server.trigram ?? undefined,
      unaccent: server.unaccent ?? undefined,
      indexedUnaccent: server.indexed_unaccent ?? undefined,
      narrowEncoding: server.encoding !== 'UTF8' && server.encoding !== 'SQL_ASCII',
      collation: collationFor(defaultCollation, server),
    },
  };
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

function collationFor(id: number, server: ServerRow): ColumnType['collation'] {
  // ILIKE and patterns are errors under a nondeterministic collation.
  if (server.nondeterministic_collations?.includes(id))
    return { name: server.unicode_collation ?? 'default', always: true };
  if (server.ascii_collations?.includes(id) && server.unicode_collation) {
    return { name: server.unicode_collation, always: false };
  }
  return undefined;
}
