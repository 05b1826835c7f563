import { describe, expect, it } from 'vitest';
import { readInterval } from '../../../src/query/values/interval.js';

describe('readInterval', () => {
  it.each([
    ['2 hours 30 min', 'PT2H30M'],
    ['1h30m', 'PT1H30M'],
    ['1:30:00', 'PT1H30M'],
    ['1 week, 2 days and 1.5 hours', 'P9DT1H30M'],
    ['1.5 months', 'P1M15D'],
    ['1 year 2 mons -3 days +04:05:06.7', 'P1Y2M-3DT4H5M6.7S'],
    ['-0:00:00.5', 'PT-0.5S'],
    ['250 ms', 'PT0.25S'],
    ['P1Y2M3DT4H5M6S', 'P1Y2M3DT4H5M6S'],
    ['-P1DT1H', 'P-1DT-1H'],
    ['0', 'PT0S'],
  ])('reads %s as %s', (term, value) => {
    expect(readInterval(term)).toEqual({ ok: true, value });
  });

  it.each(['', '90', 'P', '3 fortnights', '1:75', '1,000 days', '2 hours or so', '9999999999 years'])(
    'refuses %j',
    (term) => {
      expect(readInterval(term).ok).toBe(false);
    },
  );
});
