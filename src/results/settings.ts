import type { Knex } from 'knex';
import type { QuerySettings } from '../query/check-query.js';
import { defaultQueryLimits, type QueryLimits } from '../query/limits.js';
import { isTimeZone } from '../query/values/zone.js';
import type { Registry } from '../registry/registry.js';
import { ConfigurationError } from '../schema/errors.js';
import { didYouMean } from '../schema/nearest.js';

export interface Limits extends QueryLimits {
  /** Bytes in the body of a request. */
  readonly requestBytes: number;
  /** Milliseconds that a statement of a search may take. */
  readonly timeout: number;
  /** Milliseconds that a statement of an export may take. */
  readonly exportTimeout: number;
  /** Milliseconds that `count: "auto"` may spend. */
  readonly countBudget: number;
}

export interface SearchOptions {
  readonly db: Knex;
  /** By default the registry `search`. */
  readonly registry?: Registry;
  /** Settles numbers and dates that have two readings, such as `1,234` and `03/04/2024`. */
  readonly locale?: string;
  /** Where days begin, for a query that names no zone. By default UTC. */
  readonly timeZone?: string;
  readonly ignoreAccents?: boolean;
  readonly limits?: Partial<Limits>;
}

export interface Settings extends QuerySettings {
  readonly limits: Limits;
}

export const defaultLimits: Limits = {
  ...defaultQueryLimits,
  requestBytes: 1024 * 1024,
  timeout: 10_000,
  exportTimeout: 300_000,
  countBudget: 20,
};

export function settingsOf({ locale, timeZone = 'UTC', ignoreAccents = false, limits = {} }: SearchOptions): Settings {
  if (!isTimeZone(timeZone))
    throw new ConfigurationError(`"${timeZone}" is not a time zone. An example is Europe/Berlin.`);
  if (locale !== undefined && !isLocale(locale))
    throw new ConfigurationError(`"${locale}" is not a locale. An example is en-GB.`);
  const given = Object.entries(limits).filter(([, value]) => value !== undefined);
  for (const [name, value] of given) {
    if (!Object.hasOwn(defaultLimits, name)) {
      throw new ConfigurationError(`There is no limit "${name}".${didYouMean(name, Object.keys(defaultLimits))}`);
    }
    if (!Number.isSafeInteger(value) || value < 1)
      throw new ConfigurationError(`The limit "${name}" must be a whole number above 0.`);
  }
  return { locale, timeZone, ignoreAccents, limits: { ...defaultLimits, ...Object.fromEntries(given) } };
}

function isLocale(locale: string): boolean {
  try {
    return Intl.NumberFormat.supportedLocalesOf(locale).length > 0;
  } catch {
    return false;
  }
}
