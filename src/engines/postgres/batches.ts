// Reads a cursor in batches of bounded size. FETCH can only ask for a number of rows, however large they are.
// So the rows are taken as they arrive, and once a batch is full the others wait in the socket, which is not read.

import type { Knex } from 'knex';
import type { Client, Query, QueryConfig } from 'pg';
import { type Sql, sql, verbatim } from '../../sql/fragment.js';
import type { Cells, Session } from '../session.js';

// A batch that is done with quickly never leaves the young heap. With 1,000 rows an export needs 50 MB more.
const batchSize = { rows: 250, characters: 1_000_000 };

/** The protocol runs this statement by `readBatch`. It gives no rows once the cursor is at its end. */
export const nextBatch: Sql = sql`FETCH ${verbatim(batchSize.rows)} FROM appsearch_rows`;

/** One FETCH on its way. */
interface Fetch {
  /** Resolves with the rows that have arrived, once they fill a batch or are the last. */
  take(): Promise<Cells[]>;
  isUsedUp(): boolean;
  /** Lets the rest of the rows go by. */
  discard(): void;
}

const fetches = new WeakMap<Client, Fetch>();

export async function* batchesOf(rows: Session['rows'], statement: Sql): AsyncIterable<Cells[]> {
  await rows(sql`SET LOCAL cursor_tuple_fraction = 1`);
  await rows(sql`DECLARE appsearch_rows NO SCROLL CURSOR FOR ${statement}`);
  for (let batch = await rows(nextBatch); batch.length > 0; batch = await rows(nextBatch)) yield batch;
  await rows(sql`CLOSE appsearch_rows`);
}

/** `options` are the driver's, for the form of the rows. */
export async function readBatch(db: Knex, connection: Client, options: object): Promise<Cells[]> {
  const running = fetches.get(connection);
  const rest = running && !running.isUsedUp() ? await running.take() : [];
  if (rest.length > 0) return rest;
  db.client.emit('query', { sql: nextBatch.text, bindings: [] });
  const fetch = startFetch(connection, { ...options, text: nextBatch.text });
  fetches.set(connection, fetch);
  return fetch.take();
}

/** Call it before the transaction is ended, whose answer would otherwise wait behind rows that nobody reads. */
export function discardBatches(connection: Client): void {
  fetches.get(connection)?.discard();
  fetches.delete(connection);
}

function startFetch(connection: Client, config: QueryConfig): Fetch {
  const socket = connection.connection.stream;
  let batch: Cells[] = [];
  let characters = 0;
  let outcome: { readonly error?: unknown } | undefined;
  let wake = (): void => {};

  const gather = (row: Cells): void => {
    batch.push(row);
    for (const cell of row) characters += cell?.length ?? 0;
    if (characters < batchSize.characters) return;
    socket.pause();
    wake();
  };
  const finish = (error?: unknown): void => {
    outcome ??= { error };
    socket.resume();
    wake();
  };
  // The host's own copy of the driver made the connection, so it makes the query too.
  const query: Query = new (Reflect.get(connection.constructor, 'Query'))(config);
  query
    .on('row', gather)
    .on('error', finish)
    .on('end', () => finish());
  connection.query(query);

  return {
    async take() {
      if (!outcome && characters < batchSize.characters) {
        socket.resume();
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      }
      if (outcome?.error) throw outcome.error;
      const taken = batch;
      [batch, characters] = [[], 0];
      return taken;
    },
    isUsedUp: () => outcome !== undefined && !outcome.error && batch.length === 0,
    discard() {
      query.off('row', gather);
      socket.resume();
    },
  };
}
