import ejs from 'ejs';
import { type Changes, changed, keeping, type PageParameters, written } from '../request/parameters.js';
import type { PageRun } from '../run.js';

/** Many proxies refuse a request line of more than 8 kB, and some of more than 4. */
export const longestUrl = 4000;

const passing = ['format', 'remove', 'form-TOTAL_FORMS'];

/** The search as its address holds it: without empty boxes, and without what only steered this request. */
export function addressOf({ parameters }: PageRun): PageParameters {
  const removes = parameters.own.findLast(([name]) => name === 'remove')?.[1];
  return keeping(
    parameters,
    (name, value) =>
      (value !== '' || name === 'facets') && !passing.includes(name) && !name.startsWith(`form-${removes}-`),
  );
}

/**
 * Writes the attributes of links to this search with some parameters changed, on its first page unless told otherwise.
 * A search that is too long for an address was posted by the plugin, so its links name only the changes.
 */
export function linksFrom(pageRun: PageRun): (changes: Changes) => string {
  const address = changed(addressOf(pageRun), { cursor: null });
  const isLong = written(address).length > longestUrl;
  return (changes) => {
    const href = isLong ? '#' : `?${written(changed(address, changes))}`;
    return `href="${ejs.escapeXML(href)}" data-changes="${ejs.escapeXML(JSON.stringify(changes))}"`;
  };
}

/** The attributes of a link to another search. */
export function linkToNew(pageRun: PageRun, changes: Changes): string {
  const fresh = changed(
    keeping(addressOf(pageRun), (name) => name === 'tz'),
    changes,
  );
  return `href="?${ejs.escapeXML(written(fresh))}" data-opens`;
}
