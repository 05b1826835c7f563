import { Info } from 'luxon';
import { perLocale } from './locale.js';
import { tidy } from './reading.js';

export type DateOrder = 'dmy' | 'mdy' | 'ymd';

/** How one locale writes dates. English names are understood in all of them. */
export interface CalendarNames {
  readonly months: ReadonlyMap<string, number>;
  readonly weekdays: ReadonlySet<string>;
  /** Unknown without a locale. */
  readonly order: DateOrder | undefined;
}

export const calendarNames = perLocale<CalendarNames, string | undefined>(collect);

function collect(locale: string | undefined): CalendarNames {
  const months = new Map([['sept', 9]]);
  const weekdays = new Set(['tues', 'thur', 'thurs']);
  const plain = (name: string): string => tidy(name).replace(/^de |\.$/g, '');
  for (const language of ['en', locale ?? 'en']) {
    for (const length of ['long', 'short'] as const) {
      const options = { locale: language, outputCalendar: 'gregory' } as const;
      // Some languages decline a month's name when a day stands beside it.
      for (const names of [Info.months(length, options), Info.monthsFormat(length, options)]) {
        for (const [index, name] of names.entries()) months.set(plain(name), index + 1);
      }
      for (const name of Info.weekdays(length, options)) weekdays.add(plain(name));
    }
  }
  return { months, weekdays, order: locale === undefined ? undefined : orderOf(locale) };
}

function orderOf(locale: string): DateOrder {
  const parts = new Intl.DateTimeFormat(locale).formatToParts(0);
  const first = parts.find(({ type }) => type === 'day' || type === 'month' || type === 'year')?.type;
  return first === 'day' ? 'dmy' : first === 'month' ? 'mdy' : 'ymd';
}
