import type { Choice } from '../registry/field.js';
import type { ColumnType } from '../schema/column-type.js';
import type { Scalar } from '../schema/condition.js';
import { quoted } from './schemas.js';
import { readBoolean } from './values/boolean.js';
import { readInterval } from './values/interval.js';
import { readNumber } from './values/number.js';
import { readPeriod } from './values/period.js';
import type { Reading, Spelling } from './values/reading.js';
import { readTime } from './values/time.js';
import { readUuid } from './values/uuid.js';

export interface TermContext extends Spelling {
  readonly timeZone: string;
  readonly now: Date;
}

/** What a term stands for: one value, or with `end` every value from `start` up to but not including it. */
export interface Extent {
  readonly start: string;
  readonly end?: string;
}

const choicesShown = 12;

export function readTerm(
  term: Scalar,
  type: ColumnType,
  choices: readonly Choice[] | undefined,
  context: TermContext,
): Reading<Extent> {
  if (choices) return point(readChoice(String(term), choices));
  const plain = typeof term === 'boolean' ? String(term) : term;
  switch (type.kind) {
    case 'integer':
    case 'decimal':
    case 'float':
      return point(readNumber(plain, context));
    case 'boolean':
      return point(readBoolean(term));
    case 'date':
    case 'timestamp':
    case 'instant':
      return readPeriod(plain, type.kind, context);
    case 'time':
      return readTime(String(term));
    case 'interval':
      return point(readInterval(String(term)));
    case 'uuid':
      return point(readUuid(String(term)));
    default:
      return point(readText(term));
  }
}

export function readText(term: Scalar): Reading<string> {
  return typeof term === 'number' ? readNumber(term, {}) : { ok: true, value: String(term).normalize('NFC') };
}

/** Why no database could be sent this text, if so. */
export function textError(text: string): string | undefined {
  if (text.includes('\0')) return 'A term cannot hold a NUL character.';
  return /\p{Surrogate}/u.test(text) ? 'A term holds half of a Unicode character.' : undefined;
}

function readChoice(term: string, choices: readonly Choice[]): Reading<string> {
  const fold = (text: string): string => text.normalize('NFC').trim().toLowerCase();
  const choice =
    choices.find(({ value }) => value === term) ??
    choices.find(({ value }) => fold(value) === fold(term)) ??
    choices.find(({ label }) => fold(label) === fold(term));
  if (choice) return { ok: true, value: choice.value };
  const labels = choices.slice(0, choicesShown).map(({ label }) => label);
  const more = choices.length > choicesShown ? ', …' : '.';
  return { ok: false, message: `${quoted(term)} is not one of the choices: ${labels.join(', ')}${more}` };
}

function point(reading: Reading<string | boolean>): Reading<Extent> {
  return reading.ok ? { ok: true, value: { start: String(reading.value) } } : { ok: false, message: reading.message };
}
