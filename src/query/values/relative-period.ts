import { type DateTime, Info } from 'luxon';

export interface Days {
  readonly start: DateTime;
  /** The day after the last one. */
  readonly end: DateTime;
}

/** Milliseconds from now. */
export interface Stretch {
  readonly from: number;
  readonly to: number;
}

type Unit = 'day' | 'week' | 'month' | 'quarter' | 'year';

const unit = '(day|week|month|quarter|year)';
const calendarPeriod = new RegExp(`^(this|last|previous|next) ${unit}$`);
const rollingPeriod = new RegExp(`^(?:the )?(last|past|next) ([1-9]\\d{0,4}) ${unit}s?$`);
const periodsAgo = new RegExp(`^(\\d{1,5}) ${unit}s? ago$`);
const namedDays = new Map([
  ['yesterday', 'last day'],
  ['today', 'this day'],
  ['tomorrow', 'next day'],
]);

/** The days that tidied text such as `last 30 days` covers. `today` is a midnight in UTC, standing for a date. */
export function relativeDays(text: string, today: DateTime, locale: string | undefined): Days | undefined {
  const whole = (name: Unit, distance: number): Days => {
    const start = startOf(name, today, locale).plus({ [name]: distance });
    return { start, end: start.plus({ [name]: 1 }) };
  };

  const [, which, calendarUnit] = calendarPeriod.exec(namedDays.get(text) ?? text) ?? [];
  if (calendarUnit) return whole(calendarUnit as Unit, which === 'this' ? 0 : which === 'next' ? 1 : -1);
  const [, distance, agoUnit] = periodsAgo.exec(text) ?? [];
  if (agoUnit) return whole(agoUnit as Unit, -Number(distance));

  const [, direction, count, rollingUnit] = rollingPeriod.exec(text) ?? [];
  if (!rollingUnit) return undefined;
  const length = { [rollingUnit]: Number(count) };
  if (direction === 'next') return { start: today, end: today.plus(length) };
  return { start: today.minus(length).plus({ day: 1 }), end: today.plus({ day: 1 }) };
}

/** The time that tidied text such as `now` or `last 24 hours` covers. Either holds the present millisecond. */
export function aroundNow(text: string): Stretch | undefined {
  if (text === 'now') return { from: 0, to: 1 };
  const [, direction, count = 1, name] =
    /^(?:the )?(last|past|next) (?:([1-9]\d{0,4}) )?(hour|minute)s?$/.exec(text) ?? [];
  if (!name) return undefined;
  const length = Number(count) * (name === 'hour' ? 3_600_000 : 60_000);
  return direction === 'next' ? { from: 0, to: length } : { from: -length, to: 1 };
}

function startOf(name: Unit, today: DateTime, locale: string | undefined): DateTime {
  if (name !== 'week') return today.startOf(name);
  const firstWeekday = locale === undefined ? 1 : Info.getStartOfWeek({ locale });
  return today.minus({ day: (today.weekday - firstWeekday + 7) % 7 });
}
