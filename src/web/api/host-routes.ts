// A router that is mounted at `/` shares `/api` with its host, whose own routes must still be reached.

import type { Request } from 'express';

/** The part of Express's routing table that is read here. It is the same in Express 4 and 5. */
interface Layer {
  /** Truthy if it takes the path. */
  match(path: string): unknown;
  readonly route?: unknown;
  readonly handle: { readonly stack?: readonly Layer[] };
}

/** Whether the application has something of its own at the request's path, besides `own` and any catch-all. */
export function isHostRoute({ app, baseUrl, path, originalUrl }: Request, own: unknown): boolean {
  if (!originalUrl.startsWith(baseUrl)) return false;
  const segmentsOf = (text: string): string[] => text.split('/').filter(Boolean);
  const apiSegments = segmentsOf(baseUrl).slice(segmentsOf(app.path()).length);

  const handlersAt = (stack: readonly Layer[], segments: readonly string[], depth = 0): Layer[] =>
    stack.flatMap((layer) => {
      const takes = (end: number): unknown => layer.match(`/${segments.slice(depth, end).join('/')}`);
      if (layer.handle === own || !takes(segments.length)) return [];
      if (layer.route) return [layer];
      let mountedAt = depth;
      while (!takes(mountedAt)) mountedAt++;
      if (layer.handle.stack) return handlersAt(layer.handle.stack, segments, mountedAt);
      // Middleware that is mounted higher up, such as a login check, answers no request by itself.
      return mountedAt >= apiSegments.length ? [layer] : [];
    });

  const { stack } = Reflect.get(app, '_router') ?? app.router;
  const catchAlls = handlersAt(stack, ['appsearch', 'no', 'such', 'path']);
  return handlersAt(stack, [...apiSegments, ...segmentsOf(path)]).some((layer) => !catchAlls.includes(layer));
}
