import type { Search } from '../../query/search.js';
import { summaryOf } from '../../query/summary.js';
import type { QueryWords } from '../../query/words.js';
import { type Highlights, highlightsFor } from '../../results/highlights/matches.js';
import { termNames, withNames } from '../../results/names/term-names.js';
import { type Page, readPage } from '../../results/rows/page.js';
import type { ResultRow } from '../../results/rows/projection.js';
import type { RequestContext } from '../../service/request-context.js';

/** One page of a model's matches. */
export interface Results extends Omit<Page, 'rows'> {
  /** The page's rows, each with what the search matched in it. */
  readonly list: readonly (ResultRow & { readonly highlights?: Highlights })[];
  /** The columns, in their order. A row's `values` are by these keys. */
  readonly fields: readonly { readonly key: string; readonly label: string }[];
  /** "where Year > 1990, Name contains bug". */
  readonly naturalString: string;
  /** By the label of a named filter whose value is a related record, that record's name. */
  readonly filterNames: Readonly<Record<string, string>>;
}

export async function readResults(ctx: RequestContext, search: Search, words: QueryWords): Promise<Results> {
  const { rows, ...page } = await readPage(ctx, search, { names: true, preview: true, countsLater: true });
  const highlights = await highlightsFor(ctx, search, rows);
  const names = await termNames(ctx, search, rows);
  const where = search.where && withNames(search.where, names);
  const filters = [...names].flatMap(([criterion, [name]]) =>
    criterion.kind === 'filter' ? [[criterion.label, name]] : [],
  );
  return {
    ...page,
    list: rows.map((row, index) => ({ ...row, highlights: highlights[index] })),
    fields: search.columns.map(({ key, label }) => ({ key, label })),
    naturalString: summaryOf({ ...search, where }, words),
    filterNames: Object.fromEntries(filters),
  };
}
