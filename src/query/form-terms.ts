// From what people type into a form's boxes to the terms of a condition.

import type { Field, Link } from '../registry/field.js';
import { type ColumnType, isDated, isNumeric, isTextual } from '../schema/column-type.js';
import type { OperatorName } from '../schema/condition.js';
import { withoutInvisibles } from './same-text.js';
import { isoSpelling, readDateTime } from './values/date-time.js';
import { readInterval } from './values/interval.js';
import { readNumber, splitWholeNumbers } from './values/number.js';
import { readPeriod } from './values/period.js';
import { mapReading, type Reading, type Spelling, understood } from './values/reading.js';

const asList: Partial<Record<OperatorName, OperatorName>> = { eq: 'in', ne: 'not_in', in: 'in', not_in: 'not_in' };

/**
 * Drops the white space around each term, and splits a list of whole numbers such as `1,12`. A text that is compared
 * whole is also kept as it was typed, since the stored text may have that space: `eq` then becomes `in`.
 */
export function formTerms(
  op: OperatorName,
  field: Field | Link | undefined,
  terms: readonly string[],
): { op: OperatorName; terms: string[] } {
  if (field?.kind !== 'field' || op === 'matches') return { op, terms: [...terms] };
  const { kind } = field.type.element ?? field.type;
  if (kind === 'integer' && !field.choices && ['in', 'not_in', 'all_of'].includes(op)) {
    return { op, terms: terms.flatMap(splitWholeNumbers).map(trimmed) };
  }
  const listed = asList[op];
  const isText = isTextual(field.type.element ?? field.type) && !field.choices;
  if (!listed || !isText || terms.every((term) => trimmed(term) === term)) return { op, terms: terms.map(trimmed) };
  return { op: listed, terms: [...new Set(terms.flatMap((term) => [trimmed(term), term]))] };
}

/**
 * The term in a spelling that needs no locale: `12.07.1996` in German is `1996-07-12`, and `März 2024` is `2024-03`.
 * A relative date such as `today` stays, as does a term of any type that no locale spells differently.
 */
export function settledTerm(term: string, type: ColumnType, spelling: Spelling): Reading<string> {
  const valueType = type.element ?? type.bounds ?? type;
  if (isNumeric(valueType)) return readNumber(term, spelling);
  if (valueType.kind === 'interval') return readInterval(term).ok ? understood(term) : readInterval(term, spelling);
  if (!isDated(valueType)) return understood(term);
  const date = readDateTime(term, spelling);
  const isRelative = !date.ok && readPeriod(term, 'date', { timeZone: 'UTC', now: new Date() }).ok;
  return isRelative ? understood(term) : mapReading(date, isoSpelling);
}

/** A term of white space alone stays, since nothing else could be meant by it. */
function trimmed(term: string): string {
  return withoutInvisibles(term).trim() === '' ? term : term.replaceAll(/^[\s\p{Cf}]+|[\s\p{Cf}]+$/gu, '');
}
