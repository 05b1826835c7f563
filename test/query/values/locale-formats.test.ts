import { describe, expect, it } from 'vitest';
import { settledTerm } from '../../../src/query/form-terms.js';
import { type TypeKind, typeOf } from '../../../src/schema/column-type.js';
import { formatsFor } from '../../../src/web/page/render/formats.js';

const languages =
  'af am ar ar-EG az be bg bn bs ca cs cy da de de-AT de-CH el en en-AU en-CA en-GB en-IN en-ZA es es-MX es-US et eu fa ' +
  'fi fil fr fr-CA fr-CH ga gl gu he hi hr hu hy id is it ja ka kk km kn ko ky lo lt lv mk ml mn mr ms mt my nb ne nl ' +
  'pa pl pt pt-PT ro ru si sk sl sq sr sr-Latn sv sw ta te th tr uk ur uz vi yo zh zh-HK zh-TW zu';

describe('what the page writes', () => {
  it.each(languages.split(' '))('in %s is read back', (locale) => {
    const formats = formatsFor(locale, 'UTC');
    const months = Array.from({ length: 12 }, (_, index) => `1996-${String(index + 1).padStart(2, '0')}`);
    const written: [TypeKind, string, string][] = [
      ...months.map((month) => ['date', formats.date(`${month}-07`), `${month}-07`] as [TypeKind, string, string]),
      ...months.map((month) => ['date', formats.month(`${month}-01`), month] as [TypeKind, string, string]),
      ...['00:05', '02:05', '09:30', '12:00', '13:45', '19:10', '23:59'].map(
        (time) =>
          ['timestamp', formats.timestamp(`1996-07-12T${time}:00`), `1996-07-12 ${time}`] as [TypeKind, string, string],
      ),
      ...['1000', '-12345', '1.234', '1234567.5'].map(
        (number) => ['decimal', formats.number(number), number] as [TypeKind, string, string],
      ),
    ];
    const read = ([kind, text]: [TypeKind, string, string]) => settledTerm(text, typeOf(kind), { locale, typed: true });
    expect(written.map((each) => [each[1], read(each)])).toEqual(
      written.map(([, text, value]) => [text, { ok: true, value }]),
    );
  });
});

describe('a locale', () => {
  it.each([
    ['de', 'date', '12.07.1996', '1996-07-12'],
    ['de', 'date', '12. März 1996', '1996-03-12'],
    ['de', 'timestamp', '12. Juli 1996 um 14:05', '1996-07-12 14:05'],
    ['fr', 'date', 'vendredi 12 juillet 1996', '1996-07-12'],
    ['es', 'date', '12 de julio de 1996', '1996-07-12'],
    ['ky', 'date', '1996-07-12', '1996-07-12'],
    ['en-US', 'date', 'last 7 days', 'last 7 days'],
    ['en-US', 'instant', '7/12/1996 2pm +02', '1996-07-12T14+02:00'],
    ['de', 'interval', '3 Tg., 2 Std. und 1 Min.', 'P3DT2H1M'],
    ['fr', 'interval', '1 an et 2 mois', 'P1Y2M'],
    ['es', 'interval', '2 días', 'P2D'],
    ['de', 'interval', '2 hours', '2 hours'],
  ] as const)('%s settles the %s %s', (locale, kind, term, value) => {
    expect(settledTerm(term, typeOf(kind), { locale, typed: true })).toEqual({ ok: true, value });
  });
});

describe('without a locale, a term with two readings', () => {
  it.each([
    ['date', '03/04/2024 14:05', ['2024-04-03 14:05', '3 April 2024'], ['2024-03-04 14:05', '4 March 2024']],
    ['decimal', '1,234', ['1234', '1234'], ['1.2340', '1.234']],
  ] as const)('as a %s offers both as corrections', (kind, term, ...corrections) => {
    expect(settledTerm(term, typeOf(kind), { typed: true })).toMatchObject({
      ok: false,
      corrections: corrections.map(([value, label]) => ({ value, label })),
    });
  });
});
