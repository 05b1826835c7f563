import { engineFor, keywordEngineAt } from '../engines/index.js';
import type { KeywordEngine } from '../engines/keyword-engine.js';
import { checkPatterns } from '../registry/overrides.js';
import { search } from '../registry/registry.js';
import { type Grants, grantsIn } from './identity.js';
import { hiddenColumnsNotice, noticesAbout } from './notices.js';
import { type Servers, serversOf } from './replicas.js';
import { notify, type SearchOptions, type Settings, settingsOf } from './settings.js';
import { type Snapshot, type Snapshots, snapshotsOf } from './snapshot.js';

/**
 * Searching one database by one registry. It lives as long as the process, and holds nothing about any user.
 * Its own snapshot is that of start-up: the service in a request's context has the latest.
 */
export interface Service extends Snapshot {
  readonly settings: Settings;
  readonly snapshots: Snapshots;
  readonly servers: Servers;
  readonly grants: Grants;
  readonly keywordEngine?: KeywordEngine;
  /** Lines for the start-up log, about features that the database lacks and columns that the command line hides. */
  readonly notices: readonly string[];
}

/** Reads the catalog and checks every configuration against it. */
export async function openService(options: SearchOptions): Promise<Service> {
  const settings = settingsOf(options);
  const engine = await engineFor(options.db);
  checkPatterns(engine.catalog, settings.overrides);
  const snapshots = await snapshotsOf(engine, options.registry ?? search, settings);
  const keywordEngine = options.keywordEngine
    ? await keywordEngineAt(options.keywordEngine, settings.limits.timeout)
    : undefined;
  const { models } = snapshots.latest();
  for (const notice of models.notices) notify(options, notice);
  const hidden = options.overrides && hiddenColumnsNotice(models);
  return {
    ...snapshots.latest(),
    settings,
    snapshots,
    servers: serversOf(engine, options.replicas ?? [], settings.limits.connectTimeout),
    grants: grantsIn(engine, settings),
    keywordEngine,
    notices: [...engine.notices, ...noticesAbout(models, settings, !!keywordEngine), ...(hidden ? [hidden] : [])],
  };
}
