// MariaDB's JSON is LONGTEXT with a check, which the catalog hides from an account that may only read.
// The description of a result shows it to anyone.

import type { Table } from '../../schema/table.js';
import { join, sql } from '../../sql/fragment.js';
import { failureKindOf } from '../failures.js';
import type { Session } from '../session.js';
import { name, tableName } from './quoting.js';
import type { Statement } from './session.js';

/** A table and those of its columns that may be JSON. */
export interface Candidates extends Pick<Table, 'key' | 'schema' | 'name'> {
  readonly columns: readonly string[];
}

/** A join can have 61 tables. */
const tablesAtOnce = 50;

/** The columns that are JSON, by the name of their table. */
export async function findJsonColumns(session: Session, all: readonly Candidates[]): Promise<Map<string, string[]>> {
  const tables = all.filter(({ columns }) => columns.length > 0);
  const found: [string, string[]][] = [];
  for (let start = 0; start < tables.length; start += tablesAtOnce) {
    found.push(...(await describe(session, tables.slice(start, start + tablesAtOnce))));
  }
  return new Map(found);
}

async function describe(session: Session, tables: readonly Candidates[]): Promise<[string, string[]][]> {
  const columns = tables.flatMap((table) => table.columns.map((column) => sql`${name(table.name)}.${name(column)}`));
  const probe: Statement = {
    ...sql`SELECT ${join(columns)} FROM ${join(tables.map(tableName))} LIMIT 0`,
    wants: 'formats',
  };
  try {
    const formats = (await session.rows(probe)).flat();
    return tables.map((table) => [table.name, table.columns.filter(() => formats.shift() === 'json')]);
  } catch (error) {
    if (failureKindOf(error) === 'lost' || failureKindOf(error) === 'timeout') throw error;
    // One broken view must not keep the other tables from being searched.
    const found: [string, string[]][] = [];
    for (const table of tables.length > 1 ? tables : []) found.push(...(await describe(session, [table])));
    return found;
  }
}
