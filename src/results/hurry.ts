import { failure } from '../engines/faults.js';
import type { Visit } from './visit.js';

/** The same visit, in which all reading must end within so many milliseconds from now. */
export function hurried(visit: Visit, milliseconds: number): Visit {
  const deadline = performance.now() + milliseconds;
  return {
    ...visit,
    async read(purpose, work, search, timeout = Number.POSITIVE_INFINITY) {
      const left = Math.min(timeout, deadline - performance.now());
      if (left < 1) throw failure('timeout');
      return visit.read(purpose, work, search, Math.ceil(left));
    },
  };
}
