import type { Knex } from 'knex';
import { type Deadline, startDeadline } from './deadline.js';
import { failure } from './failures.js';

/** The part of a pool that one kind of read may take, so that the host always keeps the rest. */
export interface PoolQuota {
  /** Reads of one name count against each other, also those of different routers on the same pool. */
  readonly name: string;
  /** The connections that they may hold, in a pool of `poolSize`. */
  size(poolSize: number): number;
  /** How many reads may wait, and for how many milliseconds. */
  readonly queue: number;
  readonly queueTimeout: number;
}

interface Queue {
  running: number;
  /** In order of arrival. */
  readonly waiting: Set<() => void>;
}

const queues = new WeakMap<object, Map<string, Queue>>();

export function poolSizeOf({ client }: Knex): number {
  // A pool of pg or mysql2 that Knex was given. For mysql2, a limit of 0 means none.
  const given = client.config?.connectionPool;
  return client.pool?.max ?? given?.options?.max ?? ((given?.pool ?? given)?.config?.connectionLimit || 10);
}

/** Waits for a place within the quota. Returns the function that gives it up. */
export async function acquireSlot(db: Knex, quota: PoolQuota, deadline: Deadline): Promise<() => void> {
  const queue = queueOf(db, quota.name);
  // A place passes straight to the next in line, so that a newcomer cannot slip in between.
  const leave = (): void => {
    const [admit] = queue.waiting;
    if (admit) {
      queue.waiting.delete(admit);
      admit();
    } else queue.running--;
  };
  if (queue.running < quota.size(poolSizeOf(db))) {
    queue.running++;
    return leave;
  }
  if (queue.waiting.size >= quota.queue) throw failure('busy');

  let admit = (): void => {};
  const admitted = new Promise<void>((resolve) => {
    admit = resolve;
  });
  queue.waiting.add(admit);
  deadline.limit(quota.queueTimeout, 'busy');
  try {
    await deadline.race(admitted);
    return leave;
  } catch (error) {
    if (!queue.waiting.delete(admit)) leave();
    throw error;
  }
}

/** For work that takes its connection from the pool by itself. */
export async function withinQuota<T>(db: Knex, quota: PoolQuota | undefined, work: () => Promise<T>): Promise<T> {
  const deadline = startDeadline();
  const leave = quota && (await acquireSlot(db, quota, deadline).finally(deadline.end));
  return work().finally(leave);
}

function queueOf({ client }: Knex, name: string): Queue {
  const pool = client.pool ?? client;
  const named = queues.get(pool) ?? new Map<string, Queue>();
  const queue = named.get(name) ?? { running: 0, waiting: new Set() };
  if (!named.has(name)) queues.set(pool, named.set(name, queue));
  return queue;
}
