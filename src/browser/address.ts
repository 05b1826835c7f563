// The address bar holds the search. One that is too long to send to a server stands after `#?`, which is never sent.

import type { PageConfig } from '../web/page/render/state.js';
import type { Changes } from '../web/page/request/parameters.js';

type Entries = [name: string, value: string][];

function inFragment(): URLSearchParams {
  return new URLSearchParams(location.hash.startsWith('#?') ? location.hash.slice(1) : '');
}

export function ownIn(parameters: URLSearchParams, { own }: PageConfig): Entries {
  const pattern = new RegExp(own, 's');
  return [...parameters].filter(([name]) => pattern.test(name));
}

/** Those of the host, or of another search on the page. */
export function foreignIn(parameters: URLSearchParams, { own }: PageConfig): Entries {
  const pattern = new RegExp(own, 's');
  return [...parameters].filter(([name]) => !pattern.test(name));
}

export function hasLongSearch(config: PageConfig): boolean {
  return ownIn(inFragment(), config).length > 0;
}

/** This search's own parameters, as the address bar has them. */
export function readAddress(config: PageConfig): URLSearchParams {
  return new URLSearchParams(
    ownIn(hasLongSearch(config) ? inFragment() : new URLSearchParams(location.search), config),
  );
}

/** What to send: a search's own parameters among the others of the present address. */
export function amongForeign(query: URLSearchParams, config: PageConfig): URLSearchParams {
  return new URLSearchParams([...foreignIn(new URLSearchParams(location.search), config), ...ownIn(query, config)]);
}

export function writeAddress(address: string, config: PageConfig, how: 'pushState' | 'replaceState'): void {
  const query = new URLSearchParams(address);
  const own = ownIn(query, config);
  const isLong = new URLSearchParams(own).toString().length > config.longestUrl;
  const fragment = new URLSearchParams([...foreignIn(inFragment(), config), ...(isLong ? own : [])]);
  const url = new URL(location.href);
  url.search = amongForeign(isLong ? new URLSearchParams() : query, config).toString();
  if (fragment.size > 0 || url.hash.startsWith('#?')) url.hash = fragment.size > 0 ? `?${fragment}` : '';
  if (url.href !== location.href) history[how](history.state, '', url);
}

export function withChanges(address: string, changes: Changes, { prefix }: PageConfig): URLSearchParams {
  const query = new URLSearchParams(address);
  for (const [name, value] of Object.entries(changes)) {
    query.delete(prefix + name);
    for (const item of [value ?? []].flat()) query.append(prefix + name, item);
  }
  return query;
}
