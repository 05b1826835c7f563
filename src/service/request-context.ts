import type { Knex } from 'knex';
import type { DatabaseIdentity } from '../engines/engine.js';
import type { Session } from '../engines/session.js';
import { checkQuery } from '../query/check-query.js';
import type { QueryLimits } from '../query/limits.js';
import { quoted } from '../query/schemas.js';
import type { Search } from '../query/search.js';
import { withBackLinks } from '../registry/back-links.js';
import type { SearchContext } from '../registry/model-search.js';
import type { ModelEntry } from '../registry/models.js';
import { keyedFor, type Permissions, permissionsFor } from '../registry/permissions.js';
import { type ModelView, viewOf } from '../registry/view.js';
import { searchError } from '../schema/errors.js';
import { t } from '../schema/messages.js';
import { didYouMean } from '../schema/nearest.js';
import { identityFor } from './identity.js';
import { readFor } from './read.js';
import type { Service } from './service.js';
import type { Purpose } from './settings.js';

/** One user's use of the service, for the length of one request. Its failures are `SearchError`s, or what a hook threw. */
export interface RequestContext {
  readonly service: Service;
  readonly hookContext: SearchContext;
  readonly permissions: Permissions;
  readonly identity?: DatabaseIdentity;
  /** Narrows the rows of the model that is searched, after its own `getQueryset`. */
  readonly narrow?: (builder: Knex.QueryBuilder, model: string) => unknown;
  /** The models that this user may search, in the menu's order. */
  models(): ModelEntry[];
  /** Whether `models` has this key. A table that is only reached through relations cannot be searched or opened. */
  canSearch(model: string): boolean;
  /** Throws `unknown_model`. */
  view(model: string): ModelView;
  /** Validates a `Query`. `limits` replace the configured ones. */
  check(query: unknown, limits?: Partial<QueryLimits>): Promise<Search>;
  /**
   * Runs `work` in one read-only transaction, under the limits for its purpose or a shorter `timeout`.
   * `onSearch` hears of `search`.
   */
  read<T>(purpose: Purpose, work: (session: Session) => Promise<T>, search?: Search, timeout?: number): Promise<T>;
}

/** `signal` says that nobody waits for the answer any more. */
export async function createRequestContext(
  opened: Service,
  hookContext: SearchContext,
  signal?: AbortSignal,
): Promise<RequestContext> {
  const latest = await opened.snapshots.current();
  const service = latest.version === opened.version ? opened : { ...opened, ...latest };
  const { models, settings } = service;
  const identity = settings.getDatabaseIdentity && (await identityFor(settings.getDatabaseIdentity, hookContext));
  const readable = (identity && (await service.grants.of(identity))) ?? service.remaining;
  const permissions = await permissionsFor(models, hookContext, readable);
  const permitted = (): ModelEntry[] => models.entries.filter(({ table }) => permissions.allowsTable(table));

  const view = (key: string): ModelView => {
    const model = models.get(key);
    if (model && permissions.allowsTable(model.table)) {
      return withBackLinks(viewOf(models.graph, keyedFor(models.graph, model, permissions), permissions), models);
    }
    const keys = permitted().map((entry) => entry.key);
    throw searchError(
      'unknown_model',
      ['model'],
      t('schema.unknownModel', { model: quoted(key) }) + didYouMean(key, keys),
    );
  };

  return {
    service,
    hookContext,
    permissions,
    identity,
    models: permitted,
    canSearch: (key) => models.entryOf(key) !== undefined && permissions.allowsTable({ key }),
    view,
    check: (query, limits) =>
      checkQuery(query, view, hookContext, { ...settings, limits: { ...settings.limits, ...limits } }),
    read: (purpose, work, search, timeout) =>
      readFor({ service, hookContext, identity, signal, timeout }, purpose, work, search),
  };
}
