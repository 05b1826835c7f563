import { z } from 'zod';
import { failureKindOf } from '../../engines/failures.js';
import { splitKeywords } from '../../query/keywords.js';
import { validated } from '../../query/schemas.js';
import type { Search } from '../../query/search.js';
import type { ModelEntry } from '../../registry/models.js';
import { SearchError, searchError } from '../../schema/errors.js';
import { withDeadline } from '../../service/deadline.js';
import type { RequestContext } from '../../service/request-context.js';
import { type Highlights, highlightsOf, type Match, matchesIn } from '../highlights/matches.js';
import { fullTextFields } from '../highlights/sought.js';
import { refuseIncomplete } from '../keyword-index/consult.js';
import { readPage } from '../rows/page.js';
import type { ResultRow } from '../rows/projection.js';
import { reportWords } from '../warning-words.js';

export const allModelsSchema = z.strictObject({
  q: z.string(),
  limit: z.int().min(1).nullish(),
  timeZone: z.string().nullish(),
});

/** Keywords to look for in every model. `limit` is the number of rows for each. */
export type AllModelsQuery = z.input<typeof allModelsSchema>;

/** The best matches in one model. */
export interface Group {
  readonly model: string;
  readonly label: string;
  readonly count: number | null;
  /** Whether the model has more matches than these rows. */
  readonly more: boolean;
  readonly columns: readonly { readonly key: string; readonly label: string }[];
  readonly rows: readonly (ResultRow & { readonly highlights: Highlights })[];
}

export interface AllModelsResult<G extends Group = Group> {
  /** The models that have a match, best first. */
  readonly groups: readonly G[];
  /** The models that were too slow or failed. They may have matches too. */
  readonly unfinished: readonly { readonly model: string; readonly label: string; readonly message: string }[];
}

/** With the search that a page formats the group's values by. It is left out of JSON. */
export type SearchedGroup = Group & { readonly search: Search };

const defaultLimit = 5;
/** Connections that one search across the models holds at a time. */
const atOnce = 3;
/** A model without a rank lists its matches by key, so its best rows are picked from this many. */
const candidates = 20;

export async function searchAllModels(ctx: RequestContext, input: unknown): Promise<AllModelsResult<SearchedGroup>> {
  const query = validated(allModelsSchema, input);
  if (splitKeywords(query.q).length === 0)
    throw searchError('invalid_query', ['q'], 'Choose a model, or type a keyword.');

  const { timeout, modelBudget } = ctx.service.settings.limits;
  const deadline = performance.now() + timeout;
  const entries = ctx.models();
  const found: { group: SearchedGroup; score: number; place: number }[] = [];
  const failures = new Map<ModelEntry, string>();
  const waiting = [...entries.entries()];

  const work = async (): Promise<void> => {
    for (let next = waiting.shift(); next; next = waiting.shift()) {
      const [place, entry] = next;
      const search = await ctx.check({ ...query, model: entry.key, limit: query.limit ?? undefined });
      if (search.view.keywordFields.length + fullTextFields(search).length === 0) continue;
      const budget = Math.min(modelBudget, deadline - performance.now());
      try {
        const best = await bestOf(withDeadline(ctx, budget), entry, search, query.limit ?? defaultLimit);
        if (best) found.push({ ...best, place });
      } catch (error) {
        // What is wrong with the database as a whole is no matter of one model.
        const general = failureKindOf(error) === 'lost' || failureKindOf(error) === 'abandoned';
        if (general || !(error instanceof SearchError)) throw error;
        const slow = error.errors[0]?.code === 'timeout';
        failures.set(entry, slow ? reportWords['warning.slowModel'] : error.message);
      }
    }
  };
  await Promise.all(Array.from({ length: atOnce }, work)).finally(() => waiting.splice(0));

  return {
    groups: found.sort((a, b) => b.score - a.score || a.place - b.place).map(({ group }) => group),
    unfinished: entries.flatMap((entry) => {
      const message = failures.get(entry);
      return message ? { model: entry.key, label: entry.label, message } : [];
    }),
  };
}

async function bestOf(
  ctx: RequestContext,
  { key: model, label }: ModelEntry,
  search: Search,
  limit: number,
): Promise<{ group: SearchedGroup; score: number } | undefined> {
  const ranked = (search.view.document ?? search.view.keywordIndex) !== undefined;
  const page = await readPage(ctx, { ...search, limit: ranked ? limit : Math.max(limit, candidates) }, { names: true });
  refuseIncomplete(page.warnings?.filter(({ code }) => code === 'partial' || page.rows.length === 0) ?? []);
  if (page.rows.length === 0) return undefined;

  const matches = await matchesIn(ctx, search, page.rows);
  const scored = page.rows.map((row, index) => {
    const ofRow = matches[index] ?? [];
    return { row, ofRow, score: Math.max(0, ...ofRow.map((match) => scoreOf(match, search))) };
  });
  const best = (ranked ? scored : scored.sort((a, b) => b.score - a.score)).slice(0, limit);
  const group: Group = {
    model,
    label,
    count: page.warnings ? null : page.count,
    more: page.next !== null || page.rows.length > limit,
    columns: search.columns.map((column) => ({ key: column.key, label: column.label })),
    rows: best.map(({ row, ofRow }) => ({ ...row, highlights: highlightsOf(row, ofRow) })),
  };
  return {
    group: Object.defineProperty(group, 'search', { value: search }) as SearchedGroup,
    score: Math.max(...best.map(({ score }) => score)),
  };
}

/**
 * The ranks of two tables cannot be compared, and most tables have none. So a match is worth the share of the value
 * that it covers, and half of that in a related record: the make Volvo comes before the cars that it made.
 */
function scoreOf({ key, text, spans }: Match, { columns }: Search): number {
  const own = columns.some((column) => column.key === key && column.kind === 'field' && column.path.length === 0);
  const covered = spans.reduce((sum, [start, end]) => sum + end - start, 0);
  return covered / text.length / (own ? 1 : 2);
}
