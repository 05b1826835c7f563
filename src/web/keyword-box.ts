import ejs from 'ejs';
import type { Knex } from 'knex';
import { splitKeywords } from '../query/keywords.js';
import { defaultQueryLimits } from '../query/limits.js';
import {
  type NarrowingOptions,
  narrowByKeywords,
  narrowByRawQuery,
  narrowToNothing,
} from '../results/keyword-box/narrow.js';
import { parametersOf, queryString } from './query-string.js';

/** What `keywordSearch` searches, and how its form is named and worded. */
export interface KeywordBoxOptions extends NarrowingOptions {
  /** The name of the box in the query string. By default `q`. */
  readonly parameter?: string;
  /** The words on the form. */
  readonly labels?: { readonly search?: string; readonly remove?: string; readonly tooLong?: string };
}

/** What `keywordSearch` gives a template. */
export interface KeywordBox {
  /** The words and phrases that were looked for, ready for `highlight`. */
  readonly searchTerms: readonly string[];
  /** The same page without the keywords, or `null` where there are none. */
  readonly removeSearchLink: string | null;
  /** As HTML. It keeps the rest of the query string. */
  readonly form: string;
}

const { termLength, keywords: mostKeywords } = defaultQueryLimits;
const defaultLabels = {
  search: 'Search',
  remove: 'Remove search',
  tooLong: `A search can have at most ${mostKeywords} keywords and ${termLength} characters.`,
};
/** They give a place in the old result, which a new search does not have. */
const paging = { cursor: null, page: null };

const renderForm = ejs.compile(`<form class="search-form" method="get" role="search">
<% for (const [name, value] of kept) { %><input type="hidden" name="<%= name %>" value="<%= value %>"><% } %>
<input class="search-text" type="search" name="<%= parameter %>" value="<%= q %>" aria-label="<%= labels.search %>">
<button class="search-button" type="submit"><%= labels.search %></button>
<% if (removeSearchLink) { %><a class="search-remove" href="<%= removeSearchLink %>"><%= labels.remove %></a><% } %>
<% if (tooLong) { %><p class="search-error" role="alert"><%= labels.tooLong %></p><% } %>
</form>`);

/**
 * Puts a keyword box over any query: narrows `builder` by the keywords in a request or a string, and does not run it.
 * `{ raw }` is a query in the database's own full-text syntax, which can fail and so must not come from a user.
 */
export async function keywordSearch(
  builder: Knex.QueryBuilder,
  input: string | { readonly originalUrl: string } | { readonly raw: string },
  options: KeywordBoxOptions,
): Promise<KeywordBox> {
  const { parameter = 'q' } = options;
  const parameters = parametersOf(typeof input === 'object' && 'originalUrl' in input ? input : '');
  const q = typeof input === 'string' ? input : (parameters.get(parameter) ?? '');
  const keywords = splitKeywords(q.slice(0, termLength).normalize('NFC'));
  const tooLong = q.length > termLength || keywords.length > mostKeywords;

  if (tooLong) narrowToNothing(builder);
  else if (typeof input === 'string' || 'originalUrl' in input) await narrowByKeywords(builder, keywords, options);
  else await narrowByRawQuery(builder, input.raw, options);

  const rest = queryString(parameters, { ...paging, [parameter]: null });
  const removeSearchLink = q.trim() ? rest : null;
  const labels = { ...defaultLabels, ...options.labels };
  return {
    searchTerms: keywords.flatMap(({ text, excluded }) => (excluded ? [] : text)),
    removeSearchLink,
    form: renderForm({ kept: parametersOf(rest), parameter, q, labels, removeSearchLink, tooLong }),
  };
}
