// What each positive operator says of one stored value. Written from docs/meaning.md, with nothing taken from src/.

import type { Scalar } from '../../src/schema/condition.js';
import { type Kind, states, type Value } from './world.js';

const sign = <T>(a: T, b: T): number => (a < b ? -1 : a > b ? 1 : 0);

/** Upper case joins ß with ss, ı with i and ς with σ. Compatibility forms join widths and spaces. */
function folded(text: unknown): string {
  const visible = String(text).replaceAll('\u200b', '').replaceAll('’', "'");
  return visible.normalize('NFKC').replaceAll('İ', 'I').toUpperCase();
}

function exact(number: unknown): bigint {
  const [whole, fraction = ''] = String(number).split('.');
  return BigInt(whole + fraction.padEnd(20, '0'));
}

function minutes(interval: unknown): number {
  const [amount, unit] = String(interval).split(' ');
  return Number(amount) * { minutes: 1, hours: 60, days: 1440 }[unit!]!;
}

const wallClocks = new Map<string, string>();

function wallClock(instant: string, timeZone: string): string {
  const key = `${instant} ${timeZone}`;
  if (!wallClocks.has(key)) {
    // Swedish writes dates and times in the order of ISO 8601.
    const seconds = new Date(`${instant.slice(0, 19)}Z`).toLocaleString('sv', { timeZone });
    wallClocks.set(key, seconds + instant.slice(19));
  }
  return wallClocks.get(key)!;
}

export function isNumeric(kind: Kind): boolean {
  return ['integer', 'bigint', 'decimal', 'float'].includes(kind);
}

/** Orders two stored values. Text is ordered by code point, which tells equality but is not the database's order. */
export function order(kind: Kind, a: unknown, b: unknown): number {
  if (isNumeric(kind)) return sign(exact(a), exact(b));
  if (kind === 'interval') return sign(minutes(a), minutes(b));
  if (kind === 'enum') return sign(states.indexOf(String(a).toLowerCase()), states.indexOf(String(b).toLowerCase()));
  return sign(folded(a), folded(b));
}

/** Whether a value lies before, in or after a term. A date is in a period if it is written starting with the term. */
function locate(kind: Kind, value: Value, term: Scalar, timeZone: string): number {
  if (!['date', 'time', 'timestamp', 'instant'].includes(kind)) return order(kind, value, term);
  const written = kind === 'instant' ? wallClock(String(value), timeZone) : String(value);
  return sign(written.slice(0, String(term).length), String(term));
}

export const accepts: Readonly<Record<string, (place: number) => boolean>> = {
  eq: (place) => place === 0,
  gt: (place) => place > 0,
  gte: (place) => place >= 0,
  lt: (place) => place < 0,
  lte: (place) => place <= 0,
};

export function holds(kind: Kind, value: Value, op: string, terms: readonly Scalar[], timeZone: string): boolean {
  if (value === null) return false;
  if (op === 'exists') return true;
  const [term, upper] = terms as [Scalar, Scalar];
  const each = (part: string, one: Scalar): boolean => holds(kind, value, part, [one], timeZone);
  if (op === 'in') return terms.some((one) => each('eq', one));
  if (Array.isArray(value)) {
    if (op === 'not_blank') return value.length > 0;
    const elementKind = kind === 'json' ? kind : 'text';
    return value.some((element) => holds(elementKind, element, op === 'contains' ? 'eq' : op, terms, timeZone));
  }
  if (op === 'between') {
    const spansMidnight = kind === 'time' && locate(kind, String(term), upper, timeZone) > 0;
    return spansMidnight ? each('gte', term) || each('lte', upper) : each('gte', term) && each('lte', upper);
  }
  if (kind === 'json') return holdsInJson(value, op, terms, timeZone);

  if (op === 'not_blank') return String(value).trim() !== '';
  if (op === 'contains') return folded(value).includes(folded(term));
  if (op === 'starts_with') return folded(value).startsWith(folded(term));
  if (op === 'ends_with') return folded(value).endsWith(folded(term));
  return accepts[op]!(locate(kind, value, term, timeZone));
}

function holdsInJson(value: Value, op: string, terms: readonly Scalar[], timeZone: string): boolean {
  if (typeof value === 'object') return op === 'not_blank' && Object.keys(value!).length > 0;
  const isNumberText = typeof value === 'string' && /^(0|[1-9]\d*)(\.\d+)?$/.test(value);
  if (isNumberText && op in accepts && holdsInJson(Number(value), op, terms, timeZone)) return true;
  const kind = typeof value === 'number' ? 'decimal' : typeof value === 'boolean' ? 'boolean' : 'text';
  const ordering = op !== 'eq' && op in accepts;
  if ((ordering && kind !== 'decimal') || (op === 'contains' && kind === 'boolean')) return false;
  if (kind === 'decimal' && op in accepts && !/^-?[\d.]+$/.test(String(terms[0]))) return false;
  return holds(kind, value, op, terms, timeZone);
}
