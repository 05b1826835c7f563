import { type CalendarDate, calendarDates } from './calendar-date.js';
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
export function readDateTime(term: string, spelling: Spelling = {}): Reading<DateTimeParts> {
  const text = tidy(term);
  const [, dateText = text, clockText, utc, sign, hours, minutes] = withClock.exec(text) ?? [];
  const dates = calendarDates(dateText, spelling.locale);
  if (!dates || (clockText && dates.some(({ precision }) => precision !== 'day'))) {
    return unreadable(term, 'is not a date. Write one like 2024-03-31, 31 Mar 2024 or 2024-03-31 14:05.');
  }

  const clock = clockText === undefined ? midnight : parseClock(clockText);
  if (!clock) return unreadable(term, 'has a time of day that does not exist.');
  const distance = Number(hours ?? 0) * 60 + Number(minutes ?? 0);
  if (distance >= largestOffset) return unreadable(term, 'has an offset from UTC that does not exist.');
  const zone = utc || sign ? { offset: sign === '-' ? 0 - distance : distance } : {};

  const readings = dates.map((date): DateTimeParts => ({ ...date, ...clock, ...zone }));
  const [only, other] = readings;
  if (!only) return unreadable(term, 'is not a date in the calendar.');
  if (!other) return understood(only);
  const advice = `Write the month's name, or the year first: ${dates.map(isoDate).join(' or ')}.`;
  return unreadable(term, `could mean ${dates.map(inWords).join(' or ')}. ${advice}`, readings);
}

function isoDate({ year, month, day }: CalendarDate): string {
  return [String(year).padStart(4, '0'), String(month).padStart(2, '0'), String(day).padStart(2, '0')].join('-');
}

function inWords(date: CalendarDate): string {
  return new Date(isoDate(date)).toLocaleDateString('en-GB', { dateStyle: 'long', timeZone: 'UTC' });
}
