import type { Knex } from 'knex';
import type { DatabaseIdentity, ReadOptions } from '../engines/engine.js';
import type { QuerySettings } from '../query/check-query.js';
import { isLocale } from '../query/values/locale.js';
import { isTimeZone } from '../query/values/zone.js';
import type { SearchContext } from '../registry/model-search.js';
import type { Overrides } from '../registry/overrides.js';
import type { Registry } from '../registry/registry.js';
import { ConfigurationError, type ErrorCode } from '../schema/errors.js';
import { defaultLimits, type Limits, limitsOf } from './limits.js';

export type Purpose = 'search' | 'export';

/** What `onSearch` is told of one transaction on behalf of a search: its page, its count, its facets or its export. */
export interface SearchReport {
  /** The key of the model that was searched. */
  readonly model: string;
  /** The search in words, such as "where Year > 1990". It holds the user's terms. */
  readonly summary: string;
  /** Exports have their own time limit and their own part of the pool. */
  readonly purpose: Purpose;
  /** `primary`, or `replica 1` and so on in the order of the option. */
  readonly server: string;
  /** From asking for a connection to the end of the transaction. */
  readonly milliseconds: number;
  /** The part of `milliseconds` that went by before the transaction began. */
  readonly waited: number;
  /** Set if it failed. */
  readonly error?: ErrorCode;
}

/** The options of `openSearch`. `SearchView.router` and `SearchView.middleware` take them too. */
export interface SearchOptions<Db = Knex> {
  /** The application's Knex instance, a connection URL such as `postgres://host/shop`, or a `pg` or `mysql2` pool. */
  readonly db: Db;
  /** Read replicas of `db`, in any of the same forms. Searches go to `db` itself only when none of them answers. */
  readonly replicas?: readonly Db[];
  /** The search server for models with a `keywordIndex`: `sphinx://host:port`, or several that share the records. */
  readonly keywordEngine?: string | readonly string[];
  /** The models to offer. By default the registry `search`. */
  readonly registry?: Registry;
  /** Settles numbers and dates that have two readings, such as `1,234` and `03/04/2024`. An example is `en-GB`. */
  readonly locale?: string;
  /** Where days begin, for a query that names no zone. An example is `Europe/Berlin`. By default UTC. */
  readonly timeZone?: string;
  /** Makes "Bjork" find "Björk" in every model. On PostgreSQL it needs the extension `unaccent`. */
  readonly ignoreAccents?: boolean;
  /**
   * Whether a column such as `user_id` is taken for a relation where no foreign key declares one, if its name, its
   * type and a sample of its values all point to one table. On by default.
   */
  readonly guessRelations?: boolean;
  /**
   * Replaces some of the default limits on a search's size and time.
   * @example limits: { timeout: 5000 }
   */
  readonly limits?: Partial<Limits>;
  /** @internal What the command line's flags and files say about tables and columns. */
  readonly overrides?: Overrides;
  /**
   * The role and settings under which PostgreSQL runs this user's searches, for grants and row-level security.
   * @example getDatabaseIdentity: ({ user }) => ({ role: 'reader', settings: { 'app.tenant': tenantOf(user) } })
   */
  getDatabaseIdentity?(context: SearchContext): DatabaseIdentity | undefined | Promise<DatabaseIdentity | undefined>;
  /** Called after each transaction of a search, for logs and metrics. If it throws, the search still succeeds. */
  onSearch?(report: SearchReport, context: SearchContext): unknown;
  /** Told at start-up of each doubtful setting and each feature that the database lacks. By default `console.warn`. */
  onNotice?(text: string): void;
}

export interface Settings extends QuerySettings, Pick<SearchOptions, 'getDatabaseIdentity' | 'onSearch'> {
  readonly guessRelations: boolean;
  readonly overrides: Overrides;
  readonly limits: Limits;
  readonly reading: Readonly<Record<Purpose | 'catalog', ReadOptions>>;
}

export function settingsOf(options: SearchOptions): Settings {
  const { locale, timeZone = 'UTC', ignoreAccents = false, guessRelations = true, overrides = {} } = options;
  const { getDatabaseIdentity, onSearch } = options;
  checkPools(options);
  if (!isTimeZone(timeZone))
    throw new ConfigurationError(`"${timeZone}" is not a time zone. An example is Europe/Berlin.`);
  if (locale !== undefined && !isLocale(locale))
    throw new ConfigurationError(`"${locale}" is not a locale. An example is en-GB.`);
  const limits = limitsOf(options.limits ?? {});
  const reading = readingUnder(limits);
  return { locale, timeZone, ignoreAccents, guessRelations, overrides, limits, reading, getDatabaseIdentity, onSearch };
}

/** Passes a start-up notice to the option `onNotice`, or to the console. */
export function notify({ onNotice }: Pick<SearchOptions, 'onNotice'>, text: string): void {
  if (onNotice) onNotice(text);
  else console.warn(`appsearch: ${text}`);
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
