import type { Client } from 'pg';
import { join, type Sql, sql, verbatim } from '../../sql/fragment.js';
import type { DatabaseIdentity, Protocol } from '../engine.js';
import { cellGuardOf } from '../size-guard.js';
import { discardBatches, nextBatch, readBatch } from './batches.js';
import { requestCancel } from './cancel.js';
import { explainFailure } from './failures.js';
import { literal } from './quoting.js';
import { sessionOver } from './session.js';

// Given per statement, so the host's own type parsers are neither used nor changed.
export const asText = { rowMode: 'array', types: { getTypeParser: () => (text: string) => text } } as const;

export const protocol: Protocol<Client> = {
  mostBindings: 65_535,

  // Every setting is local, so it ends with the transaction: safe on a shared pool and behind PgBouncer.
  // Compiling a statement with JIT takes longer than most searches do.
  begin: ({ timeout, identity }) => [
    verbatim(
      `BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; ${identity ? assuming(identity).text : ''}` +
        `SET LOCAL statement_timeout = ${Math.ceil(timeout)}; SET LOCAL jit = off; SET LOCAL DateStyle = ISO; ` +
        'SET LOCAL IntervalStyle = iso_8601; SET LOCAL extra_float_digits = 1; SET LOCAL bytea_output = hex',
    ),
  ],

  // Going through the client, not a builder, keeps Knex's query events but skips the host's response hooks.
  async run(db, connection, statement) {
    if (statement.text === nextBatch.text) return readBatch(db, connection, asText);
    const { text, bindings } = statement;
    const keep = cellGuardOf(statement);
    const options = keep ? { ...asText, types: { getTypeParser: () => keep } } : asText;
    return (await db.client.query(connection, { sql: text, bindings, options })).response.rows;
  },
  explain: explainFailure,
  session: sessionOver,
  end(connection) {
    discardBatches(connection);
    return connection.query('ROLLBACK');
  },
  cancel: (_db, connection) => requestCancel(connection),
  sever: (connection) => connection.connection.stream.destroy(),
};

/** The values are constants, because statements that share a round trip cannot have bindings. */
function assuming({ role, settings = {} }: DatabaseIdentity): Sql {
  const calls = Object.entries(role === undefined ? settings : { ...settings, role }).map(
    ([name, value]) => sql`pg_catalog.set_config(${literal(name)}, ${literal(String(value))}, true)`,
  );
  return sql`SELECT ${join(calls)}; `;
}
