/** What a term means, or why it cannot be read. `readings` is set where it could mean several things. */
export type Reading<T> = { ok: true; value: T } | { ok: false; message: string; readings?: readonly T[] };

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

/** A refusal that opens with the term: `complaint` continues the sentence, as in "is not a number." */
export function unreadable<T>(term: string | number, complaint: string, readings?: readonly T[]): Reading<T> {
  const text = String(term).trim();
  const message = `"${text.length > longestQuote ? `${text.slice(0, longestQuote)}…` : text}" ${complaint}`;
  return readings ? { ok: false, message, readings } : { ok: false, message };
}

// Arabic-Indic, Persian, Devanagari, Bengali, Thai and full-width digits. Each run starts at 0x…0 or 0x…6.
const foreignDigits = /[٠-٩۰-۹०-९০-৯๐-๙０-９]/g;

function asciiDigit(digit: string): string {
  const code = digit.charCodeAt(0);
  return String((code - (code >= 0x966 && code <= 0x9ef ? 6 : 0)) % 16);
}

/** A term in lower case with plain spaces, dashes and digits, whatever keyboard or document it came from. */
export function tidy(term: string): string {
  return term
    .normalize('NFC')
    .replace(/[\u200e\u200f\u061c]/g, '')
    .replace(foreignDigits, asciiDigit)
    .replace(/[\u2010-\u2013\u2212]/g, '-')
    .replace(/\s+/g, ' ')
    .trim()
    .toLowerCase();
}
