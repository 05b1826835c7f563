import { ConfigurationError } from '../../schema/errors.js';
import type { Catalog, Column, Table } from '../../schema/table.js';
import { sql } from '../../sql/fragment.js';
import type { Session } from '../session.js';
import { readIndexes } from './index-list.js';
import { findJsonColumns } from './json-columns.js';
import type { Statement } from './session.js';
import { describeType } from './types.js';

/** Rows of `information_schema`, with an empty text for NULL. */
type Entry = readonly string[];

interface Key {
  readonly name: string;
  readonly columns: readonly string[];
  readonly target?: { readonly schema: string; readonly name: string; readonly columns: readonly string[] };
}

interface Described extends Pick<Table, 'key' | 'schema' | 'name' | 'kind' | 'columns'> {
  readonly keys: readonly Key[];
  readonly wordIndexes: readonly (readonly string[])[];
}

/** The connection's database, and those that its foreign keys point into. A server's other databases are other applications'. */
export async function readCatalog(session: Session): Promise<Catalog> {
  const [[home] = []] = await session.rows(sql`SELECT DATABASE()`);
  if (!home) throw new ConfigurationError('The connection names no database: mysql://user:password@host/database.');
  const described = await readSchema(session, home, home);
  const others = new Set(described.flatMap(({ keys }) => keys.flatMap(({ target }) => target?.schema ?? [])));
  for (const schema of others) if (schema !== home) described.push(...(await readSchema(session, schema, home)));

  const byName = new Map(described.map((table) => [`${table.schema}\0${table.name}`, table]));
  const tables = described.map(({ keys, wordIndexes, ...table }): Table => {
    const readable = keys.filter(({ columns }) => canRead(table, columns));
    const unique = readable.filter(({ target }) => !target);
    const foreignKeys = readable.flatMap(({ columns, target }) => {
      const far = target && byName.get(`${target.schema}\0${target.name}`);
      return far && canRead(far, target.columns) ? { columns, target: far.key, targetColumns: target.columns } : [];
    });
    return {
      ...table,
      primaryKey: unique.find((key) => key.name === 'PRIMARY')?.columns ?? [],
      uniqueKeys: unique.filter((key) => key.name !== 'PRIMARY').map(({ columns }) => columns),
      foreignKeys,
      ...(wordIndexes.length > 0 && { wordIndexes: wordIndexes.filter((columns) => canRead(table, columns)) }),
    };
  });
  return {
    tables: new Map(tables.map((table) => [table.key, table])),
    features: new Set(['patterns', 'fulltext', 'accents']),
  };
}

// Each view is read whole and joined here. The server opens every table anew for each row of a join between them.
async function readSchema(session: Session, schema: string, home: string): Promise<Described[]> {
  const read = async (statement: Statement): Promise<Entry[]> =>
    (await session.rows(statement)).map((cells) => cells.map((cell) => cell ?? ''));
  const tables = await read(sql`
    SELECT table_name, table_type, engine FROM information_schema.tables
    WHERE table_schema = ${schema} AND table_type IN ('BASE TABLE', 'SYSTEM VERSIONED', 'VIEW') ORDER BY table_name`);
  const columns = byFirst(
    await read(sql`
      SELECT table_name, column_name, data_type, column_type, collation_name, is_nullable, column_comment
      FROM information_schema.columns WHERE table_schema = ${schema} AND privileges LIKE '%select%' ORDER BY ordinal_position`),
  );
  const keyParts = byFirst(
    await read(sql`
      SELECT table_name, CONCAT(IF(referenced_table_name IS NULL, 'u', 'f'), constraint_name), column_name,
        referenced_table_schema, referenced_table_name, referenced_column_name
      FROM information_schema.key_column_usage WHERE table_schema = ${schema} ORDER BY ordinal_position, constraint_name`),
  );
  const wordIndexes = (await readIndexes(session.rows, schema)).filter(({ method }) => method === 'FULLTEXT');

  const namesOf = (table: string): Pick<Table, 'key' | 'schema' | 'name'> => ({
    key: schema === home ? table : `${schema}.${table}`,
    schema,
    name: table,
  });
  const mayBeJson = ([column = '', type, , collation]: Entry): string[] =>
    type === 'longtext' && collation === 'utf8mb4_bin' ? [column] : [];
  const json = await findJsonColumns(
    session,
    [...columns].map(([table, own]) => ({ ...namesOf(table), columns: own.flatMap(mayBeJson) })),
  );

  const described: Described[] = [];
  for (const [table = '', kind, engine] of tables) {
    const own = columns.get(table);
    if (!own) continue;
    // The keys of a table with a history end in a hidden column, which is the same for all present rows.
    const parts = (keyParts.get(table) ?? []).filter(
      ([, column]) => kind !== 'SYSTEM VERSIONED' || column !== 'row_end',
    );
    const keys = [...byFirst(parts)].map(toKey);
    described.push({
      ...namesOf(table),
      kind: kind === 'VIEW' ? 'view' : 'table',
      columns: own.map((entry) => toColumn(entry, keys, json.get(table) ?? [])),
      keys,
      // Other storage engines have other rules for which words they leave out.
      wordIndexes: wordIndexes.flatMap((index) =>
        index.table === table && engine === 'InnoDB' ? [index.columns] : [],
      ),
    });
  }
  return described;
}

function toKey([label, parts]: [string, Entry[]]): Key {
  const [, schema = '', table = ''] = parts[0] ?? [];
  const target = table ? { schema, name: table, columns: parts.map((part) => part[3] ?? '') } : undefined;
  return { name: label.slice(1), columns: parts.map(([column = '']) => column), target };
}

function toColumn(entry: Entry, keys: readonly Key[], json: readonly string[]): Column {
  const [column = '', type = '', definition = '', collation, nullable, comment] = entry;
  const isKey = keys.some(
    (key) => (key.target || (key.name === 'PRIMARY' && key.columns.length === 1)) && key.columns.includes(column),
  );
  return {
    name: column,
    type: describeType({ name: json.includes(column) ? 'json' : type, definition, collation, isKey }),
    nullable: nullable === 'YES',
    ...(comment && { comment }),
  };
}

/** The rest of the entries, by their first cell. */
function byFirst(entries: readonly Entry[]): Map<string, Entry[]> {
  const groups = new Map<string, Entry[]>();
  for (const [first = '', ...rest] of entries) groups.set(first, [...(groups.get(first) ?? []), rest]);
  return groups;
}

function canRead(table: Pick<Table, 'columns'>, columns: readonly string[]): boolean {
  return columns.every((wanted) => table.columns.some((column) => column.name === wanted));
}
