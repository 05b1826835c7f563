import type { SearchError } from '../schema/errors.js';
import { type FailureKind, failure } from './failures.js';

/** Interrupts one read when its time is up or its caller has gone, whatever it is waiting for just then. */
export interface Deadline {
  /** Set once the read has been interrupted. */
  reason(): SearchError | undefined;
  interrupt(kind: FailureKind): void;
  /** Replaces the earlier limit. */
  limit(milliseconds: number, kind: FailureKind): void;
  /** Settles like `promise`, unless the read is interrupted first. */
  race<T>(promise: Promise<T>): Promise<T>;
  end(): void;
}

const longestDelay = 2 ** 31 - 1;

export function startDeadline(signal?: AbortSignal): Deadline {
  let reason: SearchError | undefined;
  let timer: NodeJS.Timeout | undefined;
  let ended = false;
  const racing: ((error: SearchError) => void)[] = [];
  const interrupt = (kind: FailureKind): void => {
    if (reason || ended) return;
    reason = failure(kind);
    for (const reject of racing) reject(reason);
  };
  const abandon = (): void => interrupt('abandoned');
  if (signal?.aborted) abandon();
  signal?.addEventListener('abort', abandon);

  return {
    reason: () => reason,
    interrupt,
    limit(milliseconds, kind) {
      clearTimeout(timer);
      if (!ended) timer = setTimeout(interrupt, Math.min(milliseconds, longestDelay), kind);
    },
    race: (promise) =>
      new Promise((resolve, reject) => {
        if (reason) reject(reason);
        else racing.push(reject);
        promise.then(resolve, reject);
      }),
    end() {
      ended = true;
      clearTimeout(timer);
      signal?.removeEventListener('abort', abandon);
    },
  };
}
