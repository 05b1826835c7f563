import type { Search } from '../../query/search.js';
import { summaryOf } from '../../query/summary.js';
import { type QueryWords, queryWords } from '../../query/words.js';
import type { RequestContext } from '../../service/request-context.js';
import { type Facets, readFacets } from '../groups/facets.js';
import { type Heading, headingsOf } from './headings.js';
import { type Page, readPage } from './page.js';

/** The answer to a `Query`, as `POST /api/search` gives it. */
export interface SearchResult extends Page, Partial<Facets> {
  /** In their order. Each row has its `values` under these keys. */
  readonly columns: readonly Heading[];
  /** "where Year > 1990, Name contains bug". */
  readonly summary: string;
}

export async function answer(
  ctx: RequestContext,
  search: Search,
  words: QueryWords = queryWords,
): Promise<SearchResult> {
  const { count, ...page } = await readPage(ctx, search);
  const result = { count, columns: headingsOf(search), ...page, summary: summaryOf(search, words) };
  const wantsFacets = search.facets.length + search.histograms.length > 0;
  return wantsFacets ? { ...result, ...(await readFacets(ctx, search, words)) } : result;
}
