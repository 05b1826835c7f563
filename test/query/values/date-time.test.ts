import { describe, expect, it } from 'vitest';
import { readDateTime } from '../../../src/query/values/date-time.js';

const lastOfMarch = { year: 2024, month: 3, day: 31, hour: 0, minute: 0, second: 0, fraction: '', precision: 'day' };

describe('readDateTime', () => {
  it.each([
    '2024-03-31',
    '2024/3/31',
    '20240331',
    '31/03/2024',
    '3/31/2024',
    '31.3.2024',
    '31. 3. 2024',
    '3/31/24',
    'Mar 31, 2024',
    'Sunday, the 31st of March 2024',
    '31-MAR-24',
    '2024年3月31日',
  ])('reads %s', (term) => {
    expect(readDateTime(term, {})).toEqual({ ok: true, value: lastOfMarch });
  });

  it.each(['de', 'fr', 'es', 'ru', 'pl', 'pt-BR', 'en-US', 'en-GB', 'nl'])('reads what %s writes', (locale) => {
    for (const dateStyle of ['short', 'medium', 'long'] as const) {
      const term = new Date('2024-03-04').toLocaleDateString(locale, { dateStyle, timeZone: 'UTC' });
      expect(readDateTime(term, { locale }), term).toEqual({ ok: true, value: { ...lastOfMarch, day: 4 } });
    }
  });

  it.each([
    ['2024', { month: 1, day: 1, precision: 'year' }],
    ['Q2 2024', { month: 4, day: 1, precision: 'quarter' }],
    ['03/2024', { day: 1, precision: 'month' }],
    ['march 2024', { day: 1, precision: 'month' }],
    ['Mar 31, 2024 at 2 PM', { hour: 14, precision: 'hour' }],
    ['2024-03-31T14', { hour: 14, precision: 'hour' }],
    ['31.03.2024, 14:05', { hour: 14, minute: 5, precision: 'minute' }],
    ['Sun, 31 Mar 2024 00:00:07 GMT', { second: 7, precision: 'second', offset: 0 }],
    ['2024-03-31 00:00:00.123456789-05:30', { fraction: '123456', precision: 'fraction', offset: -330 }],
  ])('keeps the precision and offset of %s', (term, parts) => {
    expect(readDateTime(term, {})).toEqual({ ok: true, value: { ...lastOfMarch, ...parts } });
  });

  it.each(['', '24', '0000', '2023-02-29', '1900-02-29', '2024-13', '13/13/2024', 'Mar 31', '2024-03 14:05', 'soon'])(
    'refuses %j',
    (term) => {
      expect(readDateTime(term, {}).ok).toBe(false);
    },
  );

  it('refuses a time or an offset that does not exist', () => {
    expect(readDateTime('2024-03-31 24:30', {}).ok).toBe(false);
    expect(readDateTime('2024-03-31 12:00+25:00', {}).ok).toBe(false);
  });

  it('offers both readings of a day and month that could be swapped', () => {
    expect(readDateTime('03/04/2024', {})).toMatchObject({
      message: expect.stringContaining('3 April 2024 or 4 March 2024'),
      readings: [{ month: 4 }, { month: 3 }],
    });
    expect(readDateTime('04/04/2024', {}).ok).toBe(true);
  });

  it('lets no locale change an ISO date', () => {
    expect(readDateTime('2024-03-04', { locale: 'de', typed: true })).toMatchObject({ value: { month: 3, day: 4 } });
  });
});
