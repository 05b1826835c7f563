import { isOnSearchPath, type Table } from '../../schema/table.js';
import { type Sql, sql, verbatim } from '../../sql/fragment.js';

/** Knex's own quoting splits a name at dots and at " as ", and reads `?` as a binding. A Unicode escape hides the `?`. */
export function name(identifier: string): Sql {
  const quoted = `"${identifier.replaceAll('"', '""')}"`;
  return verbatim(quoted.includes('?') ? `U&${quoted.replaceAll('\\', '\\\\').replaceAll('?', '\\003F')}` : quoted);
}

/** A table on the search path stays unqualified, so that it follows a search path set for one tenant. */
export function tableName(table: Pick<Table, 'key' | 'aliasOf' | 'schema' | 'name'>): Sql {
  return isOnSearchPath(table) ? name(table.name) : sql`${name(table.schema)}.${name(table.name)}`;
}

/** A constant written into the statement, for expressions that must be the same text as an index's. */
export function literal(text: string): Sql {
  const escaped = text.replaceAll("'", "''");
  if (!/[\\?]/.test(text)) return verbatim(`'${escaped}'`);
  return verbatim(`E'${escaped.replaceAll('\\', '\\\\').replaceAll('?', '\\x3F')}'`);
}
