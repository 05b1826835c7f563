import type { Search } from '../../query/search.js';
import { summaryOf } from '../../query/summary.js';
import type { QueryWords } from '../../query/words.js';
import { type Highlights, highlightsFor } from '../../results/highlights.js';
import { type Page, readPage } from '../../results/page.js';
import type { ResultRow } from '../../results/records.js';
import type { Visit } from '../../results/visit.js';

/** One page of a model's matches. */
export interface Results extends Omit<Page, 'rows'> {
  readonly list: readonly (ResultRow & { readonly highlights?: Highlights })[];
  readonly warnings?: readonly { readonly message: string }[];
  readonly fields: readonly { readonly key: string; readonly label: string }[];
  /** "where Year > 1990, Name contains bug". */
  readonly naturalString: string;
}

export async function readResults(visit: Visit, search: Search, words: QueryWords): Promise<Results> {
  const { rows, ...page } = await readPage(visit, search, { names: true });
  const highlights = await highlightsFor(visit, search, rows);
  return {
    ...page,
    list: rows.map((row, index) => ({ ...row, highlights: highlights[index] })),
    fields: search.columns.map(({ key, label }) => ({ key, label })),
    naturalString: summaryOf(search, words),
  };
}
