import { failure } from '../engines/failures.js';
import type { RequestContext } from './request-context.js';

/** The same context, in which all reading must end within so many milliseconds from now. */
export function withDeadline(ctx: RequestContext, milliseconds: number): RequestContext {
  const deadline = performance.now() + milliseconds;
  return {
    ...ctx,
    async read(purpose, work, search, timeout = Number.POSITIVE_INFINITY) {
      const left = Math.min(timeout, deadline - performance.now());
      if (left < 1) throw failure('timeout');
      return ctx.read(purpose, work, search, Math.ceil(left));
    },
  };
}
