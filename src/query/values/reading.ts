import type { Problem } from '../../schema/errors.js';
import { plainText } from '../same-text.js';
import { t, type valueMessages } from './messages.js';

/** Why a term cannot be read, and the terms that may have been meant. */
export interface Refusal extends Pick<Problem, 'message' | 'corrections'> {
  readonly ok: false;
}

/** What a term means, or why it cannot be read. `readings` is set where it could mean several things. */
export type Reading<T> = { ok: true; value: T } | (Refusal & { readings?: readonly T[] });

export interface Spelling {
  /** Settles a term that has two readings, such as `03/04/2024` or `1,234`. */
  locale?: string;
  /** The term came from a form box or a spreadsheet, where `1.234` may mean a thousand and more. */
  typed?: boolean;
}

export function understood<T>(value: T): Reading<T> {
  return { ok: true, value };
}

const longestQuote = 60;

/** A refusal whose message quotes the term, cut short if it is long. */
export function unreadable(
  term: string | number,
  key: keyof typeof valueMessages,
  values: Readonly<Record<string, string | number>> = {},
): Refusal {
  const text = String(term).trim();
  const quoted = `"${text.length > longestQuote ? `${text.slice(0, longestQuote)}…` : text}"`;
  return { ok: false, message: t(key, { term: quoted, ...values }) };
}

/** The reading with its value converted. A refusal keeps its message and corrections. */
export function mapReading<T, U>(reading: Reading<T>, convert: (value: T) => U): Reading<U> {
  if (reading.ok) return understood(convert(reading.value));
  const { readings, ...refusal } = reading;
  return readings ? { ...refusal, readings: readings.map(convert) } : refusal;
}

// Arabic-Indic, Persian, Devanagari, Bengali and Thai digits. Each run starts at 0x…0 or 0x…6.
const foreignDigits = /[٠-٩۰-۹०-९০-৯๐-๙]/g;

function asciiDigit(digit: string): string {
  const code = digit.charCodeAt(0);
  return String((code - (code >= 0x966 && code <= 0x9ef ? 6 : 0)) % 16);
}

/** A term in lower case with plain spaces, dashes and digits, whatever keyboard or document it came from. */
export function tidy(term: string): string {
  return plainText(term).replace(foreignDigits, asciiDigit).replace(/\s+/g, ' ').trim().toLowerCase();
}
