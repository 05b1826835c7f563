import { type AllModelsResult, type SearchedGroup, searchAllModels } from '../../results/all-models/search.js';
import type { RequestContext } from '../../service/request-context.js';

/** The matches in every model. While it is `pending`, more models are being searched. */
export type Everywhere = AllModelsResult<SearchedGroup> & { readonly pending?: true };

/** Milliseconds for which answers are gathered before the page is shown them. Most searches end sooner. */
const gathering = 150;
/** Each interim page is written afresh, so it holds only the best models. */
const mostInterim = 12;

/** Searches every model, and tells `onProgress` every so often of those that have answered. */
export async function readEverywhere(
  ctx: RequestContext,
  query: { q: string; timeZone?: string },
  onProgress?: (soFar: Everywhere) => void,
): Promise<Everywhere> {
  const found: { group: SearchedGroup; score: number }[] = [];
  let timer: NodeJS.Timeout | undefined;
  const tell = (): void => {
    timer = undefined;
    const best = found.toSorted((a, b) => b.score - a.score).slice(0, mostInterim);
    try {
      onProgress?.({ groups: best.map(({ group }) => group), unfinished: [], pending: true });
    } catch {
      // A template that fails will fail again for the whole answer, where the failure is reported.
    }
  };
  const onGroup = (group: SearchedGroup, score: number): void => {
    found.push({ group, score });
    timer ??= setTimeout(tell, gathering);
  };
  try {
    return await searchAllModels(ctx, query, { preview: true, onGroup: onProgress && onGroup });
  } finally {
    clearTimeout(timer);
    // After a failure, a model that was under way may still answer.
    onProgress = undefined;
  }
}
