import { DateTime } from 'luxon';
import { type PeriodKind, readPeriod } from '../../../query/values/period.js';
import { wallClockAt } from '../../../query/values/zone.js';
import type { Range, Scale } from './scale.js';

type Step = readonly [size: number, unit: keyof typeof spellings];

const spellings = { hour: "yyyy-MM-dd'T'HH", day: 'yyyy-MM-dd', month: 'yyyy-MM', year: 'yyyy' };
const steps: readonly Step[] = [
  [1, 'hour'],
  [1, 'day'],
  [7, 'day'],
  [1, 'month'],
  [3, 'month'],
  ...[1, 2, 5, 10, 20, 50, 100, 500].map((size): Step => [size, 'year']),
];
const mostRanges = 31;

/** Hours, days, weeks, months, quarters or years. Each edge is a term, so it is cut just where a condition would cut. */
export function dateScale(kind: PeriodKind, timeZone: string): Scale {
  const valueAt = (term: string): string => {
    const reading = readPeriod(term, kind, { timeZone, now: new Date() });
    if (!reading.ok) throw new Error(`A histogram's edge is no date: ${reading.message}`);
    return reading.value.start;
  };
  // The sums are done on wall clocks, held as UTC, where every day has 24 hours.
  const wallClockOf = (text: string): DateTime => {
    const time = DateTime.fromSQL(text, { zone: 'utc' });
    return kind === 'instant' ? DateTime.fromMillis(wallClockAt(time.toMillis(), timeZone), { zone: 'utc' }) : time;
  };
  return {
    bounds: [valueAt('1001'), valueAt('9000')],
    valueAt,
    rangesOver(least, greatest) {
      const [first, last] = [wallClockOf(least), wallClockOf(greatest)];
      const fits = ([size, unit]: Step): boolean =>
        (unit !== 'hour' || kind !== 'date') && startOf(first, [size, unit]).plus({ [unit]: size * mostRanges }) > last;
      const step = steps.find(fits) as Step;
      const ranges: Range[] = [];
      for (let start = startOf(first, step); start <= last; start = start.plus({ [step[1]]: step[0] })) {
        ranges.push(rangeFrom(start, step));
      }
      return ranges;
    },
  };
}

function startOf(time: DateTime, [size, unit]: Step): DateTime {
  if (unit === 'year') return DateTime.utc(time.year - (time.year % size));
  return time.startOf(size === 1 ? unit : unit === 'day' ? 'week' : 'quarter');
}

function rangeFrom(start: DateTime, [size, unit]: Step): Range {
  // A host may have set Luxon's defaults to other digits or another calendar.
  const spelling = { locale: 'en', numberingSystem: 'latn', outputCalendar: 'gregory' } as const;
  const term = (units: number): string => start.plus({ [unit]: units }).toFormat(spellings[unit], spelling);
  const [from, last, to] = [term(0), term(size - 1), term(size)];
  if (size > 1) {
    return {
      from,
      to,
      label: `${from} – ${last}`,
      condition: (field) => ({ field, op: 'between', value: [from, last] }),
    };
  }
  const label = unit === 'hour' ? `${from.replace('T', ' ')}:00` : from;
  return { from, to, label, condition: (field) => ({ field, op: 'eq', value: from }) };
}
