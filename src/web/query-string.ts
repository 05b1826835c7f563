type Value = string | number | boolean;

/**
 * The query string of a request, a URL or another query string, with some keys set, and those given as `null` deleted.
 * It starts with `?`. A cursor belongs to one search, so any change that does not name `cursor` drops it.
 */
export function queryString(
  current: string | URLSearchParams | { readonly originalUrl: string },
  changes: Readonly<Record<string, Value | readonly Value[] | null | undefined>> = {},
): string {
  const parameters = parametersOf(current);
  if (Object.keys(changes).length > 0) parameters.delete('cursor');
  for (const [key, value] of Object.entries(changes)) {
    const [first, ...rest] = [value ?? []].flat().map(String);
    if (first === undefined) parameters.delete(key);
    else parameters.set(key, first);
    for (const each of rest) parameters.append(key, each);
  }
  return `?${parameters}`;
}

export function parametersOf(current: Parameters<typeof queryString>[0]): URLSearchParams {
  if (current instanceof URLSearchParams) return new URLSearchParams(current);
  const text = typeof current === 'string' ? current : current.originalUrl;
  return new URLSearchParams(/^(\/|https?:)/.test(text) ? (/\?[^#]*/.exec(text)?.[0] ?? '') : text);
}
