import { z } from 'zod';
import type { Lookup } from '../../engines/keyword-engine.js';
import { type Query, querySchema, quoted, validated } from '../../query/schemas.js';
import type { Search } from '../../query/search.js';
import type { Field } from '../../registry/field.js';
import type { KeywordIndex } from '../../registry/model.js';
import { type Problem, searchError } from '../../schema/errors.js';
import { didYouMean } from '../../schema/nearest.js';
import type { RequestContext } from '../../service/request-context.js';
import { type Indexed, requireIndex } from './indexing.js';
import { filtersFor, indexableWords } from './lookup.js';

/** A question to a model's keyword index itself. `sort` and `groupBy` name its attributes. */
export interface IndexQuery extends Pick<Query, 'model' | 'q' | 'where' | 'sort' | 'limit' | 'columns' | 'timeZone'> {
  /** Rows to skip. By default none. */
  readonly offset?: number;
  /** By field, in place of the configured weights. A field that weighs 0 is not searched. */
  readonly weights?: Readonly<Record<string, number>>;
  /** The indexes to search, in place of the model's. */
  readonly indexes?: readonly string[];
  /** Gives the best match for each value of this attribute. */
  readonly groupBy?: string;
  /** The fields to give an excerpt of. */
  readonly excerpts?: readonly string[];
}

export interface CheckedIndexQuery extends Indexed {
  readonly search: Search;
  readonly lookup: Lookup;
  /** Whether the lookup's filters are all of the search's conditions. */
  readonly complete: boolean;
  readonly excerpts: readonly Field[];
}

const shape = querySchema(z.unknown())
  .pick({ model: true, q: true, where: true, sort: true, limit: true, columns: true, timeZone: true })
  .extend({
    offset: z.int().min(0).max(1_000_000).default(0),
    weights: z.record(z.string(), z.int().min(0).max(10_000)).default({}),
    indexes: z.array(z.string().min(1)).min(1).optional(),
    groupBy: z.string().optional(),
    excerpts: z.array(z.string()).default([]),
  });

export async function checkIndexQuery(ctx: RequestContext, input: unknown): Promise<CheckedIndexQuery> {
  const { offset, weights, indexes, groupBy, excerpts, ...query } = validated(shape, input);
  const search = await ctx.check(query);
  const indexed = requireIndex(ctx.service, query.model);
  const index: KeywordIndex = search.view.keywordIndex ?? { ...indexed.index, fields: [], attributes: [] };
  const texts = index.fields.map(({ field }) => field);

  for (const key of Object.keys(weights)) among(texts, 'field', key, ['weights', key]);
  const fields = index.fields
    .map(({ field, weight }) => ({ field, weight: weights[field.key] ?? weight }))
    .filter(({ weight }) => weight > 0);
  if (fields.length === 0) throw searchError('invalid_query', ['weights'], 'No field is left to search.');
  const keywords = indexableWords(search);
  if (search.keywords.length > 0 && keywords.every(({ excluded }) => excluded)) {
    throw searchError('invalid_value', ['q'], 'The keywords need at least one word that is not excluded.');
  }
  for (const [place, { field }] of search.sort.entries())
    among(index.attributes, 'attribute', field.key, ['sort', place]);
  if (search.sort.length > 2) throw searchError('too_large', ['sort'], 'An index can sort by at most two attributes.');

  const { filters, complete } = filtersFor(index, search);
  const group = groupBy === undefined ? undefined : among(index.attributes, 'attribute', groupBy, ['groupBy']);
  const { sort, limit } = search;
  return {
    ...indexed,
    search,
    lookup: { keywords, fields, names: indexes ?? index.names, filters, sort, groupBy: group, offset, limit },
    complete,
    excerpts: excerpts.map((key, place) => among(texts, 'field', key, ['excerpts', place])),
  };
}

function among(fields: readonly Field[], what: string, key: string, at: Problem['path']): Field {
  const found = fields.find((field) => field.key === key);
  if (found) return found;
  const hint = didYouMean(
    key,
    fields.map((field) => field.key),
  );
  throw searchError('unknown_field', at, `The keyword index has no ${what} ${quoted(key)}.${hint}`);
}
