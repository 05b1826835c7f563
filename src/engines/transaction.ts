import type { EventEmitter } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import type { Knex } from 'knex';
import { type Deadline, startDeadline } from './deadline.js';
import type { Protocol, ReadOptions } from './engine.js';
import { failure, failureKindOf } from './failures.js';
import { type Lease, leaseConnection } from './lease.js';
import { acquireSlot, poolSizeOf } from './pool-quota.js';
import type { Session } from './session.js';

/** Lets the database's own time limit strike first, after which the connection is still good. */
const margin = 100;

/**
 * Runs `work` in a read-only transaction, with every wait bounded: for a place in the quota, for a connection,
 * and for the work as a whole. The caller never waits for the cleaning up.
 */
export async function transact<Connection extends EventEmitter, T>(
  primary: Knex,
  protocol: Protocol<Connection>,
  options: ReadOptions,
  work: (session: Session) => Promise<T>,
): Promise<T> {
  const db = options.replica ?? primary;
  const deadline = startDeadline(options.signal);
  let leave: (() => void) | undefined;
  let begun: Promise<Lease> | undefined;
  try {
    leave = options.quota && (await acquireSlot(db, options.quota, deadline));
    deadline.limit(options.connectTimeout ?? options.timeout, 'lost');
    let onSent = (): void => {};
    const sent = new Promise<void>((resolve) => {
      onSent = resolve;
    });
    begun = begin(db, protocol, options, deadline, onSent);
    const ready = deadline.race(begun).then((lease) => {
      deadline.limit(options.timeout + margin, 'timeout');
      return lease;
    });
    // A search writes its first statement while BEGIN is on its way. An export waits, since it starts by answering.
    await (options.stall ? ready : Promise.race([sent, ready]));
    const session = protocol.session(async (statement) => (await ready).rows(statement));
    const [result] = await deadline.race(Promise.all([(async () => work(session))(), ready]));
    return result;
  } finally {
    deadline.end();
    // The place is held until the connection is back, also where it arrives after the caller has given up.
    // Rolling back waits a turn, so that the answer goes out first.
    void begun?.then((lease) => setImmediate().then(lease.release)).then(leave, leave ?? (() => {}));
  }
}

async function begin<Connection extends EventEmitter>(
  db: Knex,
  protocol: Protocol<Connection>,
  options: ReadOptions,
  deadline: Deadline,
  onSent: () => void,
): Promise<Lease> {
  // After a restart every idle connection is dead, and the pool may not have noticed yet.
  for (let spare = poolSizeOf(db); ; spare--) {
    if (deadline.reason()) throw deadline.reason();
    const lease = await leaseConnection(db, protocol, deadline, options.stall);
    try {
      for (const statement of protocol.begin(options)) {
        const answered = deadline.race(lease.rows(statement));
        onSent();
        await answered;
      }
      return lease;
    } catch (error) {
      await lease.release();
      if (failureKindOf(error) !== 'lost') throw options.identity ? failure('denied', (error as Error).cause) : error;
      if (spare === 0) throw error;
    }
  }
}
