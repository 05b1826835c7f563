import type { PageConfig } from '../web/page/render/state.js';
import { amongForeign, foreignIn, withChanges } from './address.js';
import { jsonLines, readJsonLines } from './json-lines.js';

/** A refusal, in the server's words. */
export class Refusal extends Error {}

export interface Server {
  urlOf(path: string, parameters?: Readonly<Record<string, string>>): URL;
  get<T>(path: string, parameters: Readonly<Record<string, string>>, signal?: AbortSignal): Promise<T>;
  send<T>(method: string, path: string, body?: object): Promise<T>;
  /**
   * A part of the page for the search in `query`, which is posted if it is too long for an address.
   * `onInterim` hears of what the server can say before its answer, such as an estimate.
   */
  part<T>(name: string, query: URLSearchParams, signal?: AbortSignal, onInterim?: (reply: T) => void): Promise<T>;
  /** A part that answers a request of the form's about a model. */
  ask<T>(name: string, model: string, request: object, signal?: AbortSignal): Promise<T>;
  /** What to tell the user of a request that failed. */
  failureText(error: unknown): string;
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
  const server: Server = {
    urlOf,
    failureText: (error) => (error instanceof Refusal ? error.message : config.messages['status.failed']),
    get: (path, parameters, signal) => request(urlOf(path, parameters), { signal }),
    send: (method, path, body) =>
      request(urlOf(path), { method, headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(body) }),
    part(name, query, signal, onInterim) {
      const search = query.toString();
      if (search.length <= config.longestUrl) {
        const path = `${routes}parts/${name}`;
        return request(new URL(`${path}${path.includes('?') ? '&' : '?'}${search}`, base), { signal }, onInterim);
      }
      return request(
        urlOf(`parts/${name}`),
        { method: 'POST', body: new URLSearchParams({ search }), signal },
        onInterim,
      );
    },
    ask: (name, model, asked, signal) =>
      server.part(name, amongForeign(withChanges('', { model, ask: JSON.stringify(asked) }, config), config), signal),
  };
  return server;
}

async function request<T>(url: URL, options: RequestInit, onInterim?: (reply: T) => void): Promise<T> {
  const response = await fetch(url, onInterim ? { ...options, headers: { Accept: jsonLines } } : options);
  if (response.status === 204) return undefined as T;
  const reply = (await readJsonLines<T>(response, onInterim ?? (() => {}))) as T & { errors?: { message: string }[] };
  // A failure after an interim reply comes with the status 200.
  if (response.ok && !(onInterim && reply.errors)) return reply;
  throw new Refusal(reply.errors?.map(({ message }) => message).join(' '));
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
