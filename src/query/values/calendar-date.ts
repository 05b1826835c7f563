import { type CalendarNames, calendarNames, type DateOrder } from './calendar-names.js';

export interface CalendarDate {
  readonly year: number;
  readonly month: number;
  readonly day: number;
  readonly precision: 'year' | 'quarter' | 'month' | 'day';
}

/**
 * Every way to read tidied text as a date, the locale having settled what it can.
 * `undefined` is text that looks like no date; an empty list is a date that the calendar lacks.
 */
export function calendarDates(text: string, locale: string | undefined): CalendarDate[] | undefined {
  const names = calendarNames(locale);
  const readings = wholePeriod(text) ?? inDigits(text, names.order) ?? withMonthName(text, names);
  return readings?.filter(exists);
}

function date(year: string, month: string | number, day?: string): CalendarDate {
  // Two-digit years turn at 1969, as in POSIX.
  const century = year.length > 2 ? 0 : Number(year) < 69 ? 2000 : 1900;
  return {
    year: century + Number(year),
    month: Number(month),
    day: Number(day ?? 1),
    precision: day ? 'day' : 'month',
  };
}

function exists({ year, month, day }: CalendarDate): boolean {
  const leap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  const days = [31, leap ? 29 : 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month - 1] ?? 0;
  return year >= 1 && day >= 1 && day <= days;
}

function wholePeriod(text: string): CalendarDate[] | undefined {
  if (/^\d{4}$/.test(text)) return [{ ...date(text, 1), precision: 'year' }];
  const [, year = '', part = ''] =
    /^(\d{4})[-/. ](\d{1,2}|q[1-4])$/.exec(text.replace(/^(\d{1,2}|q[1-4])[-/. ](\d{4})$/, '$2-$1')) ?? [];
  if (!year) return undefined;
  return [part.startsWith('q') ? { ...date(year, Number(part[1]) * 3 - 2), precision: 'quarter' } : date(year, part)];
}

function inDigits(text: string, order: DateOrder | undefined): CalendarDate[] | undefined {
  const yearFirst =
    /^(\d{4})(?:[-/ 年]|\. ?)(\d{1,2})(?:[-/ 月]|\. ?)(\d{1,2})[.日]?$/.exec(text) ??
    /^(\d{4})(\d\d)(\d\d)$/.exec(text);
  if (yearFirst) return [date(yearFirst[1] ?? '', yearFirst[2] ?? '', yearFirst[3])];

  const [, first = '', separator, second = '', last] =
    /^(\d{1,2})([-/ ]|\. ?)(\d{1,2})\2(\d{4}|\d\d)$/.exec(text) ?? [];
  if (last === undefined) return undefined;
  const readings = new Map<DateOrder | undefined, CalendarDate>([
    ['dmy', date(last, second, first)],
    ['mdy', date(last, first, second)],
  ]);
  if (first === second) readings.delete('mdy');
  if (first.length === 2 && last.length === 2 && (separator === '-' || order === 'ymd')) {
    readings.set('ymd', date(first, second, last));
  }
  const preferred = readings.get(order);
  if (preferred && exists(preferred)) return [preferred];
  return [...new Map([...readings.values()].map((reading) => [JSON.stringify(reading), reading])).values()];
}

function withMonthName(text: string, { months, weekdays }: CalendarNames): CalendarDate[] | undefined {
  const tokens: string[] = text.replace(/(?<=\d)(?:st|nd|rd|th|er)\b/g, '').match(/\d+|[\p{L}\p{M}]+|[^-/., ]/gu) ?? [];
  const numbers = tokens.filter((token) => /^\d/.test(token));
  const words = tokens.filter((token) => !/^(\d+|of|the|de|г)$/.test(token));
  // The month is the last word, since "mar" is also Tuesday in Spanish, French and Italian.
  const month = months.get(words.pop() ?? '');
  if (month === undefined || !words.every((word) => weekdays.has(word))) return undefined;

  const [first = '', second] = numbers;
  if (numbers.length === 1 && first.length === 4) return [date(first, month)];
  if (numbers.length !== 2 || second === undefined) return undefined;
  const [year, day] = first.length === 4 ? [first, second] : [second, first];
  return day.length <= 2 && (year.length === 2 || year.length === 4) ? [date(year, month, day)] : undefined;
}
