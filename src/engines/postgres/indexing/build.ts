import { setTimeout as sleep } from 'node:timers/promises';
import type { Knex } from 'knex';
import type { Client } from 'pg';
import type { IndexAdvice } from '../../indexing.js';

const lock = "hashtext('appsearch indexes')";
const lockNotAvailable = '55P03';
const attempts = 5;

const progressQuery = `
  SELECT phase, coalesce(100 * blocks_done / nullif(blocks_total, 0), 100 * tuples_done / nullif(tuples_total, 0))::text AS percent
  FROM pg_stat_progress_create_index WHERE pid = ?`;

export async function build(db: Knex, { up }: IndexAdvice, report: (status: string) => void): Promise<void> {
  const connection: Client = await db.client.acquireConnection();
  const onNotice = ({ message }: { message?: string }): void => {
    if (message?.startsWith('filled')) report(message);
  };
  connection.on('notice', onNotice);
  let progressTimer: NodeJS.Timeout | undefined;
  try {
    // The server goes on with the statement of a run that was killed. Waiting inside a statement would hold a
    // snapshot, which that build in turn waits for.
    while (!(await connection.query(`SELECT pg_try_advisory_lock(${lock}) AS held`)).rows[0].held) {
      report('waiting for another run to end');
      await sleep(500);
    }
    const { pid } = (await connection.query('SELECT pg_backend_pid() AS pid')).rows[0];
    progressTimer = setInterval(() => {
      db.raw(progressQuery, [pid]).then(
        ({ rows: [row] }) => row && report(row.percent ? `${row.phase}, ${row.percent}%` : row.phase),
        () => report('building'),
      );
    }, 500);
    await connection.query('SET statement_timeout = 0');
    for (const statement of up) await runPatiently(connection, statement, report);
  } finally {
    clearInterval(progressTimer);
    connection.off('notice', onNotice);
    await connection.query('RESET statement_timeout; SELECT pg_advisory_unlock_all()').catch(() => connection.end());
    await db.client.releaseConnection(connection);
  }
}

async function runPatiently(connection: Client, statement: string, report: (status: string) => void): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    try {
      await connection.query(statement);
      return;
    } catch (error) {
      if ((error as { code?: string }).code !== lockNotAvailable || attempt === attempts) throw error;
      report('waiting for a long transaction to release the table');
      await sleep(2000);
    }
  }
}
