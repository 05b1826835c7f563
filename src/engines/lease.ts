import type { EventEmitter } from 'node:events';
import type { Knex } from 'knex';
import type { Deadline } from './deadline.js';
import type { Protocol } from './engine.js';
import { connectionFailure, failure } from './failures.js';
import type { Cells, Session } from './session.js';

/** One connection of the host's pool, for the length of one transaction. */
export interface Lease {
  readonly rows: Session['rows'];
  /** Ends the transaction and any statement still running. The pool gets a clean connection back, or a closed one. */
  release(): Promise<void>;
}

/** A statement that ends by itself within this time saves a cancellation, and so a new connection. */
const gracePeriod = 100;
/** How long a server may take to roll back, or to heed a cancellation, before it is given up for dead. */
const cleanUpTimeout = 2000;

const ignore = (): void => {};

export async function leaseConnection<Connection extends EventEmitter>(
  db: Knex,
  protocol: Protocol<Connection>,
  deadline: Deadline,
  stall?: number,
): Promise<Lease> {
  const connection: Connection = await db.client.acquireConnection().catch((error: unknown) => {
    throw connectionFailure(error);
  });
  // A driver's own pool does not listen while a connection is lent, and an unheard error ends the process.
  connection.on('error', ignore);
  const running = new Set<Promise<Cells[]>>();
  const idle = stall ? setTimeout(() => running.size === 0 && deadline.interrupt('stalled'), stall) : undefined;
  let over = false;

  const endCleanly = async (): Promise<boolean> => {
    const finished = running.size > 0 ? Promise.allSettled(running) : undefined;
    if (!finished || (await succeedsWithin(finished, gracePeriod))) {
      return succeedsWithin(protocol.end(connection), cleanUpTimeout);
    }
    // A server ignores a cancellation that falls between two steps of a statement, hence the second.
    for (let tries = 0; tries < 2 && running.size > 0; tries++) {
      protocol.cancel(db, connection).catch(ignore);
      await succeedsWithin(finished, cleanUpTimeout / 2);
    }
    // The cancellation may still be on its way, and would hit whoever used this connection next.
    return false;
  };

  return {
    async rows(statement) {
      // Interrupted work carries on by itself, and by then the connection may be someone else's.
      if (over || deadline.reason()) throw deadline.reason() ?? failure('abandoned');
      if (statement.bindings.length > protocol.mostBindings) throw failure('oversized');
      const result = protocol.run(db, connection, statement);
      running.add(result);
      try {
        return await result;
      } catch (error) {
        throw protocol.explain(error);
      } finally {
        running.delete(result);
        if (!over) idle?.refresh();
      }
    },

    async release() {
      over = true;
      clearTimeout(idle);
      if (await endCleanly()) connection.off('error', ignore);
      else {
        // By this mark Knex knows not to lend the connection again.
        Object.assign(connection, { __knex__disposed: 'closed after an interrupted search' });
        protocol.sever(connection);
      }
      // A pool that the host has destroyed meanwhile is gone.
      if (db.client.pool) await db.client.releaseConnection(connection);
    },
  };
}

function succeedsWithin(promise: Promise<unknown>, milliseconds: number): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, milliseconds, false);
    const settle = (succeeded: boolean) => (): void => {
      clearTimeout(timer);
      resolve(succeeded);
    };
    promise.then(settle(true), settle(false));
  });
}
