// What an operator and its terms ask of one value of a given type.

import type { Choice, Source } from '../registry/field.js';
import type { ColumnType } from '../schema/column-type.js';
import type { OperatorName, Scalar } from '../schema/condition.js';
import type { Bound, Check, ValueTest } from './search.js';
import { type Extent, readTerm, readText, type TermContext } from './terms.js';
import { splitWholeNumbers } from './values/number.js';
import type { Reading, Refusal } from './values/reading.js';

export interface CheckContext extends TermContext {
  /** For full text. */
  readonly language: string;
}

/** What went wrong with which of the terms. */
export interface TermError extends Omit<Refusal, 'ok'> {
  readonly index: number;
}

const places = { contains: 'anywhere', starts_with: 'start', ends_with: 'end' } as const;
const dayLength = 86_400_000;

/** Whether the operator reads its value as text, whatever the value's type. */
export function readsText(operator: OperatorName): boolean {
  return operator in places || operator === 'matches' || operator === 'search' || operator === 'similar';
}

export function comparesOrder(operator: OperatorName): boolean {
  return ['gt', 'gte', 'lt', 'lte', 'between'].includes(operator);
}

/** The tests, any of which makes a positive operator true of a value. */
export function testsFor(
  type: ColumnType,
  operator: OperatorName,
  terms: readonly Scalar[],
  choices: readonly Choice[] | undefined,
  context: CheckContext,
): ValueTest[] | TermError {
  if (operator === 'exists') return [{ kind: 'present' }];
  if (operator === 'not_blank') return [{ kind: 'filled' }];
  const inside = type.element ?? (operator === 'contains' || comparesOrder(operator) ? type.bounds : undefined);
  if (inside) {
    const tests = testsFor(inside, operator === 'contains' ? 'eq' : operator, terms, choices, context);
    return Array.isArray(tests) ? tests.map((test) => ({ kind: 'element', test })) : tests;
  }
  if (readsText(operator)) {
    const texts = readAll(terms, (term) => [readText(term)]);
    return Array.isArray(texts) ? texts.map((text) => textTest(operator, text, context)) : texts;
  }
  const isListOfIntegers = operator === 'in' && type.kind === 'integer' && !choices;
  const extents = readAll(terms, (term) =>
    (isListOfIntegers && typeof term === 'string' ? splitWholeNumbers(term) : [term]).map((each) =>
      readTerm(each, type, choices, context),
    ),
  );
  return Array.isArray(extents) ? extentTests(type, operator, extents) : extents;
}

export function checksOn(source: Source, tests: ValueTest[] | TermError): Check[] | TermError {
  return Array.isArray(tests) ? tests.map((test) => ({ source, test })) : tests;
}

export function withType(source: Source, type: ColumnType): Source {
  const { holder } = source.attribute.type;
  return { ...source, attribute: { ...source.attribute, type: holder ? { ...type, holder } : type } };
}

/** The values of all the terms, or the first that cannot be read. One term may hold several. */
export function readAll<T>(terms: readonly Scalar[], read: (term: Scalar) => Reading<T>[]): T[] | TermError {
  const values: T[] = [];
  for (const [index, term] of terms.entries()) {
    for (const reading of read(term)) {
      if (reading.ok) values.push(reading.value);
      else return { index, message: reading.message, ...(reading.corrections && { corrections: reading.corrections }) };
    }
  }
  return values;
}

function textTest(operator: OperatorName, text: string, { language }: CheckContext): ValueTest {
  if (operator === 'matches') return { kind: 'pattern', pattern: text };
  if (operator === 'search') return { kind: 'words', text, language };
  if (operator === 'similar') return { kind: 'similar', text };
  return { kind: 'text', place: places[operator as keyof typeof places], text };
}

function extentTests(type: ColumnType, operator: OperatorName, extents: readonly Extent[]): ValueTest[] {
  const from = ({ start }: Extent): Bound => ({ value: start, inclusive: true });
  const through = ({ start, end }: Extent): Bound => ({ value: end ?? start, inclusive: end === undefined });
  const [first = { start: '' }, second = first] = extents;
  switch (operator) {
    case 'gt':
      return [{ kind: 'range', from: { value: first.end ?? first.start, inclusive: first.end !== undefined } }];
    case 'gte':
      return [{ kind: 'range', from: from(first) }];
    case 'lt':
      return [{ kind: 'range', to: { value: first.start, inclusive: false } }];
    case 'lte':
      return [{ kind: 'range', to: through(first) }];
    case 'between': {
      const spansMidnight = type.kind === 'time' && first.start >= through(second).value;
      if (!spansMidnight) return [{ kind: 'range', from: from(first), to: through(second) }];
      return [
        { kind: 'range', from: from(first) },
        { kind: 'range', to: through(second) },
      ];
    }
    default: {
      const isOneValue = ({ start, end }: Extent): boolean =>
        end === undefined || (type.kind === 'date' && Date.parse(end) - Date.parse(start) === dayLength);
      const values = [...new Set(extents.filter(isOneValue).map(({ start }) => start))];
      const periods = extents.filter((extent) => !isOneValue(extent));
      const ranges = periods.map((period): ValueTest => ({ kind: 'range', from: from(period), to: through(period) }));
      return values.length > 0 || ranges.length === 0 ? [{ kind: 'oneOf', values }, ...ranges] : ranges;
    }
  }
}
