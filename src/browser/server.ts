import type { PageConfig } from '../web/page/render/state.js';
import { foreignIn } from './address.js';

/** A refusal, in the server's words. */
export class Refusal extends Error {}

export interface Server {
  urlOf(path: string, parameters?: Readonly<Record<string, string>>): URL;
  get<T>(path: string, parameters: Readonly<Record<string, string>>, signal?: AbortSignal): Promise<T>;
  send<T>(method: string, path: string, body?: object): Promise<T>;
  /** A part of the page for the search in `query`, which is posted if it is too long for an address. */
  part<T>(name: string, query: URLSearchParams, signal: AbortSignal): Promise<T>;
}

/** `routes` is what stands before a route's path: a folder beside the page, or a parameter of the page's own address. */
export function serverAt(routes: string, config: PageConfig): Server {
  const base = location.href;
  const urlOf: Server['urlOf'] = (path, parameters = {}) => {
    const url = new URL(routes + path, base);
    // The host's route may need its own parameters, whatever is asked of it.
    const kept = routes.startsWith('?') ? foreignIn(new URLSearchParams(location.search), config) : [];
    for (const [name, value] of kept) if (!(name in parameters)) url.searchParams.append(name, value);
    for (const [name, value] of Object.entries(parameters)) if (value) url.searchParams.set(name, value);
    return url;
  };
  return {
    urlOf,
    get: (path, parameters, signal) => request(urlOf(path, parameters), { signal }),
    send: (method, path, body) =>
      request(urlOf(path), { method, headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(body) }),
    part(name, query, signal) {
      const search = query.toString();
      if (search.length <= config.longestUrl) {
        const path = `${routes}parts/${name}`;
        return request(new URL(`${path}${path.includes('?') ? '&' : '?'}${search}`, base), { signal });
      }
      return request(urlOf(`parts/${name}`), { method: 'POST', body: new URLSearchParams({ search }), signal });
    },
  };
}

async function request<T>(url: URL, options: RequestInit): Promise<T> {
  const response = await fetch(url, options);
  const reply = response.status === 204 ? undefined : await response.json();
  if (response.ok) return reply;
  throw new Refusal(reply.errors.map(({ message }: { message: string }) => message).join(' '));
}

/** Hands out a signal for each request of one kind, and aborts the one before. */
export function latestOnly(): () => AbortSignal {
  let current: AbortController | undefined;
  return () => {
    current?.abort();
    current = new AbortController();
    return current.signal;
  };
}
