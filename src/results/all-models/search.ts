import { z } from 'zod';
import { splitKeywords } from '../../query/keywords.js';
import { validated } from '../../query/schemas.js';
import type { ModelEntry } from '../../registry/models.js';
import { searchError } from '../../schema/errors.js';
import { withDeadline } from '../../service/deadline.js';
import type { RequestContext } from '../../service/request-context.js';
import { fullTextFields } from '../highlights/sought.js';
import { isPartialFailure, mapConcurrently } from '../several-reads.js';
import { t } from '../warning-words.js';
import { type Group, type ModelSearchPart, readGroup, type ScoredGroup, type SearchedGroup } from './group.js';
import { screen, withoutStatistics } from './screening.js';

export type { Group, SearchedGroup };

export const allModelsSchema = z.strictObject({
  q: z.string(),
  limit: z.int().min(1).nullish(),
  timeZone: z.string().nullish(),
});

/** Keywords to look for in every model. `limit` is the number of rows for each. */
export type AllModelsQuery = z.input<typeof allModelsSchema>;

export interface AllModelsResult<G extends Group = Group> {
  /** The models that have a match, best first. */
  readonly groups: readonly G[];
  /** The models that were too slow or failed. They may have matches too. */
  readonly unfinished: readonly { readonly model: string; readonly label: string; readonly message: string }[];
}

export interface AllModelsOptions {
  /** Reads only the start of long texts and lists, as for the page. */
  readonly preview?: boolean;
  /** Hears of each model that has a match as soon as it has answered. A higher score belongs further up. */
  onGroup?(group: SearchedGroup, score: number): void;
}

const defaultLimit = 5;
/** Models that one statement screens. With no more than this, each is simply searched. */
const screenedAtOnce = 25;

export async function searchAllModels(
  given: RequestContext,
  input: unknown,
  options: AllModelsOptions = {},
): Promise<AllModelsResult<SearchedGroup>> {
  const query = validated(allModelsSchema, input);
  if (splitKeywords(query.q).length === 0) throw searchError('invalid_query', ['q'], t('allModels.noKeyword'));

  const { timeout, modelBudget, resultBytes } = given.service.settings.limits;
  const ctx = withDeadline(given, timeout);
  const entries = ctx.models();
  const found = new Map<ModelEntry, ScoredGroup>();
  const failures = new Map<ModelEntry, string>();
  let bytesLeft = resultBytes;

  const searchModel = async (within: RequestContext, part: ModelSearchPart): Promise<void> => {
    try {
      const scored = await readGroup(withDeadline(within, modelBudget), part, options.preview ?? false);
      if (!scored) return;
      const bytes = sizeOf(scored.group);
      if (bytes > bytesLeft) throw searchError('too_large', [], t('warning.largeModel'));
      bytesLeft -= bytes;
      found.set(part.entry, scored);
      options.onGroup?.(scored.group, scored.score);
    } catch (error) {
      if (!isPartialFailure(error)) throw error;
      failures.set(part.entry, error.errors[0]?.code === 'timeout' ? t('warning.slowModel') : error.message);
    }
  };

  // The small tables go first, so that no large one keeps them from being shown.
  const unscreened = await mapConcurrently(chunksOf(entries, screenedAtOnce), async (chunk) => {
    const parts = await partsFor(ctx, chunk, query);
    if (entries.length <= screenedAtOnce || parts.length === 0) return parts;
    const outcomes = await screen(
      withDeadline(ctx, modelBudget / 2),
      parts.map(({ search }) => search),
    );
    for (const [place, part] of parts.entries()) {
      const outcome = outcomes[place];
      if (outcome?.hasMatch) await searchModel(withoutStatistics(ctx), { ...part, keys: outcome.keys });
    }
    return parts.filter((_, place) => !outcomes[place]);
  });
  await mapConcurrently(unscreened.flat(), (part) => searchModel(ctx, part));

  return {
    groups: entries
      .flatMap((entry) => found.get(entry) ?? [])
      .sort((a, b) => b.score - a.score)
      .map(({ group }) => group),
    unfinished: entries.flatMap((entry) => {
      const message = failures.get(entry);
      return message ? { model: entry.key, label: entry.label, message } : [];
    }),
  };
}

/** Leaves out the models that have no field for keywords. */
async function partsFor(
  ctx: RequestContext,
  entries: readonly ModelEntry[],
  query: z.output<typeof allModelsSchema>,
): Promise<ModelSearchPart[]> {
  const parts: ModelSearchPart[] = [];
  for (const entry of entries) {
    const search = await ctx.check({ ...query, model: entry.key });
    if (search.view.keywordFields.length + fullTextFields(search).length === 0) continue;
    parts.push({ entry, q: query.q, search: { ...search, limit: query.limit ?? defaultLimit } });
  }
  return parts;
}

function chunksOf<Item>(items: readonly Item[], size: number): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, chunk) =>
    items.slice(chunk * size, (chunk + 1) * size),
  );
}

/** Roughly, in bytes. Only texts can be large. */
function sizeOf(value: unknown): number {
  if (typeof value === 'string') return value.length;
  return typeof value === 'object' && value !== null
    ? Object.values(value).reduce((sum: number, part) => sum + sizeOf(part), 0)
    : 0;
}
