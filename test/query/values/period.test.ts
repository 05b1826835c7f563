import { describe, expect, it } from 'vitest';
import { type PeriodKind, readPeriod, relativePresets } from '../../../src/query/values/period.js';
import { isTimeZone } from '../../../src/query/values/zone.js';

// A Wednesday in UTC, and already Thursday in Tokyo.
const now = new Date('2024-05-15T20:00:00Z');

function bounds(term: string | number, kind: PeriodKind, timeZone = 'UTC', locale?: string): string {
  const reading = readPeriod(term, kind, { timeZone, now, locale });
  return reading.ok ? `${reading.value.start} / ${reading.value.end}`.replaceAll(':00.000000', '') : reading.message;
}

describe('readPeriod', () => {
  it.each([
    [2024, '2024-01-01 / 2025-01-01'],
    ['2024-02', '2024-02-01 / 2024-03-01'],
    ['2024-02-29T14:05', '2024-02-29 / 2024-03-01'],
    ['9999', '9999-01-01 / 10000-01-01'],
    ['Today', '2024-05-15 / 2024-05-16'],
    ['yesterday', '2024-05-14 / 2024-05-15'],
    ['3 days ago', '2024-05-12 / 2024-05-13'],
    ['last 7 days', '2024-05-09 / 2024-05-16'],
    ['next 2 weeks', '2024-05-15 / 2024-05-29'],
    ['last 3 months', '2024-02-16 / 2024-05-16'],
    ['last 24 hours', '2024-05-14 / 2024-05-16'],
    ['next 4 hours', '2024-05-15 / 2024-05-16'],
    ['now', '2024-05-15 / 2024-05-16'],
    ['this week', '2024-05-13 / 2024-05-20'],
    ['last quarter', '2024-01-01 / 2024-04-01'],
    ['next year', '2025-01-01 / 2026-01-01'],
    ['last 99999 years', '0001-01-01 / 2024-05-16'],
    ['next 99999 years', '2024-05-15 / 10000-01-02'],
  ])('covers %s', (term, expected) => {
    expect(bounds(term, 'date')).toBe(expected);
  });

  it.each([
    ['a day of 23 hours', '2024-03-31', 'Europe/Berlin', '2024-03-30 23:00 / 2024-03-31 22:00'],
    ['a day of 25 hours', '2024-10-27', 'Europe/Berlin', '2024-10-26 22:00 / 2024-10-27 23:00'],
    ['a day with no midnight', '2018-11-04', 'America/Sao_Paulo', '2018-11-04 03:00 / 2018-11-05 02:00'],
    ['a day with two midnights', '2024-11-03', 'America/Havana', '2024-11-03 04:00 / 2024-11-04 05:00'],
    ['a skipped day', '2011-12-30', 'Pacific/Apia', '2011-12-30 10:00 / 2011-12-30 10:00'],
    ['a skipped minute', '2024-03-31 02:30', 'Europe/Berlin', '2024-03-31 01:00 / 2024-03-31 01:00'],
    ['a repeated minute', '2024-10-27 02:59', 'Europe/Berlin', '2024-10-27 00:59 / 2024-10-27 01:00'],
    ['a repeated hour', '2024-10-27 2am', 'Europe/Berlin', '2024-10-27 00:00 / 2024-10-27 02:00'],
    ['a written offset', '2024-01-01T00:00+05:30', 'Asia/Tokyo', '2023-12-31 18:30 / 2023-12-31 18:31'],
    ['the local today', 'today', 'Asia/Tokyo', '2024-05-15 15:00 / 2024-05-16 15:00'],
    ['the last hour', 'last hour', 'Asia/Tokyo', '2024-05-15 19:00 / 2024-05-15 20:00:00.001000'],
    ['the last microsecond', '2024-12-31 23:59:59.999999', 'UTC', '2024-12-31 23:59:59.999999 / 2025-01-01 00:00'],
    ['a millisecond', '1960-01-01T00:00:00.120Z', 'UTC', '1960-01-01 00:00:00.120000 / 1960-01-01 00:00:00.121000'],
    ['the first day', '0001-01-01', 'Etc/GMT-9', '0001-01-01 00:00 / 0001-01-01 15:00'],
  ])('cuts %s in UTC', (_, term, timeZone, expected) => {
    expect(bounds(term, 'instant', timeZone)).toBe(expected);
  });

  it('never shifts a timestamp without a zone', () => {
    expect(bounds('2024-03-31T02:30+09:00', 'timestamp', 'Europe/Berlin')).toBe('2024-03-31 02:30 / 2024-03-31 02:31');
  });

  it("starts the week on the locale's first day", () => {
    expect(bounds('this week', 'date', 'UTC', 'en-US')).toBe('2024-05-12 / 2024-05-19');
  });

  it('reads every preset', () => {
    expect(relativePresets.filter((term) => !readPeriod(term, 'date', { timeZone: 'UTC', now }).ok)).toEqual([]);
  });

  it('gives both periods of an ambiguous date', () => {
    expect(readPeriod('03/04/2024', 'date', { timeZone: 'UTC', now })).toMatchObject({
      readings: [{ start: '2024-04-03' }, { start: '2024-03-04' }],
    });
  });
});

describe('isTimeZone', () => {
  it('takes IANA names only', () => {
    const names = ['UTC', 'europe/berlin', 'Mars/Olympus', '+02:00', 'local', ''];
    expect(names.filter(isTimeZone)).toEqual(['UTC', 'europe/berlin']);
  });
});
