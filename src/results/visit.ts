import type { Session } from '../engines/engine.js';
import { checkQuery } from '../query/check-query.js';
import type { QueryLimits } from '../query/limits.js';
import type { Search } from '../query/search.js';
import { quoted } from '../query/shapes.js';
import type { SearchContext } from '../registry/model-search.js';
import type { ModelEntry } from '../registry/models.js';
import { permissionsFor } from '../registry/permissions.js';
import { type ModelView, viewOf } from '../registry/view.js';
import { refusal } from '../schema/errors.js';
import { didYouMean } from '../schema/nearest.js';
import type { Service } from './service.js';

/** One user's use of the service, for the length of one request. Its failures are `SearchError`s, or what a hook threw. */
export interface Visit {
  readonly service: Service;
  readonly context: SearchContext;
  /** The models that this user may search, in the menu's order. */
  models(): ModelEntry[];
  /** Throws `unknown_model`. */
  view(model: string): ModelView;
  /** Validates a `Query`. `limits` replace the configured ones. */
  check(query: unknown, limits?: Partial<QueryLimits>): Promise<Search>;
  /** Runs `work` in one read-only transaction, under the time limit for its purpose. */
  read<T>(purpose: 'search' | 'export', work: (session: Session) => Promise<T>): Promise<T>;
}

/** `signal` says that nobody waits for the answer any more. */
export async function startVisit(service: Service, context: SearchContext, signal?: AbortSignal): Promise<Visit> {
  const { engine, models, settings } = service;
  const permissions = await permissionsFor(models, context);
  const permitted = (): ModelEntry[] => models.entries.filter(({ table }) => permissions.allowsTable(table));

  const view = (key: string): ModelView => {
    const model = models.get(key);
    if (model && permissions.allowsTable(model.table)) return viewOf(models.graph, model, permissions);
    const keys = permitted().map((entry) => entry.key);
    throw refusal('unknown_model', ['model'], `There is no model ${quoted(key)}.${didYouMean(key, keys)}`);
  };

  return {
    service,
    context,
    models: permitted,
    view,
    check: (query, limits) =>
      checkQuery(query, view, context, { ...settings, limits: { ...settings.limits, ...limits } }),
    read: (purpose, work) =>
      engine.read({ timeout: settings.limits[purpose === 'export' ? 'exportTimeout' : 'timeout'], signal }, work),
  };
}
