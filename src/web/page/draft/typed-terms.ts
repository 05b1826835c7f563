// In a box, `1.234` may mean a thousand and more. In a Condition it never does.

import { readNumber } from '../../../query/values/number.js';
import { type Reading, understood } from '../../../query/values/reading.js';
import type { Field, Link } from '../../../registry/field.js';
import type { Filter } from '../../../registry/model.js';
import { isNumeric } from '../../../schema/column-type.js';
import type { Scalar } from '../../../schema/condition.js';

type Subject = Field | Link | Filter | undefined;

/** Whether its terms are read as numbers, and not as text or as the label of a choice. */
export function takesNumbers(subject: Subject, operator = 'eq'): boolean {
  const typed = subject?.kind === 'exact' ? subject.field : subject;
  if (!typed || !('type' in typed) || typed.choices) return false;
  const { type } = typed;
  return type.element ? isNumeric(type.element) : isNumeric(type) && !operator.endsWith('contains');
}

export function readTypedNumber(term: string, locale: string | undefined): Reading<Scalar> {
  const reading = readNumber(term, { locale, typed: true });
  if (!reading.ok) return reading;
  const number = Number(reading.value);
  return understood(String(number) === reading.value && Math.abs(number) < 2 ** 53 ? number : reading.value);
}

/** A Condition's number, spelt so that it means the same in a box. */
export function asTypedNumber(term: string, locale: string | undefined): string {
  const [meant, typed] = [readNumber(term, { locale }), readNumber(term, { locale, typed: true })];
  return meant.ok && !(typed.ok && typed.value === meant.value) ? `${term}0` : term;
}
