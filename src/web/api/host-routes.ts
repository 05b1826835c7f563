// A router that is mounted at `/` shares `/api` with its host, whose own routes must still be reached.

import type { Request } from 'express';

/** The part of Express's routing table that is read here. It is the same in Express 4 and 5. */
interface Layer {
  /** Also sets `path` to the part that matched. */
  match(path: string): boolean;
  readonly path?: string;
  readonly route?: unknown;
  readonly handle: { readonly stack?: readonly Layer[] };
}

/** Whether the application has something of its own at the request's path, besides `own` and any catch-all. */
export function isHostRoute({ app, baseUrl, path, originalUrl }: Request, own: unknown): boolean {
  if (!originalUrl.startsWith(baseUrl)) return false;
  const apiPath = baseUrl.slice(app.path().replace(/\/$/, '').length);

  const handlersAt = (stack: readonly Layer[], whole: string, done = 0): Layer[] =>
    stack.flatMap((layer) => {
      if (layer.handle === own || !layer.match(whole.slice(done) || '/')) return [];
      const matched = done + (layer.path?.replace(/\/$/, '').length ?? 0);
      if (layer.handle.stack) return handlersAt(layer.handle.stack, whole, matched);
      // Middleware that is mounted higher up, such as a login check, answers no request by itself.
      return layer.route || matched >= apiPath.length ? [layer] : [];
    });

  const { stack } = Reflect.get(app, '_router') ?? app.router;
  const catchAlls = handlersAt(stack, '/appsearch/no/such/path');
  return handlersAt(stack, apiPath + path).some((layer) => !catchAlls.includes(layer));
}
