import type { Readable } from 'node:stream';
import type { Knex } from 'knex';
import type { Connection, FieldPacket, QueryOptions } from 'mysql2';
import { sql } from '../../sql/fragment.js';
import type { Protocol, ReadOptions } from '../engine.js';
import type { Cells } from '../session.js';
import { cellGuardOf } from '../size-guard.js';
import { explainFailure } from './failures.js';
import { sortedBytes } from './order.js';
import { literal, render } from './quoting.js';
import type { Server } from './server.js';
import { type Statement, sessionOver } from './session.js';

/** A batch ends at either size, so that wide rows take no more memory than narrow ones. */
const batchSize = { rows: 250, characters: 1_000_000 };

// MySQL cannot set the character set of results for one statement, so the host's is kept in a variable meanwhile.
const widenResults = sql`SET @appsearch_results = @@character_set_results, character_set_results = utf8mb4`;
const restoreResults =
  'SET character_set_results = COALESCE(@appsearch_results, @@character_set_results), @appsearch_results = NULL';

const mariadbSettings = [
  'character_set_results=utf8mb4',
  // The subquery cache takes texts for the same that are equal under their collation, such as "a" and "Á".
  // Splitting a grouped subquery by the outer row's key gives wrong counts.
  "optimizer_switch='subquery_cache=off,split_materialized=off'",
  // This mode wrongly refuses an aggregate of a subquery that has an aggregate of its own.
  `sql_mode=REPLACE(@@sql_mode, 'ONLY_FULL_GROUP_BY', ${literal('').text})`,
];

// Given per statement, so the host's own options for results are neither used nor changed.
export const asText = textOptions();

function textOptions(keep = (text: string): string => text): Partial<QueryOptions> {
  return {
    rowsAsArray: true,
    nestTables: false,
    typeCast(field) {
      const text = field.string(field.type === 'JSON' ? 'utf8' : undefined);
      return text && keep(text);
    },
  };
}

/** Serves one transaction. Without `server`, statements go as they are. */
export function protocolFor(primary: Knex, server: Server | undefined, options: ReadOptions): Protocol<Connection> {
  // The server keeps no cursor for a plain statement. Its rows wait in the socket, which is not read meanwhile.
  let streamed: AsyncIterator<Cells> | undefined;
  const nextBatch = async (): Promise<Cells[]> => {
    const batch: Cells[] = [];
    let characters = 0;
    while (streamed && batch.length < batchSize.rows && characters < batchSize.characters) {
      const next = await streamed.next();
      if (next.done) streamed = undefined;
      else {
        batch.push(next.value);
        for (const cell of next.value) characters += cell?.length ?? 0;
      }
    }
    return batch;
  };
  const cancel = (db: Knex, connection: Connection): Promise<unknown> => db.client.cancelQuery(connection);

  return {
    mostBindings: Number.POSITIVE_INFINITY,

    begin: () => [
      ...(server?.narrowsResults ? [widenResults] : []),
      // Both hold for this transaction alone.
      ...(server?.readsRepeatably === false ? [sql`SET TRANSACTION ISOLATION LEVEL REPEATABLE READ`] : []),
      sql`START TRANSACTION READ ONLY`,
    ],

    async run(db, connection, statement: Statement) {
      if (statement.wants === 'next batch') return nextBatch();
      const rendered = render(statement, (value) => connection.escape(value));
      const text = server ? withSettings(rendered, server, { milliseconds: options.timeout, ...statement }) : rendered;
      if (statement.wants === 'first batch') {
        db.client.emit('query', { sql: text, bindings: [] });
        streamed = streamOf(connection, text)[Symbol.asyncIterator]();
        return nextBatch();
      }
      // Going through the client, not a builder, keeps Knex's query events but skips the host's response hooks.
      const query = { sql: text, bindings: [], options: textOptions(cellGuardOf(statement)) };
      const [rows, fields] = (await db.client.query(connection, query)).response;
      if (statement.wants === 'formats') return [fields.map((field: FieldPacket) => field.extendedFormat ?? null)];
      return Array.isArray(rows) ? rows : [];
    },

    explain: explainFailure,
    session: sessionOver,

    async end(connection) {
      if (streamed) {
        // A ROLLBACK would queue behind all the rows that nobody wants.
        cancel(options.replica ?? primary, connection).catch(() => {});
        throw new Error('The rows were not read to their end.');
      }
      await connection.promise().query('ROLLBACK AND NO CHAIN NO RELEASE');
      if (server?.narrowsResults) await connection.promise().query(restoreResults);
    },
    cancel,
    // The driver's own `destroy` waits for the server to close its side.
    sever(connection) {
      connection.destroy();
      Reflect.get(connection, 'stream').destroy();
    },
  };
}

/** Settings for one statement, so that none stays on the connection. */
function withSettings(
  text: string,
  { product }: Server,
  { milliseconds, sortBuffer }: Statement & { milliseconds: number },
): string {
  const select = /^[\s(]*SELECT\b/i.exec(text)?.[0];
  if (!select) return text;
  // The defaults would cut lists short, and the host's may cut results.
  const settings = [
    'group_concat_max_len=1073741824',
    `max_sort_length=${sortedBytes}`,
    'sql_select_limit=18446744073709551615',
    ...(sortBuffer ? [`sort_buffer_size=${sortBuffer}`] : []),
  ];
  if (product === 'MySQL') {
    // Once MySQL has turned an EXISTS into a join, a JSON_TABLE inside it keeps the elements of the first row it saw.
    if (text.includes('JSON_TABLE(')) settings.push("optimizer_switch='semijoin=off'");
    const hints = [`MAX_EXECUTION_TIME(${Math.ceil(milliseconds)})`, ...settings.map((each) => `SET_VAR(${each})`)];
    return `${select} /*+ ${hints.join(' ')} */${text.slice(select.length)}`;
  }
  return `SET STATEMENT max_statement_time=${Math.ceil(milliseconds) / 1000}, ${[...settings, ...mariadbSettings].join(', ')} FOR ${text}`;
}

function streamOf(connection: Connection, text: string): Readable {
  const stream = connection.query({ ...asText, sql: text }, []).stream({ highWaterMark: 1 });
  // The driver tells only the connection that it has been lost.
  const fail = (error: Error): unknown => stream.destroy(error);
  connection.on('error', fail);
  return stream.on('close', () => connection.off('error', fail));
}
