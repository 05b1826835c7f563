import type { Knex } from 'knex';
import type { AggregateQuery, Query } from '../query/schemas.js';
import type { SearchContext } from '../registry/model-search.js';
import { type Closable, type Database, openWithKnex } from '../service/databases.js';
import { checkOptions } from '../service/option-check.js';
import { createRequestContext } from '../service/request-context.js';
import { openService } from '../service/service.js';
import type { SearchOptions } from '../service/settings.js';
import { type AggregateResult, checkAggregate, readGroups } from './groups/aggregate.js';
import type { IndexQuery } from './keyword-index/check-query.js';
import { type RecordKey, removeRecords, updateRecords } from './keyword-index/indexing.js';
import { type IndexResult, queryIndex } from './keyword-index/query.js';
import { builderFor } from './rows/knex-builder.js';
import { answer, type SearchResult } from './rows/search-result.js';

/** Searches without HTTP. A query that is refused or fails rejects with a `SearchError`. */
export interface Searches extends Closable {
  /** One page of one model, as `POST /api/search` gives it. The models' hooks get `context`. */
  run(query: Query, context?: SearchContext): Promise<SearchResult>;
  /** The matching records in groups, with measures, as `POST /api/aggregate` gives them. */
  aggregate(query: AggregateQuery, context?: SearchContext): Promise<AggregateResult>;
  /** The matching records in order, as a Knex builder to refine. Running it is up to you, and has no time limit. */
  build(query: Query, context?: SearchContext): Promise<{ builder: Knex.QueryBuilder }>;
  /** Asks a model's keyword index directly, for weights of its own, groups, slices and excerpts. */
  queryIndex(query: IndexQuery, context?: SearchContext): Promise<IndexResult>;
  /** Copies records into the model's keyword index, and removes those that are gone. Call it after the commit. */
  updateIndex(model: string, keys: RecordKey | readonly RecordKey[]): Promise<void>;
  /** Takes records out of the model's keyword index. */
  removeFromIndex(model: string, keys: RecordKey | readonly RecordKey[]): Promise<void>;
}

/**
 * Reads the catalog and checks the registered models against it. Call it once, and keep the result.
 *
 * @example
 * const searches = await openSearch({ db: knex });
 * const { rows } = await searches.run({ model: 'cars', q: 'saab' }, { user });
 */
export function openSearch(options: SearchOptions<Database>): Promise<Searches> {
  return openWithKnex(options, searchesOver);
}

async function searchesOver(options: SearchOptions): Promise<Omit<Searches, 'close'>> {
  checkOptions(options);
  const service = await openService(options);
  // A script is not told unasked of features that it may never use.
  for (const notice of service.notices) options.onNotice?.(notice);
  return {
    async run(query, context = {}) {
      const ctx = await createRequestContext(service, context);
      return answer(ctx, await ctx.check(query));
    },
    async aggregate(query, context = {}) {
      const ctx = await createRequestContext(service, context);
      return readGroups(ctx, await checkAggregate(ctx, query));
    },
    async build(query, context = {}) {
      const ctx = await createRequestContext(service, context);
      return builderFor(ctx, await ctx.check(query));
    },
    queryIndex: async (query, context = {}) => queryIndex(await createRequestContext(service, context), query),
    async updateIndex(model, keys) {
      await updateRecords(service, model, [keys].flat());
    },
    removeFromIndex: (model, keys) => removeRecords(service, model, [keys].flat()),
  };
}
