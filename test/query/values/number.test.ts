import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readNumber } from '../../../src/query/values/number.js';
import { runs } from '../../properties/runs.js';

describe('readNumber', () => {
  it.each([
    ['1,234.50', '1234.5'],
    ['1.234,50', '1234.5'],
    ['1\u202f234,5', '1234.5'],
    ["1'234'567", '1234567'],
    ['1.234.567', '1234567'],
    ['12,34,567.8', '1234567.8'],
    ['0,123', '0.123'],
    ['1234,567', '1234.567'],
    [' +007.10 ', '7.1'],
    ['−.5', '-0.5'],
    ['-0.0', '0'],
    ['-0', '0'],
    ['007', '7'],
    ['-120', '-120'],
    ['12\n', '12'],
    ['-$1,200.00', '-1200'],
    ['12,50 €', '12.5'],
    ['1.5E3', '1500'],
    ['12e-4', '0.0012'],
    ['١٢٣', '123'],
    ['१९', '19'],
    ['12345678901234567890.123456789', '12345678901234567890.123456789'],
    [1e-7, '0.0000001'],
    [Number.MAX_SAFE_INTEGER, '9007199254740991'],
  ])('reads %j as %s', (term, value) => {
    expect(readNumber(term, {})).toEqual({ ok: true, value });
  });

  it.each(['', '.', '-', '--1', '1,23,4', '1.2.3', '12 34', '1,234 567', '0x10', '2²', 'NaN', '1e1001', Infinity])(
    'refuses %j',
    (term) => {
      expect(readNumber(term, {}).ok).toBe(false);
    },
  );

  it('offers both readings of 1,234 unless a locale settles it', () => {
    expect(readNumber('1,234', {})).toMatchObject({
      readings: ['1234', '1.234'],
      message: expect.stringContaining('1234 or 1.234'),
    });
    expect(readNumber('1,234', { locale: 'en-US' })).toEqual({ ok: true, value: '1234' });
    expect(readNumber('1,234', { locale: 'de' })).toEqual({ ok: true, value: '1.234' });
  });

  it('doubts a decimal point only where a person typed it', () => {
    expect(readNumber('1.234', { locale: 'de' })).toEqual({ ok: true, value: '1.234' });
    expect(readNumber('1.234', { locale: 'de', typed: true })).toEqual({ ok: true, value: '1234' });
    expect(readNumber('1.234', { typed: true })).toMatchObject({ readings: ['1.234', '1234'] });
  });

  it('asks for a string in place of a JSON integer that may have been rounded', () => {
    expect(readNumber(2 ** 53, {})).toMatchObject({ message: expect.stringContaining('Send it as a string') });
  });

  it('reads whatever a locale writes', () => {
    const locale = fc.constantFrom('en-US', 'de-DE', 'fr-FR', 'de-CH', 'en-IN', 'sv-SE', 'ar-EG', 'pt-BR');
    const property = fc.property(fc.integer(), locale, (thousandths, locale) => {
      const term = (thousandths / 1000).toLocaleString(locale);
      expect(readNumber(term, { locale, typed: true })).toEqual({ ok: true, value: String(thousandths / 1000) });
    });
    fc.assert(property, runs(500));
  });
});
