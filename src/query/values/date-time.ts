import { activeLanguage } from '../../i18n/translate.js';
import { type CalendarDate, calendarDates } from './calendar-date.js';
import { inLocaleFormat } from './locale-dates.js';
import { type Reading, type Spelling, tidy, understood, unreadable } from './reading.js';
import { type Clock, parseClock } from './time.js';

/** A date as it was written. The parts below its precision are at their lowest: month 1, day 1, hour 0. */
export interface DateTimeParts extends Omit<CalendarDate, 'precision'>, Omit<Clock, 'precision'> {
  readonly precision: CalendarDate['precision'] | Clock['precision'];
  /** Minutes ahead of UTC, where the term says so. */
  readonly offset?: number;
}

const midnight = { hour: 0, minute: 0, second: 0, fraction: '' };
const largestOffset = 16 * 60;
const withClock = new RegExp(
  String.raw`^(.+?)(?:(?<=\d)t|,? (?:at )?)` +
    String.raw`(\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[ap]\.?m\.?)?|\d{1,2} ?[ap]\.?m\.?|(?<=t)\d\d|noon|midnight)` +
    String.raw`(?: ?(z|utc|gmt)?(?:([+-])(\d{1,2})(?::?([0-5]\d))?)?)$`,
);

/** Reads an absolute date, with or without a time, as people and programs write it. */
export function readDateTime(term: string, { locale }: Spelling = {}): Reading<DateTimeParts> {
  const typed = tidy(term);
  const text = (locale && inLocaleFormat(typed, locale)) || typed;
  const [, dateText = text, clockText, utc, sign, hours, minutes] = withClock.exec(text) ?? [];
  const dates = calendarDates(dateText, locale);
  if (!dates || (clockText && dates.some(({ precision }) => precision !== 'day'))) {
    return unreadable(term, 'value.notADate');
  }

  const clock = clockText === undefined ? midnight : parseClock(clockText);
  if (!clock) return unreadable(term, 'value.noSuchTime');
  const distance = Number(hours ?? 0) * 60 + Number(minutes ?? 0);
  if (distance >= largestOffset) return unreadable(term, 'value.noSuchOffset');
  const zone = utc || sign ? { offset: sign === '-' ? 0 - distance : distance } : {};

  const readings = dates.map((date): DateTimeParts => ({ ...date, ...clock, ...zone }));
  const [only, other] = readings;
  if (!only) return unreadable(term, 'value.noSuchDate');
  return other ? ambiguous(term, readings) : understood(only);
}

/** The date in ISO 8601, as precise as it was written: `2024-Q1`, `2024-03`, `2024-03-31 14:05+02:00`. */
export function isoSpelling(parts: DateTimeParts): string {
  const { precision, fraction, offset } = parts;
  const date = isoDate(parts);
  if (precision === 'year') return date.slice(0, 4);
  if (precision === 'quarter') return `${date.slice(0, 4)}-Q${Math.ceil(parts.month / 3)}`;
  if (precision === 'month') return date.slice(0, 7);
  if (precision === 'day') return date;
  const units = [parts.hour, parts.minute, parts.second].slice(
    0,
    { hour: 1, minute: 2, second: 3, fraction: 3 }[precision],
  );
  const time = `${precision === 'hour' ? 'T' : ' '}${units.map(twoDigits).join(':')}${fraction && `.${fraction}`}`;
  if (offset === undefined) return date + time;
  const distance = [Math.floor(Math.abs(offset) / 60), Math.abs(offset) % 60].map(twoDigits).join(':');
  return `${date}${time}${offset < 0 ? '-' : '+'}${distance}`;
}

function ambiguous(term: string, readings: readonly DateTimeParts[]): Reading<DateTimeParts> {
  const { tag } = activeLanguage();
  const locale = tag === 'en' ? 'en-GB' : tag;
  const anyOf = (texts: string[]): string => new Intl.ListFormat(locale, { type: 'disjunction' }).format(texts);
  const corrections = readings.map((reading) => ({
    value: isoSpelling(reading),
    label: new Date(isoDate(reading)).toLocaleDateString(locale, { dateStyle: 'long', timeZone: 'UTC' }),
  }));
  const values = { dates: anyOf(corrections.map(({ label }) => label)), spellings: anyOf(readings.map(isoDate)) };
  return { ...unreadable(term, 'value.ambiguousDate', values), readings, corrections };
}

function isoDate({ year, month, day }: Omit<CalendarDate, 'precision'>): string {
  return [String(year).padStart(4, '0'), twoDigits(month), twoDigits(day)].join('-');
}

function twoDigits(number: number): string {
  return String(number).padStart(2, '0');
}
