import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { Knex } from 'knex';
import type { Client, QueryArrayResult } from 'pg';
import { from as copyFrom } from 'pg-copy-streams';
import type { LoadSession, WritableColumn } from '../../loading.js';
import { asText } from '../protocol.js';
import { name, tableName } from '../quoting.js';
import { copyText } from './literals.js';
import { constrainedColumns, refusalOf } from './refusals.js';
import { advanceSequence } from './sequences.js';

// With the check interval, a server whose client was interrupted stops and frees its locks at once. Older servers
// lack the setting, and some systems refuse it.
const begin = `BEGIN; SET CONSTRAINTS ALL DEFERRED; SET LOCAL jit = off; SET LOCAL work_mem = '64MB';
  SET LOCAL IntervalStyle = postgres; SET LOCAL DateStyle = ISO; SET LOCAL extra_float_digits = 1;
  DO $$ BEGIN SET LOCAL client_connection_check_interval = 1000; EXCEPTION WHEN OTHERS THEN END $$`;

export async function transaction<T>(db: Knex, keep: boolean, work: (session: LoadSession) => Promise<T>): Promise<T> {
  const connection: Client = await db.client.acquireConnection();
  try {
    await connection.query(begin);
    const result = await work(sessionOver(connection, keep));
    await connection.query(keep ? 'COMMIT' : 'ROLLBACK');
    return result;
  } catch (error) {
    await connection.query('ROLLBACK').catch(() => connection.end());
    throw error;
  } finally {
    await db.client.releaseConnection(connection);
  }
}

function sessionOver(connection: Client, keep: boolean): LoadSession {
  const run = (text: string): Promise<QueryArrayResult> => connection.query({ text, ...asText });
  const session: LoadSession = {
    checksCircles: true,
    name: (identifier) => name(identifier).text,
    tableName: (table) => tableName(table).text,
    rows: async (statement) => (await run(statement)).rows,

    async change(statements, options) {
      if (options?.circular && statements.length > 1) {
        // Foreign keys are checked when a statement ends, so one statement can write rows that need each other.
        const parts = statements.map((statement, index) => `appsearch_${index} AS (${statement} RETURNING 1)`);
        const counts = statements.map((_, index) => `(SELECT count(*) FROM appsearch_${index})`);
        return (await run(`WITH ${parts.join(', ')} SELECT ${counts.join(', ')}`)).rows.flat().map(Number);
      }
      const counts: number[] = [];
      for (const statement of statements) counts.push((await run(statement)).rowCount ?? 0);
      return counts;
    },

    async attempt(work) {
      await run('SAVEPOINT attempt');
      try {
        await work();
      } catch (error) {
        const refusal = refusalOf(error);
        if (!refusal) throw error;
        await run('ROLLBACK TO attempt; RELEASE attempt');
        return refusal.columns.length > 0 ? refusal : { ...refusal, columns: await constrainedColumns(session, error) };
      }
      await run('RELEASE attempt');
      return undefined;
    },

    checkUndoable: async () => {},

    async createScratch(scratch) {
      const columns = scratch.columns.map(({ name, like }) => `${name} ${scratchType(like)}`);
      await run(`CREATE TEMPORARY TABLE ${scratch.name} (${columns.join(', ')}) ON COMMIT DROP`);
    },

    async append(scratch, rows) {
      await pipeline(Readable.from([copyText(rows)]), connection.query(copyFrom(`COPY ${scratch.name} FROM STDIN`)));
    },

    indexPlaces: async (scratch) => void (await run(`CREATE INDEX ON ${scratch.name} (place)`)),

    // A small sample is enough to choose between a hash join and index look-ups, and takes a tenth of the time.
    analyze: async (table) => void (await run(`SET LOCAL default_statistics_target = 10; ANALYZE ${table}`)),

    update: ({ target, source, where, set }) =>
      `UPDATE ${target} t SET ${set.map((pair) => pair.join(' = ')).join(', ')} FROM ${source} s WHERE ${where}`,
    insert: (table, columns, select) =>
      `INSERT INTO ${tableName(table).text} (${columns.join(', ')}) OVERRIDING SYSTEM VALUE ${select}`,
    converted: ({ declaredType }, value) => (declaredType ? `CAST(${value} AS ${declaredType})` : value),
    differs: (_, left, right) => `(${left})::text COLLATE "C" IS DISTINCT FROM (${right})::text COLLATE "C"`,

    advance: (...target) => advanceSequence(session, keep, target),

    async generate(_, column, scratch, copy) {
      await run(`
        UPDATE ${scratch.name} t SET ${copy} = s.value
        FROM (SELECT place, ${column.default} AS value FROM ${scratch.name} WHERE ${copy} IS NULL ORDER BY place) s
        WHERE t.place = s.place`);
    },

    checkDeferred: async () => void (await run('SET CONSTRAINTS ALL IMMEDIATE; SET CONSTRAINTS ALL DEFERRED')),
  };
  return session;
}

function scratchType(like: WritableColumn | 'number' | 'text'): string {
  if (typeof like === 'object') return like.scratchType;
  return like === 'number' ? 'bigint' : 'text';
}
