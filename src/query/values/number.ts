import { perLocale } from './locale.js';
import { type Reading, type Spelling, tidy, understood, unreadable } from './reading.js';

const largestExponent = 1000;
const plainInteger = /^-?[1-9]\d*$/;
const shape = /^([+-]?)(?:\p{Sc} ?)?([+-]?)([\d.,][\d.,' ]*?)(?:e([+-]?\d+))?(?: ?\p{Sc})?$/u;
// Thousands, or the lakhs and crores of India, with one kind of separator throughout.
const grouped = /^[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*$|^[1-9]\d?(?:,\d{2})+,\d{3}$/;

type DecimalMark = '.' | ',';

/** Reads a number into plain decimal digits, exactly: no exponent, no needless zeros, no rounding. */
export function readNumber(term: string | number, spelling: Spelling = {}): Reading<string> {
  if (typeof term === 'number') return readJsonNumber(term);
  // A pasted list of ids holds thousands of these.
  if (plainInteger.test(term)) return understood(term);
  const text = tidy(term).replaceAll('٫', '.').replaceAll('٬', "'");
  const [, before = '', after = '', body, exponent = '0'] = shape.exec(text) ?? [];
  if (body === undefined || (before && after)) return notANumber(term);
  if (Math.abs(Number(exponent)) > largestExponent) {
    return unreadable(term, 'value.exponentTooLarge', { most: String(largestExponent) });
  }

  const readWith = (mark: DecimalMark): string | undefined => {
    const digits = splitAt(mark, body);
    return digits && plainDecimal(before + after === '-', digits.whole, digits.fraction, Number(exponent));
  };
  const [withPoint, withComma] = [readWith('.'), readWith(',')];
  if (withPoint === undefined) return withComma === undefined ? notANumber(term) : understood(withComma);
  if (withComma === undefined || withComma === withPoint) return understood(withPoint);
  if (!spelling.typed && body.includes('.')) return understood(withPoint);
  if (spelling.locale) return understood(decimalMarkOf(spelling.locale) === ',' ? withComma : withPoint);

  const [whole, fractional] = body.includes(',') ? [withPoint, withComma] : [withComma, withPoint];
  const [first, second] = [whole, fractional].map(unmistakable) as [string, string];
  const spellings = { firstSpelling: body.replace(/[.,]/, ''), secondSpelling: `${body.replace(',', '.')}0` };
  return {
    ...unreadable(term, 'value.ambiguousNumber', { first: whole, second: fractional, ...spellings }),
    readings: [withPoint, withComma],
    corrections: [
      { value: first, label: whole },
      { value: second, label: fractional },
    ],
  };
}

/** A plain decimal, spelt so that no reader takes its point for a thousands separator: 1.234 becomes 1.2340. */
export function unmistakable(decimal: string): string {
  return /^-?[1-9]\d{0,2}\.\d{3}$/.test(decimal) ? `${decimal}0` : decimal;
}

/** The whole numbers of a list such as `1,12` or `7, 8; 9`. Commas that could be thousands separate nothing. */
export function splitWholeNumbers(term: string): string[] {
  const text = tidy(term);
  const isList = /^-?\d+( ?[,;] ?-?\d+)*[,;]?$/.test(text) && !grouped.test(text.replace(/^-/, ''));
  return isList ? (text.match(/-?\d+/g) ?? []) : [term];
}

function readJsonNumber(term: number): Reading<string> {
  if (!Number.isFinite(term)) return notANumber(term);
  if (Number.isInteger(term) && !Number.isSafeInteger(term)) {
    return unreadable(term, 'value.roundedInJson');
  }
  return readNumber(String(term));
}

function notANumber(term: string | number): Reading<string> {
  return unreadable(term, 'value.notANumber');
}

function splitAt(mark: DecimalMark, body: string): { whole: string; fraction: string } | undefined {
  const [whole = '', fraction = '', ...rest] = body.split(mark);
  if (rest.length > 0 || whole + fraction === '' || !/^\d*$/.test(fraction)) return undefined;
  return /^\d*$/.test(whole) || grouped.test(whole) ? { whole: whole.replace(/\D/g, ''), fraction } : undefined;
}

function plainDecimal(negative: boolean, whole: string, fraction: string, exponent: number): string {
  const point = whole.length + exponent;
  const digits = ('0'.repeat(Math.max(0, -point)) + whole + fraction).padEnd(point, '0');
  const left = digits.slice(0, Math.max(0, point)).replace(/^0+/, '') || '0';
  const right = digits.slice(Math.max(0, point)).replace(/(?<!0)0+$/, '');
  const magnitude = right ? `${left}.${right}` : left;
  return negative && magnitude !== '0' ? `-${magnitude}` : magnitude;
}

const decimalMarkOf = perLocale(
  (locale): DecimalMark => ((1.5).toLocaleString(locale, { numberingSystem: 'latn' }).includes(',') ? ',' : '.'),
);
