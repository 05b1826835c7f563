import type { Engine } from '../engines/engine.js';
import { engineFor } from '../engines/index.js';
import { type Models, resolveModels } from '../registry/models.js';
import { search } from '../registry/registry.js';
import { type SearchOptions, type Settings, settingsOf } from './settings.js';
import { checkModels } from './start-up.js';
import { type StatisticsStore, statisticsStore } from './statistics.js';

/** Searching one database by one registry. It lives as long as the process, and holds nothing about any user. */
export interface Service {
  readonly engine: Engine;
  readonly models: Models;
  readonly settings: Settings;
  readonly statistics: StatisticsStore;
  /** Lines for the start-up log, about features that the database lacks. */
  readonly notices: readonly string[];
}

/** Reads the catalog and checks every configuration against it. */
export async function openService(options: SearchOptions): Promise<Service> {
  const settings = settingsOf(options);
  const engine = await engineFor(options.db);
  const models = resolveModels(engine.catalog, options.registry ?? search);
  await checkModels(engine, models, settings);
  return { engine, models, settings, statistics: statisticsStore(), notices: engine.notices };
}
