// Reads back what `Intl.DateTimeFormat` writes. Each format's grammar is learnt from the formatter's own output.

import { escapeRegExp } from '../regexp.js';
import { perLocale } from './locale.js';
import { tidy } from './reading.js';

interface DateFormat {
  readonly pattern: RegExp;
  /** The months' names in this format, from January. */
  readonly months: readonly string[];
  /** What it calls the part of the day at each hour, such as `pm`. */
  readonly dayPeriods: readonly string[];
}

const styles: readonly Intl.DateTimeFormatOptions[] = [
  { year: 'numeric', month: 'short' },
  { year: 'numeric', month: 'long' },
  ...(['medium', 'long', 'full'] as const).flatMap((dateStyle) =>
    ([undefined, 'short', 'medium'] as const).map((timeStyle) => ({ dateStyle, timeStyle })),
  ),
];

const digits: Partial<Record<Intl.DateTimeFormatPartTypes, string>> = {
  year: '(?<year>\\d{4})',
  day: '(?<day>\\d\\d?)',
  hour: '(?<hour>\\d\\d?)',
  minute: '(?<minute>\\d\\d?)',
  second: '(?<second>\\d\\d?)',
};

/** Tidied text in ISO 8601, if it is a date in one of the locale's formats: `12 de jul. de 1996` is `1996-07-12`. */
export function inLocaleFormat(text: string, locale: string): string | undefined {
  // A date that starts in ISO 8601 means the same everywhere.
  if (/^\d{4}(-\d\d(-\d\d([t ]\d\d(:[\d:.+z-]*)?)?)?)?$/.test(text)) return undefined;
  for (const { pattern, months, dayPeriods } of formatsOf(locale)) {
    const found = pattern.exec(text)?.groups;
    if (!found) continue;
    const { year, month = '', day, hour, minute, second, dayPeriod } = found;
    const number = months.includes(month) ? months.indexOf(month) + 1 : month;
    const date = [year, number, ...(day ? [day] : [])].join('-');
    if (hour === undefined) return date;
    const hours = dayPeriod ? hourOfDay(Number(hour), dayPeriod, dayPeriods) : hour;
    const clock = [hours, minute, ...(second ? [second] : [])].map((part) => String(part).padStart(2, '0'));
    return `${date} ${clock.join(':')}`;
  }
  return undefined;
}

function hourOfDay(hour: number, dayPeriod: string, dayPeriods: readonly string[]): number {
  if (hour > 12) return hour;
  return dayPeriods[hour % 12] === dayPeriod ? hour % 12 : (hour % 12) + 12;
}

const formatsOf = perLocale((locale) => styles.map((style) => learn(locale, style)));

function learn(locale: string, style: Intl.DateTimeFormatOptions): DateFormat {
  const format = new Intl.DateTimeFormat(locale, {
    ...style,
    numberingSystem: 'latn',
    calendar: 'gregory',
    timeZone: 'UTC',
  });
  const samples = (count: number, moment: (index: number) => number): Intl.DateTimeFormatPart[][] =>
    Array.from({ length: count }, (_, index) => format.formatToParts(moment(index)));
  const names = (type: Intl.DateTimeFormatPartTypes, dates: Intl.DateTimeFormatPart[][]): string[] =>
    dates.map((parts) => tidy(parts.find((part) => part.type === type)?.value ?? ''));
  const anyOf = (texts: readonly string[]): string => [...new Set(texts)].map(escapeRegExp).join('|');

  const byMonth = samples(12, (month) => Date.UTC(2001, month, 22));
  const months = names('month', byMonth);
  const byHour = style.timeStyle ? samples(24, (hour) => Date.UTC(2001, 0, 22, hour, 30)) : [];
  const dayPeriods = names('dayPeriod', byHour);
  const byWeekday = style.dateStyle === 'full' ? samples(7, (day) => Date.UTC(2001, 0, 22 + day)) : [];
  const pieces = (byMonth[0] ?? []).map(({ type, value }) => {
    if (type === 'month') return `(?<month>${anyOf(months)}|\\d\\d?)`;
    if (type === 'dayPeriod') return `(?<dayPeriod>${anyOf(dayPeriods)})`;
    if (type === 'weekday') return `(?:${anyOf(names('weekday', byWeekday))})`;
    return digits[type] ?? ` ?${escapeRegExp(tidy(value))} ?`;
  });
  return { pattern: new RegExp(`^${pieces.join('')}$`), months, dayPeriods };
}
