import { engineFor, keywordEngineAt } from '../engines/index.js';
import type { KeywordEngine } from '../engines/keyword-engine.js';
import { indexedModels } from '../registry/indexed-models.js';
import { search } from '../registry/registry.js';
import { type Grants, grantsIn } from './identity.js';
import { type Servers, serversOf } from './replicas.js';
import { type SearchOptions, type Settings, settingsOf } from './settings.js';
import { type Snapshot, type Snapshots, snapshotsOf } from './snapshot.js';
import { missingVectors } from './start-up.js';

/**
 * Searching one database by one registry. It lives as long as the process, and holds nothing about any user.
 * Its own snapshot is that of start-up: the service of a visit has the latest.
 */
export interface Service extends Snapshot {
  readonly settings: Settings;
  readonly snapshots: Snapshots;
  readonly servers: Servers;
  readonly grants: Grants;
  readonly keywordEngine?: KeywordEngine;
  /** Lines for the start-up log, about features that the database lacks. */
  readonly notices: readonly string[];
}

/** Reads the catalog and checks every configuration against it. */
export async function openService(options: SearchOptions): Promise<Service> {
  const settings = settingsOf(options);
  const engine = await engineFor(options.db);
  const snapshots = await snapshotsOf(engine, options.registry ?? search, settings);
  const keywordEngine = options.keywordEngine
    ? await keywordEngineAt(options.keywordEngine, settings.limits.timeout)
    : undefined;
  const unserved = keywordEngine ? [] : indexedModels(snapshots.latest().models);
  return {
    ...snapshots.latest(),
    settings,
    snapshots,
    servers: serversOf(engine, options.replicas ?? [], settings.limits.connectTimeout),
    grants: grantsIn(engine, settings),
    keywordEngine,
    notices: [
      ...engine.notices,
      ...missingVectors(snapshots.latest().models),
      ...unserved.map(
        ({ key }) =>
          `The database searches the keywords of "${key}". To use its keywordIndex, set the option keywordEngine.`,
      ),
    ],
  };
}
