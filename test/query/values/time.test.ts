import { describe, expect, it } from 'vitest';
import { readTime } from '../../../src/query/values/time.js';

describe('readTime', () => {
  it.each([
    ['14:05', '14:05:00', '14:06:00'],
    ['14h05', '14:05:00', '14:06:00'],
    ['2pm', '14:00:00', '15:00:00'],
    ['12:30 a.m.', '00:30:00', '00:31:00'],
    ['noon', '12:00:00', '12:01:00'],
    ['23:59:59', '23:59:59', '24:00:00'],
    ['0:00:01.25', '00:00:01.250000', '00:00:01.260000'],
  ])('reads %s as a period', (term, start, end) => {
    expect(readTime(term)).toEqual({ ok: true, value: { start, end } });
  });

  it.each(['', '25:00', '13pm', '12:60', '1:2'])('refuses %j', (term) => {
    expect(readTime(term).ok).toBe(false);
  });
});
