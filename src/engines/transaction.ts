import type { EventEmitter } from 'node:events';
import type { Knex } from 'knex';
import type { Protocol, ReadOptions, Session } from './engine.js';
import { failure, faultOf } from './faults.js';
import { type Lease, leaseFrom } from './lease.js';
import { poolSizeOf, takePlace } from './share.js';
import { startWatch, type Watch } from './watch.js';

/** Lets the database's own time limit strike first, after which the connection is still good. */
const margin = 100;

/**
 * Runs `work` in a read-only transaction, with every wait bounded: for a place in the share, for a connection,
 * and for the work as a whole. The caller never waits for the cleaning up.
 */
export async function transact<Connection extends EventEmitter, T>(
  primary: Knex,
  protocol: Protocol<Connection>,
  options: ReadOptions,
  work: (session: Session) => Promise<T>,
): Promise<T> {
  const db = options.replica ?? primary;
  const watch = startWatch(options.signal);
  let leave: (() => void) | undefined;
  let begun: Promise<Lease> | undefined;
  try {
    leave = options.share && (await takePlace(db, options.share, watch));
    watch.limit(options.connectTimeout ?? options.timeout, 'lost');
    begun = begin(db, protocol, options, watch);
    const { rows } = await watch.race(begun);
    watch.limit(options.timeout + margin, 'timeout');
    return await watch.race(work(protocol.session(rows)));
  } finally {
    watch.end();
    // The place is held until the connection is back, also where it arrives after the caller has given up.
    void begun?.then((lease) => lease.giveBack()).then(leave, leave ?? (() => {}));
  }
}

async function begin<Connection extends EventEmitter>(
  db: Knex,
  protocol: Protocol<Connection>,
  options: ReadOptions,
  watch: Watch,
): Promise<Lease> {
  // After a restart every idle connection is dead, and the pool may not have noticed yet.
  for (let spare = poolSizeOf(db); ; spare--) {
    if (watch.reason()) throw watch.reason();
    const lease = await leaseFrom(db, protocol, watch, options.stall);
    try {
      for (const statement of protocol.begin(options)) await watch.race(lease.rows(statement));
      return lease;
    } catch (error) {
      await lease.giveBack();
      if (faultOf(error) !== 'lost') throw options.identity ? failure('denied', (error as Error).cause) : error;
      if (spare === 0) throw error;
    }
  }
}
