import { Duration } from 'luxon';

/** Writes the API's values for one reader. What cannot be read as its type, such as `infinity`, stays as it is. */
export interface Formats {
  readonly decimalMark: string;
  /** Keeps every digit. */
  number(value: string | number, grouped?: boolean): string;
  /** With just so many decimals. */
  rounded(value: string, decimals: number): string;
  date(value: string): string;
  month(value: string): string;
  /** Of 1 for Monday to 7. */
  weekdayName(number: number): string;
  monthName(number: number): string;
  /** A timestamp without a zone is never shifted. */
  timestamp(value: string): string;
  instant(value: string): string;
  interval(value: string): string;
}

// Making a formatter costs as much as using it a hundred times. Readers choose the key, so the cache is bounded.
const cache = new Map<string, Formats>();
const mostCached = 200;

export function formatsFor(locale: string, timeZone: string): Formats {
  const key = `${locale} ${timeZone}`;
  const formats = cache.get(key) ?? createFormats(locale, timeZone);
  if (cache.size >= mostCached) cache.clear();
  cache.set(key, formats);
  return formats;
}

/** The first language of an `Accept-Language` header. */
export function preferredLocale(header = '', fallback = 'en'): string {
  return /^[a-z]{2,3}(?:-[a-z]{4})?(?:-[a-z]{2})?(?![a-z])/i.exec(header)?.[0] ?? fallback;
}

function createFormats(locale: string, timeZone: string): Formats {
  // Terms are typed in these digits and this calendar, so results are shown in them too.
  const system = { numberingSystem: 'latn', calendar: 'gregory' };
  const whole = new Intl.NumberFormat(locale, system);
  const mark = whole.formatToParts(1.5).find(({ type }) => type === 'decimal')?.value ?? '.';
  const dates = (options: Intl.DateTimeFormatOptions, suffix: string): ((value: string) => string) => {
    const format = new Intl.DateTimeFormat(locale, { ...system, timeZone: 'UTC', ...options });
    return (value) => {
      const time = /^[1-9]\d{3}-/.test(value) ? Date.parse(value + suffix) : Number.NaN;
      return Number.isNaN(time) ? value : format.format(time);
    };
  };
  const [weekday, month] = [dates({ weekday: 'long' }, ''), dates({ month: 'long' }, '')];
  const fixed = new Map<number, Intl.NumberFormat>();
  const withTime = { dateStyle: 'medium', timeStyle: 'short' } as const;
  return {
    decimalMark: mark,
    number(value, grouped = true) {
      const [, sign, digits, fraction] = /^(-?)(\d+)(?:\.(\d+))?$/.exec(String(value)) ?? [];
      if (digits === undefined) return String(value);
      return (
        sign +
        (grouped && digits.length > 3 ? whole.format(BigInt(digits)) : digits) +
        (fraction ? mark + fraction : '')
      );
    },
    rounded(value, decimals) {
      const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
      const format = fixed.get(decimals) ?? new Intl.NumberFormat(locale, { ...system, ...digits });
      fixed.set(decimals, format);
      // Given as a string, a number keeps its digits beyond those of a float.
      return /^-?\d/.test(value) ? format.format(value as `${number}`) : value;
    },
    // 2024 began on a Monday.
    weekdayName: (number) => weekday(`2024-01-0${number}`),
    monthName: (number) => month(`2024-${String(number).padStart(2, '0')}`),
    date: dates({ dateStyle: 'medium' }, ''),
    month: dates({ year: 'numeric', month: 'short' }, ''),
    timestamp: dates(withTime, 'Z'),
    instant: dates({ ...withTime, timeZone }, ''),
    interval(value) {
      const duration = Duration.fromISO(value, { locale });
      return (duration.isValid && duration.toHuman({ unitDisplay: 'short' })) || value;
    },
  };
}
