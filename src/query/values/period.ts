import { DateTime } from 'luxon';
import { type DateTimeParts, readDateTime } from './date-time.js';
import { mapReading, type Reading, type Spelling, tidy, understood } from './reading.js';
import { aroundNow, type Days, relativeDays, type Stretch } from './relative-period.js';
import { clockLength, sinceMidnight } from './time.js';
import { firstInstantAt, wallClockAt } from './zone.js';

/** From `start` up to, but not including, `end`. */
export interface Period {
  start: string;
  end: string;
}

/** A `timestamp` has no zone and is never shifted; an `instant` has one, and its bounds are given in UTC. */
export type PeriodKind = 'date' | 'timestamp' | 'instant';

export interface PeriodContext extends Spelling {
  timeZone: string;
  now: Date;
}

/** The relative periods that menus offer. `readPeriod` takes any other count of days, weeks, months or years too. */
export const relativePresets: readonly string[] = [
  'today',
  'yesterday',
  'tomorrow',
  'last 7 days',
  'last 30 days',
  'last 90 days',
  'last 12 months',
  'next 7 days',
  'next 30 days',
  'this week',
  'last week',
  'next week',
  'this month',
  'last month',
  'next month',
  'this quarter',
  'last quarter',
  'this year',
  'last year',
];

const dayLength = 86_400_000;
const earliest = Date.parse('0001-01-01');
const latest = Date.UTC(10000, 0, 2);

/** Reads a date as the period that it covers: `2024` is that year, and `2024-03-31T14:05` that minute. */
export function readPeriod(term: string | number, kind: PeriodKind, context: PeriodContext): Reading<Period> {
  const text = String(term);
  const today = DateTime.fromMillis(wallClockAt(context.now.getTime(), context.timeZone), { zone: 'utc' });
  const days = relativeDays(tidy(text), today.startOf('day'), context.locale);
  if (days) return understood(wholeDays(days, kind, context.timeZone));

  const stretch = aroundNow(tidy(text));
  if (stretch) return understood(fromNow(stretch, kind, context));

  return mapReading(readDateTime(text, context), (parts) => absolutePeriod(parts, kind, context.timeZone));
}

function wholeDays({ start, end }: Days, kind: PeriodKind, timeZone: string): Period {
  const bound = (day: DateTime): string => {
    const wallClock = withinRange(day.toMillis());
    return format(kind === 'instant' ? firstInstantAt(wallClock, timeZone) : wallClock, 0, kind);
  };
  return { start: bound(start), end: bound(end) };
}

function fromNow({ from, to }: Stretch, kind: PeriodKind, { now, timeZone }: PeriodContext): Period {
  const bound = (distance: number): string => {
    const instant = now.getTime() + distance;
    const wallClock = wallClockAt(instant, timeZone);
    // A date column can only tell the days that the stretch touches.
    if (kind === 'date') return format(wallClock + (distance === to ? dayLength - 1 : 0), 0, kind);
    return format(kind === 'instant' ? instant : wallClock, 0, kind);
  };
  return { start: bound(from), end: bound(to) };
}

function absolutePeriod(parts: DateTimeParts, kind: PeriodKind, timeZone: string): Period {
  const { precision, fraction, offset } = parts;
  const day = DateTime.utc(parts.year, parts.month, parts.day);
  if (precision === 'year' || precision === 'quarter' || precision === 'month' || precision === 'day') {
    return wholeDays({ start: day, end: day.plus({ [precision]: 1 }) }, kind, timeZone);
  }
  if (kind === 'date') return wholeDays({ start: day, end: day.plus({ day: 1 }) }, kind, timeZone);

  const wallClock = day.toMillis() + sinceMidnight({ ...parts, fraction: '' }) / 1000;
  const microseconds = Number(fraction.padEnd(6, '0'));
  const length = clockLength({ precision, fraction });
  const from = (start: number): Period => ({
    start: format(start, microseconds, kind),
    end: format(start, microseconds + length, kind),
  });
  if (kind === 'timestamp') return from(wallClock);
  if (offset !== undefined) return from(wallClock - offset * 60_000);

  // Where clocks go back, an hour covers both of its passes and anything shorter is its first pass.
  const start = firstInstantAt(wallClock, timeZone);
  if (precision !== 'hour' && wallClockAt(start, timeZone) === wallClock) return from(start);
  // Where they go forward, a skipped time comes out as an empty period at the moment of the change.
  const end = precision === 'hour' ? firstInstantAt(wallClock + length / 1000, timeZone) : start;
  return { start: format(start, 0, kind), end: format(end, 0, kind) };
}

function withinRange(milliseconds: number): number {
  return Math.min(Math.max(milliseconds, earliest), latest);
}

function format(milliseconds: number, microseconds: number, kind: PeriodKind): string {
  const moment = new Date(withinRange(milliseconds + Math.floor(microseconds / 1000)));
  // Years beyond 9999 are written with a sign and six digits.
  const [date = '', time = ''] = moment.toISOString().replace(/^\+0/, '').split(/[TZ]/);
  return kind === 'date' ? date : `${date} ${time}${String(microseconds % 1000).padStart(3, '0')}`;
}
