import type { Knex } from 'knex';
import type { Client } from 'pg';
import { type Sql, sql, verbatim } from '../../sql/fragment.js';
import type { Cells, ReadOptions, Session } from '../engine.js';
import { cancelled, explainFailure, invalidPattern, stateOf } from './failures.js';
import { readFacts, readSample } from './statistics.js';

const batchSize = 1000;

// Given per statement, so the host's own type parsers are neither used nor changed.
const asText = { rowMode: 'array', types: { getTypeParser: () => (text: string) => text } };

// Every setting is local, so it ends with the transaction: safe on a shared pool and behind PgBouncer.
// Compiling a statement with JIT takes longer than most searches do.
const begin = (timeout: number): string =>
  `BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; SET LOCAL statement_timeout = ${Math.ceil(timeout)}; ` +
  'SET LOCAL jit = off; SET LOCAL DateStyle = ISO; SET LOCAL IntervalStyle = iso_8601; SET LOCAL extra_float_digits = 1';

export async function read<T>(db: Knex, options: ReadOptions, work: (session: Session) => Promise<T>): Promise<T> {
  const connection: Client = await db.client.acquireConnection().catch((error: unknown) => {
    throw explainFailure(error);
  });
  // Going through the client, not a builder, keeps Knex's query events but skips the host's response hooks.
  const rows = async ({ text, bindings }: Sql): Promise<Cells[]> => {
    try {
      options.signal?.throwIfAborted();
      const { response } = await db.client.query(connection, { sql: text, bindings, options: asText });
      return response.rows;
    } catch (error) {
      throw explainFailure(error);
    }
  };
  try {
    await rows(verbatim(begin(options.timeout)));
    return await work(sessionOver(rows));
  } finally {
    // The answer need not wait for this round trip.
    void connection
      .query('ROLLBACK')
      .catch(() => connection.end())
      .finally(() => db.client.releaseConnection(connection));
  }
}

function sessionOver(rows: Session['rows']): Session {
  return {
    rows,

    async rowsWithin(statement, milliseconds) {
      // Starting and stopping parallel workers would overrun a budget this small.
      const limit = verbatim(Math.ceil(milliseconds));
      try {
        await rows(sql`SET LOCAL max_parallel_workers_per_gather = 0; SET LOCAL statement_timeout = ${limit}`);
        return await rows(statement);
      } catch (error) {
        if (stateOf(error) === cancelled) return undefined;
        throw error;
      }
    },

    async *batches(statement) {
      await rows(sql`SET LOCAL cursor_tuple_fraction = 1`);
      await rows(sql`DECLARE appsearch_rows NO SCROLL CURSOR FOR ${statement}`);
      for (let batch: Cells[] | undefined; !batch || batch.length === batchSize; ) {
        batch = await rows(sql`FETCH ${verbatim(batchSize)} FROM appsearch_rows`);
        if (batch.length > 0) yield batch;
      }
      await rows(sql`CLOSE appsearch_rows`);
    },

    async patternFault(pattern) {
      await rows(sql`SAVEPOINT pattern`);
      try {
        await rows(sql`SELECT '' ~* ${pattern}`);
        return undefined;
      } catch (error) {
        if (stateOf(error) !== invalidPattern) throw error;
        await rows(sql`ROLLBACK TO pattern`);
        return /invalid regular expression: ([^:]*)$/.exec(String((error as Error).cause))?.[1] ?? 'it is not valid';
      }
    },

    async stopWords(texts, language) {
      const found = await rows(sql`
        SELECT t FROM unnest(${texts}::text[]) t WHERE numnode(websearch_to_tsquery(${language}::regconfig, t)) = 0`);
      return new Set(found.map(([text]) => text ?? ''));
    },

    facts: (table) => readFacts(rows, table),
    sample: (table, column, size, total) => readSample(rows, table, column, size, total),
  };
}
