import type { Knex } from 'knex';
import { failure } from './faults.js';
import { startWatch, type Watch } from './watch.js';

/** The part of a pool that one kind of read may take, so that the host always keeps the rest. */
export interface Share {
  /** Reads of one name count against each other, also those of different routers on the same pool. */
  readonly name: string;
  /** The connections that they may hold, in a pool of `poolSize`. */
  size(poolSize: number): number;
  /** How many reads may wait, and for how many milliseconds. */
  readonly queue: number;
  readonly queueTimeout: number;
}

interface Line {
  running: number;
  /** In order of arrival. */
  readonly waiting: Set<() => void>;
}

const lines = new WeakMap<object, Map<string, Line>>();

export function poolSizeOf({ client }: Knex): number {
  // The second form is a driver's own pool, given to Knex as `connectionPool`.
  return client.pool?.max ?? client.config?.connectionPool?.options?.max ?? 10;
}

/** Waits for a place in the share. Returns the function that gives it up. */
export async function takePlace(db: Knex, share: Share, watch: Watch): Promise<() => void> {
  const line = lineOf(db, share.name);
  // A place passes straight to the next in line, so that a newcomer cannot slip in between.
  const leave = (): void => {
    const [admit] = line.waiting;
    if (admit) {
      line.waiting.delete(admit);
      admit();
    } else line.running--;
  };
  if (line.running < share.size(poolSizeOf(db))) {
    line.running++;
    return leave;
  }
  if (line.waiting.size >= share.queue) throw failure('busy');

  let admit = (): void => {};
  const admitted = new Promise<void>((resolve) => {
    admit = resolve;
  });
  line.waiting.add(admit);
  watch.limit(share.queueTimeout, 'busy');
  try {
    await watch.race(admitted);
    return leave;
  } catch (error) {
    if (!line.waiting.delete(admit)) leave();
    throw error;
  }
}

/** For work that takes its connection from the pool by itself. */
export async function withinShare<T>(db: Knex, share: Share | undefined, work: () => Promise<T>): Promise<T> {
  const watch = startWatch();
  const leave = share && (await takePlace(db, share, watch).finally(watch.end));
  return work().finally(leave);
}

function lineOf({ client }: Knex, name: string): Line {
  const pool = client.pool ?? client;
  const named = lines.get(pool) ?? new Map<string, Line>();
  const line = named.get(name) ?? { running: 0, waiting: new Set() };
  if (!named.has(name)) lines.set(pool, named.set(name, line));
  return line;
}
