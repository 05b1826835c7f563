import type { Knex } from 'knex';
import type { DatabaseIdentity, ReadOptions } from '../engines/engine.js';
import type { QuerySettings } from '../query/check-query.js';
import { isLocale } from '../query/values/locale.js';
import { isTimeZone } from '../query/values/zone.js';
import type { SearchContext } from '../registry/model-search.js';
import type { Registry } from '../registry/registry.js';
import { ConfigurationError, type ErrorCode } from '../schema/errors.js';
import { defaultLimits, type Limits, limitsOf } from './limits.js';

export type Purpose = 'search' | 'export';

/** One transaction on behalf of a search: its page, its count, its facets or its export. */
export interface SearchReport {
  readonly model: string;
  /** "where Year > 1990". It holds the user's terms. */
  readonly summary: string;
  readonly purpose: Purpose;
  /** `primary`, or `replica 1` and so on in the order of the option. */
  readonly server: string;
  readonly milliseconds: number;
  /** The part of `milliseconds` that went by before the transaction began. */
  readonly waited: number;
  readonly error?: ErrorCode;
}

export interface SearchOptions {
  readonly db: Knex;
  /** Read replicas of `db`. Searches go to `db` itself only when none of them answers. */
  readonly replicas?: readonly Knex[];
  /** The search server for models with a `keywordIndex`: `sphinx://host:port`, or several that share the records. */
  readonly keywordEngine?: string | readonly string[];
  /** By default the registry `search`. */
  readonly registry?: Registry;
  /** Settles numbers and dates that have two readings, such as `1,234` and `03/04/2024`. */
  readonly locale?: string;
  /** Where days begin, for a query that names no zone. By default UTC. */
  readonly timeZone?: string;
  readonly ignoreAccents?: boolean;
  readonly limits?: Partial<Limits>;
  /** The role and settings under which the database runs this user's searches. */
  getDatabaseIdentity?(context: SearchContext): DatabaseIdentity | undefined | Promise<DatabaseIdentity | undefined>;
  onSearch?(report: SearchReport, context: SearchContext): unknown;
}

export interface Settings extends QuerySettings, Pick<SearchOptions, 'getDatabaseIdentity' | 'onSearch'> {
  readonly limits: Limits;
  readonly reading: Readonly<Record<Purpose | 'catalog', ReadOptions>>;
}

export function settingsOf(options: SearchOptions): Settings {
  const { locale, timeZone = 'UTC', ignoreAccents = false, getDatabaseIdentity, onSearch } = options;
  checkPools(options);
  if (!isTimeZone(timeZone))
    throw new ConfigurationError(`"${timeZone}" is not a time zone. An example is Europe/Berlin.`);
  if (locale !== undefined && !isLocale(locale))
    throw new ConfigurationError(`"${locale}" is not a locale. An example is en-GB.`);
  const limits = limitsOf(options.limits ?? {});
  return { locale, timeZone, ignoreAccents, limits, reading: readingUnder(limits), getDatabaseIdentity, onSearch };
}

function checkPools({ db, replicas = [] }: SearchOptions): void {
  if (!Array.isArray(replicas) || replicas.some((replica) => replica?.client?.dialect !== db?.client?.dialect)) {
    throw new ConfigurationError('The "replicas" option must be a list of Knex instances of the same kind as "db".');
  }
  if ([db, ...replicas].some((pool) => pool?.isTransaction)) {
    throw new ConfigurationError(
      'Searches run in transactions of their own. Pass the Knex instance, not a transaction.',
    );
  }
}

function readingUnder(limits: Limits): Settings['reading'] {
  const { timeout, queue, queueTimeout } = limits;
  // A short time limit also holds against a server that does not even begin, with some room for connecting.
  const connectTimeout = Math.min(limits.connectTimeout, timeout + 2000);
  const within = (name: 'searches' | 'exports', part: number): Omit<ReadOptions, 'timeout'> => {
    const size = (poolSize: number): number => limits[name] ?? Math.max(1, Math.floor(part * poolSize));
    return { connectTimeout, quota: { name, size, queue, queueTimeout } };
  };
  return {
    search: { ...within('searches', 0.6), timeout },
    export: { ...within('exports', 0.2), timeout: limits.exportTimeout, stall: limits.exportStall },
    catalog: { ...within('searches', 0.6), timeout: Math.max(timeout, defaultLimits.timeout) },
  };
}
