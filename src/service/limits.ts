import { defaultQueryLimits, type QueryLimits } from '../query/limits.js';
import { ConfigurationError } from '../schema/errors.js';
import { didYouMean } from '../schema/nearest.js';

/** Bounds on what one request may ask and cost. Each is a whole number above 0. */
export interface Limits extends QueryLimits {
  /** Bytes in the body of a request. */
  readonly requestBytes: number;
  /**
   * Bytes of whole values that one answer of the API, the hooks of one page, or one cell of an export may take.
   * Beyond it the answer is `too_large`. The page needs few of them, since it reads only the start of a long value.
   */
  readonly resultBytes: number;
  /** Milliseconds that a search may take, once it has a connection. */
  readonly timeout: number;
  /** The same for an export. */
  readonly exportTimeout: number;
  /** Milliseconds that an export waits for its reader to take a batch of rows. */
  readonly exportStall: number;
  /** Searches that may hold a connection of one pool at once. By default 60% of the pool. */
  readonly searches?: number;
  /** The same for exports. By default 20% of the pool. */
  readonly exports?: number;
  /** Searches that may wait for their turn. As many exports may. */
  readonly queue: number;
  /** Milliseconds that they may wait. */
  readonly queueTimeout: number;
  /** Milliseconds to get a connection that answers. */
  readonly connectTimeout: number;
  /** Milliseconds that `count: "auto"` may spend. */
  readonly countBudget: number;
  /** Milliseconds that a spelling hint may take, and the highlights of a page. */
  readonly hintBudget: number;
  /** Milliseconds that one model may take in a search across all models. */
  readonly modelBudget: number;
  /** Milliseconds that a record waits for its related lists. Those that take longer are read afterwards. */
  readonly listBudget: number;
  /** A count, breakdown or summary that is expected to take more milliseconds than this can be estimated first. */
  readonly estimateAbove: number;
  /** Milliseconds after which an estimate is given up. */
  readonly estimateBudget: number;
  /** Matches that a search takes from a keyword index. */
  readonly indexMatches: number;
}

export const defaultLimits: Limits = {
  ...defaultQueryLimits,
  requestBytes: 1024 * 1024,
  resultBytes: 10 * 1024 * 1024,
  timeout: 10_000,
  exportTimeout: 600_000,
  exportStall: 30_000,
  searches: undefined,
  exports: undefined,
  queue: 200,
  queueTimeout: 5000,
  connectTimeout: 5000,
  countBudget: 20,
  hintBudget: 1500,
  modelBudget: 2000,
  listBudget: 1500,
  estimateAbove: 100,
  estimateBudget: 500,
  indexMatches: 1000,
};

/** Timers and the databases' own limits are 32-bit numbers. */
const highestLimit = 2 ** 31 - 1;

export function limitsOf(limits: Partial<Limits>): Limits {
  const given = Object.entries(limits).filter(([, value]) => value !== undefined);
  for (const [name, value] of given) {
    if (!Object.hasOwn(defaultLimits, name)) {
      throw new ConfigurationError(`There is no limit "${name}".${didYouMean(name, Object.keys(defaultLimits))}`);
    }
    if (!Number.isSafeInteger(value) || value < 1)
      throw new ConfigurationError(`The limit "${name}" must be a whole number above 0.`);
  }
  const bounded = given.map(([name, value]) => [name, Math.min(value, highestLimit)]);
  return { ...defaultLimits, ...Object.fromEntries(bounded) };
}
