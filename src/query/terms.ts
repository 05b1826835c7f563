import type { Choice } from '../registry/field.js';
import type { ColumnType } from '../schema/column-type.js';
import type { Scalar } from '../schema/condition.js';
import { foldText } from './same-text.js';
import { asHardwareAddress, readAddress } from './values/address.js';
import { readBinary } from './values/binary.js';
import { readBoolean } from './values/boolean.js';
import { readInterval } from './values/interval.js';
import { t } from './values/messages.js';
import { readNumber } from './values/number.js';
import { readPeriod } from './values/period.js';
import { mapReading, type Reading, type Spelling, understood, unreadable } from './values/reading.js';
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

/** Reads a term as a value of the type, or as one of the choices where there are any. */
export function readTerm(
  term: Scalar,
  type: ColumnType,
  choices: readonly Choice[] | undefined,
  context: TermContext,
): Reading<Extent> {
  if (choices) return point(readChoice(String(term), choices));
  if (type.address === 'ip') return mapReading(readAddress(String(term)), ({ first }) => ({ start: first }));
  if (type.address === 'mac') return understood({ start: asHardwareAddress(String(term)) });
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
      return point(readInterval(String(term), context));
    case 'uuid':
      return point(readUuid(String(term)));
    case 'binary':
      return point(readBinary(String(term)));
    default:
      return point(readText(term));
  }
}

export function readText(term: Scalar): Reading<string> {
  return typeof term === 'number' ? readNumber(term, {}) : understood(String(term).normalize('NFC'));
}

/** Why no database could be sent this text, if so. */
export function textError(text: string): string | undefined {
  if (text.includes('\0')) return t('value.nul');
  return /\p{Surrogate}/u.test(text) ? t('value.halfCharacter') : undefined;
}

function readChoice(term: string, choices: readonly Choice[]): Reading<string> {
  const exact = choices.find(({ value }) => value === term);
  if (exact) return understood(exact.value);
  const wanted = foldText(term).trim();
  const isWanted = (text: string): boolean => foldText(text).trim() === wanted;
  const choice = choices.find(({ value }) => isWanted(value)) ?? choices.find(({ label }) => isWanted(label));
  if (choice) return understood(choice.value);

  const labels = choices.slice(0, choicesShown).map(({ label }) => label);
  const key = choices.length > choicesShown ? 'value.notAmongManyChoices' : 'value.notAChoice';
  const refusal = unreadable(term, key, { choices: labels.join(', ') });
  const corrections = choices.filter(({ label }) => wanted !== '' && foldText(label).includes(wanted));
  return corrections.length > 0 ? { ...refusal, corrections: corrections.slice(0, choicesShown) } : refusal;
}

function point(reading: Reading<string | boolean>): Reading<Extent> {
  return mapReading(reading, (value) => ({ start: String(value) }));
}
