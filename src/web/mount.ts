import type { Request } from 'express';
import type { Knex } from 'knex';
import { type QueryWords, queryWords } from '../query/words.js';
import type { Service } from '../service/service.js';
import type { SearchOptions } from '../service/settings.js';
import { type Ids, opaqueIds, readableIds } from './opaque-ids.js';
import { openSavedSearches, type SavedSearches, type SavedSearchOptions } from './saved/saved-searches.js';

export interface MountOptions<Db = Knex> extends SearchOptions<Db> {
  /** Who is asking. Hooks get the answer as `user`. By default `request.user`. */
  getUser?(request: Request): unknown;
  /** Hears of every hook that throws and every database failure. By default they go to `console.error`. */
  onError?(error: unknown, request: Request): void;
  /** Puts ids in place of model and field keys in URLs and menus. */
  readonly opaqueIds?: boolean;
  /** Lets people save searches, in the table that `savedSearchesMigration` creates. Without it nothing is ever written. */
  readonly savedSearches?: boolean | SavedSearchOptions;
  /** Keeps this search's parameters apart from those of another on the same page. */
  readonly prefix?: string;
}

/** A service as it is offered over HTTP: what the page and the JSON API have in common. */
export interface Mount {
  readonly service: Service;
  readonly options: MountOptions;
  readonly words: QueryWords;
  readonly ids: Ids;
  /** Absent unless the option is on. */
  readonly saved?: SavedSearches;
}

export function mountOf(service: Service, options: MountOptions): Mount {
  const ids = options.opaqueIds ? opaqueIds(() => service.snapshots.latest().models) : readableIds;
  const { savedSearches, prefix } = options;
  const saved = savedSearches
    ? openSavedSearches(service, savedSearches === true ? {} : savedSearches, {
        ids,
        prefix: prefix ? `${prefix}-` : '',
      })
    : undefined;
  return { service, options, words: queryWords, ids, saved };
}
