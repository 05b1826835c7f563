import type { Search } from '../../query/search.js';

/** A column of an answer. Its rows have their `values` under `key`. */
export interface Heading {
  readonly key: string;
  readonly label: string;
}

export function headingsOf({ columns }: Pick<Search, 'columns'>): Heading[] {
  return columns.map(({ key, label }) => ({ key, label }));
}

/** Adds the search that a page formats an answer's values by, as a property that JSON leaves out. */
export function withSearch<Answer extends object>(
  answer: Answer,
  search: Search,
): Answer & { readonly search: Search } {
  return Object.defineProperty(answer, 'search', { value: search }) as Answer & { readonly search: Search };
}
