import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { Engine } from '../engines/engine.js';
import { failure } from '../engines/failures.js';
import { engineFor } from '../engines/index.js';
import { namedFormulas } from '../query/formulas/named.js';
import { type Models, resolveModels } from '../registry/models.js';
import type { Registry } from '../registry/registry.js';
import { ConfigurationError } from '../schema/errors.js';
import type { Catalog } from '../schema/table.js';
import { withPrefixes } from '../schema/table-prefix.js';
import { relationGuesser } from './guessed-relations.js';
import type { Settings } from './settings.js';
import { checkModels } from './start-up.js';
import { type StatisticsStore, statisticsStore } from './statistics.js';

/** All that is derived from one reading of the catalog. A request keeps to one snapshot. */
export interface Snapshot {
  /** Counts the changes of the schema that this process has noticed. */
  readonly version: number;
  readonly engine: Engine;
  readonly models: Models;
  readonly statistics: StatisticsStore;
  /** The tables as they are now, where the configuration no longer fits them. What they lack is hidden. */
  readonly remaining: Catalog | undefined;
}

export interface Snapshots {
  latest(): Snapshot;
  /** The snapshot for a request that starts now. It shows every change of the schema that is a minute old. */
  current(): Promise<Snapshot>;
  /** Reads the catalog again. Callers share one reading, and there is at most one a second. */
  renew(): Promise<Snapshot>;
}

// In milliseconds. Requests start the readings, so an idle process reads nothing and has no timer to stop.
const shortestPause = 1000;
/** Under steady traffic, the catalog is read this often while requests go on with the snapshot that there is. */
const refreshInterval = 30_000;
/** The same while the configuration does not fit the tables, so that a column that comes back is noticed soon. */
const repairInterval = 10_000;
/** After a longer pause, a request waits for the reading. */
const longestAge = 45_000;
/** It then goes on with the old snapshot, since a replica may answer while the primary does not. */
const longestWait = 2000;

export async function snapshotsOf(first: Engine, registry: Registry, settings: Settings): Promise<Snapshots> {
  const guesser = settings.guessRelations ? relationGuesser(settings.reading.catalog) : undefined;
  const resolve = async (engine: Engine, version: number): Promise<Snapshot> => {
    const declared = withPrefixes(engine.catalog);
    const catalog = (await guesser?.addGuesses(engine, declared)) ?? declared;
    const models = resolveModels(catalog, registry, settings.overrides, namedFormulas(settings));
    await checkModels(engine, models, settings);
    return { version, engine, models, statistics: statisticsStore(), remaining: undefined };
  };
  let latest = await resolve(first, 0);
  let lastRead = performance.now() - shortestPause;
  let running: Promise<unknown> = Promise.resolve();
  let next: Promise<Snapshot> | undefined;
  let overdue: Promise<unknown> | undefined;

  const read = async (): Promise<Snapshot> => {
    await running;
    await sleep(Math.max(0, lastRead + shortestPause - performance.now()));
    // This reading may miss a change made from here on, so later callers get another.
    running = next?.catch(() => {}) ?? running;
    next = undefined;
    lastRead = performance.now();
    const engine = await engineFor(first.db, settings.reading.catalog).catch((error: unknown) => {
      throw failure('lost', error);
    });
    const isSame = isDeepStrictEqual(engine.catalog, latest.remaining ?? latest.engine.catalog);
    if (isSame && !(await guesser?.retry(engine))) return latest;
    latest = await resolve(engine, latest.version + 1).catch((error: unknown) => {
      if (!(error instanceof ConfigurationError)) throw error;
      process.emitWarning(`The schema has changed, and what is gone is left out. ${error.message}`, 'AppsearchWarning');
      return { ...latest, version: latest.version + 1, statistics: statisticsStore(), remaining: engine.catalog };
    });
    return latest;
  };
  const renew = (): Promise<Snapshot> => (next ??= read());

  const current = async (): Promise<Snapshot> => {
    const age = performance.now() - lastRead;
    if (age > (latest.remaining ? repairInterval : refreshInterval)) {
      const reading = renew().catch(() => {});
      if (age > longestAge) overdue = Promise.race([reading, sleep(longestWait, undefined, { ref: false })]);
    }
    await overdue;
    return latest;
  };
  return { latest: () => latest, current, renew };
}
