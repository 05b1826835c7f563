// In a box, `1.234` may mean a thousand and more. In a Condition it never does.

import { readNumber } from '../../../query/values/number.js';
import type { Field, Link } from '../../../registry/field.js';
import type { Filter } from '../../../registry/model.js';
import { type ColumnType, isNumeric, typeOf } from '../../../schema/column-type.js';
import type { Scalar } from '../../../schema/condition.js';

/** What a part of a draft compares. `count` is the number of related rows. */
export type Subject = Field | Link | Filter | 'count' | undefined;

/** The field whose values the subject's terms are, if there is one. */
export function fieldOf(subject: Subject): Field | undefined {
  if (typeof subject !== 'object') return undefined;
  return subject.kind === 'exact' ? subject.field : subject.kind === 'field' ? subject : undefined;
}

/** The type that its terms are read as. `undefined` where they are text, or the labels of choices. */
export function termTypeOf(subject: Subject, operator = 'eq'): ColumnType | undefined {
  if (subject === 'count') return typeOf('integer');
  const typed = subject?.kind === 'prepared' ? subject : fieldOf(subject);
  if (!typed || typed.choices) return undefined;
  const { type } = typed;
  if (type.bounds) return operator.endsWith('contains') ? type.bounds : undefined;
  return type.element ?? (/contains$|_with$|^matches$/.test(operator) ? undefined : type);
}

export function takesNumbers(subject: Subject, operator?: string): boolean {
  const type = termTypeOf(subject, operator);
  return type !== undefined && isNumeric(type);
}

/** A settled term as a JSON number where that holds every digit. What is no number stays, for the query's check to refuse. */
export function numberFromBox(term: string): Scalar {
  const reading = readNumber(term, { typed: true });
  if (!reading.ok) return term;
  const number = Number(reading.value);
  return String(number) === reading.value && Math.abs(number) < 2 ** 53 ? number : reading.value;
}
