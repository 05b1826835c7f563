import ejs from 'ejs';
import { type Changes, changed, keeping, oneNamed, type PageParameters, written } from '../request/parameters.js';
import type { PageRun } from '../run.js';

/** Many proxies refuse a request line of more than 8 kB, and some of more than 4. */
export const longestUrl = 4000;

/** Parameters that steer one request and are no part of the search. */
const transient = ['format', 'names', 'remove', 'form-TOTAL_FORMS'];

/** The search as its address holds it: without empty boxes, and without what only steered this request. */
export function addressOf({ parameters }: PageRun): PageParameters {
  const removes = parameters.own.findLast(([name]) => name === 'remove')?.[1];
  return keeping(
    parameters,
    (name, value) =>
      (value !== '' || name === 'facets' || name === 'record') &&
      !transient.includes(name) &&
      !name.startsWith(`form-${removes}-`),
  );
}

/**
 * Writes the attributes of links to this search with some parameters changed, on its first page unless told otherwise.
 * A search that is too long for an address was posted by the plugin, so its links name only the changes.
 */
export function linksFrom(pageRun: PageRun): (changes: Changes, anchor?: string) => string {
  const address = changed(addressOf(pageRun), { cursor: null, record: null });
  const isLong = written(address).length > longestUrl;
  return (changes, anchor) => {
    const href = isLong ? '#' : `?${written(changed(address, changes))}${anchor ? `#${anchor}` : ''}`;
    return `href="${ejs.escapeXML(href)}" data-changes="${ejs.escapeXML(JSON.stringify(changes))}"`;
  };
}

/**
 * Writes the attributes of links to the records on this page of results. They keep the search and its page, which is
 * how a record finds its way back, and to the previous and the next.
 */
export function rowLinksFrom(pageRun: PageRun): (id: readonly string[]) => string {
  const { parameters } = pageRun;
  const search = ejs.escapeXML(written(addressOf(pageRun)));
  if (search.length > longestUrl) {
    const link = linksFrom(pageRun);
    return (record) => link({ record, cursor: oneNamed(parameters, 'cursor') || null });
  }
  const alone = { prefix: parameters.prefix, own: [], foreign: [] };
  const start = search && `${search}&amp;`;
  return (record) => `href="?${start}${ejs.escapeXML(written(changed(alone, { record })))}" data-opens`;
}

/** The attributes of a link to a record's page, outside any search. */
export function linkToRecord(pageRun: PageRun, { model, id }: { model: string; id: readonly string[] }): string {
  return linkToNew(pageRun, { model: pageRun.mount.ids.hide(model), record: id });
}

/** The `id` of a row's link, by which the way back from its record leads to that row. */
export function rowAnchor({ mount }: PageRun, row: number): string {
  return `appsearch-${mount.prefix}row-${row + 1}`;
}

/** The attributes of a link to another search. */
export function linkToNew(pageRun: PageRun, changes: Changes): string {
  const fresh = changed(
    keeping(pageRun.parameters, (name, value) => name === 'tz' && value !== ''),
    changes,
  );
  return `href="?${ejs.escapeXML(written(fresh))}" data-opens`;
}
