import { setTimeout as sleep } from 'node:timers/promises';
import type { Knex } from 'knex';
import { isOnSearchPath, type Table } from '../../schema/table.js';
import { type Sql, sql, verbatim } from '../../sql/fragment.js';
import type { IndexAdvice } from '../indexing.js';
import { errorNumbers, numberOf } from './failures.js';
import { name, render, tableName } from './quoting.js';
import type { Server } from './server.js';

/** Seconds that ALTER TABLE may wait for its lock. Every write to the table queues behind it meanwhile. */
const lockWait = verbatim(3);
const attempts = 5;

export interface IndexDefinition {
  readonly table: Table;
  readonly name: string;
  readonly method: 'BTREE' | 'FULLTEXT';
  /** The list of columns, with the lengths of their prefixes. */
  readonly parts: Sql;
}

/** The statements that add and drop an index. Each list can be run again, and must run on one connection. */
export function statementsFor(index: IndexDefinition, { product }: Server): Pick<IndexAdvice, 'up' | 'down'> {
  const { table, parts } = index;
  const [kind, lock] = index.method === 'FULLTEXT' ? [sql`FULLTEXT INDEX`, sql`SHARED`] : [sql`INDEX`, sql`NONE`];
  const named = sql`${name(index.name)} (${parts}), LOCK = ${lock}`;
  const alter = sql`ALTER TABLE ${tableName(table)}`;
  if (product === 'MariaDB') {
    return {
      up: [written(sql`${alter} WAIT ${lockWait} ADD ${kind} IF NOT EXISTS ${named}`)],
      down: [written(sql`${alter} WAIT ${lockWait} DROP INDEX IF EXISTS ${name(index.name)}`)],
    };
  }
  // MySQL has neither WAIT nor IF NOT EXISTS.
  const schema = isOnSearchPath(table) ? sql`DATABASE()` : sql`${table.schema}`;
  const exists = sql`EXISTS (SELECT 1 FROM information_schema.statistics WHERE table_schema = ${schema} AND table_name = ${table.name} AND index_name = ${index.name})`;
  const runIf = (condition: Sql, statement: Sql): string[] =>
    [
      sql`SET lock_wait_timeout = ${lockWait}, @appsearch_ddl = IF(${condition}, ${written(statement)}, 'DO 0')`,
      sql`PREPARE appsearch_ddl FROM @appsearch_ddl`,
      sql`EXECUTE appsearch_ddl`,
      sql`SET lock_wait_timeout = DEFAULT`,
    ].map(written);
  return {
    up: runIf(sql`NOT ${exists}`, sql`${alter} ADD ${kind} ${named}`),
    down: runIf(exists, sql`${alter} DROP INDEX ${name(index.name)}`),
  };
}

function written(statement: Sql): string {
  return render(statement, String);
}

export async function build(db: Knex, { up }: IndexAdvice, report: (status: string) => void): Promise<void> {
  const connection = await db.client.acquireConnection();
  const polling = setInterval(() => {
    db.raw('SELECT * FROM information_schema.processlist WHERE id = ?', [connection.threadId]).then(
      ([[row]]) => row && report(Number(row.PROGRESS) > 0 ? `${row.STATE}, ${Math.floor(row.PROGRESS)}%` : row.STATE),
      () => report('building'),
    );
  }, 500);
  const runPatiently = async (statement: string, attempt: number): Promise<void> => {
    try {
      await connection.promise().query(statement);
    } catch (error) {
      // The server finishes the statement of a run that was killed.
      if (numberOf(error) === errorNumbers.indexNameTaken) return;
      if (numberOf(error) !== errorNumbers.lockWait) throw error;
      if (attempt === attempts) throw new Error('A long transaction keeps the table in use.', { cause: error });
      report('waiting for a long transaction to release the table');
      await sleep(2000);
      await runPatiently(statement, attempt + 1);
    }
  };
  try {
    for (const statement of up) await runPatiently(statement, 1);
  } catch (error) {
    // It may still have the short wait for locks.
    connection.destroy();
    throw error;
  } finally {
    clearInterval(polling);
    await db.client.releaseConnection(connection);
  }
}
