import type { Choice, Field, Source } from '../registry/field.js';
import { type ColumnType, isNumeric, typeOf } from '../schema/column-type.js';
import type { OperatorName, Scalar } from '../schema/condition.js';
import { familyOf } from './operators.js';
import type { Check, ValueTest } from './search.js';
import { type Extent, readTerm, readText, type TermContext } from './terms.js';
import type { Reading } from './values/reading.js';

export interface CheckContext extends TermContext {
  /** For full text. */
  readonly language: string;
}

/** What went wrong with which of the terms. */
export interface TermError {
  readonly index: number;
  readonly message: string;
}

const places = { contains: 'anywhere', starts_with: 'start', ends_with: 'end' } as const;
const textType = typeOf('text');

/** The checks, any of which makes a positive operator true of the field. */
export function checksFor(
  field: Field,
  operator: OperatorName,
  terms: readonly Scalar[],
  context: CheckContext,
): Check[] | TermError {
  const checks: Check[] = [];
  for (const source of field.sources) {
    const { type, jsonPath } = source.attribute;
    if (jsonPath) {
      const found = jsonChecks(source, operator, terms, field.choices, context);
      if (!Array.isArray(found)) return found;
      checks.push(...found);
      continue;
    }
    const asText = familyOf(field) === 'text' && type.kind !== 'text' && operator !== 'exists';
    const tests = testsFor(asText ? textType : type, operator, terms, field.choices, context);
    if (!Array.isArray(tests)) return tests;
    const subject = asText ? withType(source, { kind: 'other', native: type.native }) : source;
    for (const test of tests) checks.push({ source: subject, test });
  }
  return checks;
}

export function testsFor(
  type: ColumnType,
  operator: OperatorName,
  terms: readonly Scalar[],
  choices: readonly Choice[] | undefined,
  context: CheckContext,
): ValueTest[] | TermError {
  if (operator === 'exists') return [{ kind: 'present' }];
  if (operator === 'not_blank') return [{ kind: 'filled' }];
  if (type.element) {
    const tests = testsFor(type.element, 'eq', terms, choices, context);
    return Array.isArray(tests) ? tests.map((test) => ({ kind: 'element', test })) : tests;
  }
  if (operator in places || operator === 'matches' || operator === 'search' || operator === 'similar') {
    const text = readText(terms[0] ?? '');
    return text.ok ? [textTest(operator, text.value, context)] : { index: 0, message: text.message };
  }
  const extents = readAll(terms, (term) => readTerm(term, type, choices, context));
  return Array.isArray(extents) ? extentTests(type, operator, extents) : extents;
}

function textTest(operator: OperatorName, text: string, { language }: CheckContext): ValueTest {
  if (operator === 'matches') return { kind: 'pattern', pattern: text };
  if (operator === 'search') return { kind: 'words', text, language };
  if (operator === 'similar') return { kind: 'similar', text };
  return { kind: 'text', place: places[operator as keyof typeof places], text };
}

function extentTests(type: ColumnType, operator: OperatorName, extents: readonly Extent[]): ValueTest[] {
  const from = ({ start }: Extent) => ({ value: start, inclusive: true });
  const through = ({ start, end }: Extent) => ({ value: end ?? start, inclusive: end === undefined });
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
    case 'between':
      return [{ kind: 'range', from: from(first), to: through(second) }];
    default: {
      const isOneValue = ({ start, end }: Extent): boolean =>
        end === undefined || (type.kind === 'date' && Date.parse(end) - Date.parse(start) === 86_400_000);
      const values = [...new Set(extents.filter(isOneValue).map(({ start }) => start))];
      const periods = extents.filter((extent) => !isOneValue(extent));
      const ranges = periods.map((period): ValueTest => ({ kind: 'range', from: from(period), to: through(period) }));
      return values.length > 0 || ranges.length === 0 ? [{ kind: 'oneOf', values }, ...ranges] : ranges;
    }
  }
}

/** The stored value's own type decides, so the terms are read as every type that they can be. */
function jsonChecks(
  source: Source,
  operator: OperatorName,
  terms: readonly Scalar[],
  choices: readonly Choice[] | undefined,
  context: CheckContext,
): Check[] | TermError {
  const as = (type: ColumnType, given = terms): Check[] | TermError => {
    const tests = testsFor(type, operator, given, choices, context);
    return Array.isArray(tests) ? tests.map((test) => ({ source: withType(source, type), test })) : tests;
  };
  const readable = (type: ColumnType): Check[] => {
    const fitting = terms.filter(
      // A bare number is meant as one, though 1 could be read as true and 2024 as a year.
      (term) => readTerm(term, type, undefined, context).ok && (isNumeric(type) || !/^\s*\d+\s*$/.test(String(term))),
    );
    const checks = fitting.length > 0 ? as(type, fitting) : [];
    return Array.isArray(checks) ? checks : [];
  };
  const together = (first: Check[] | TermError, ...more: (Check[] | TermError)[]): Check[] | TermError =>
    Array.isArray(first) ? [...first, ...more.filter((checks) => Array.isArray(checks)).flat()] : first;
  const list: ColumnType = { kind: 'array', native: '', element: textType };

  switch (operator) {
    case 'exists':
    case 'not_blank':
      return as(source.attribute.type);
    case 'eq':
    case 'in':
      return together(as(textType), ...(['decimal', 'boolean', 'date'] as const).map((kind) => readable(typeOf(kind))));
    case 'all_of':
      return together(as(textType), readable(typeOf('decimal')), readable(typeOf('boolean')), as(list));
    case 'contains':
      return together(as(textType), as(typeOf('decimal')), as(list));
    case 'gt':
    case 'gte':
    case 'lt':
    case 'lte':
    case 'between': {
      // JSON has no dates, so they are stored as ISO text.
      const readings = [as(typeOf('decimal')), as(typeOf('date'))];
      const valid = readings.filter((checks) => Array.isArray(checks));
      return valid.length > 0 ? valid.flat() : (readings[0] as TermError);
    }
    default:
      return as(textType);
  }
}

/** Whether a condition may compare values of these types with each other. */
export function comparable(a: ColumnType, b: ColumnType): boolean {
  const group = (type: ColumnType): string => {
    if (isNumeric(type)) return 'number';
    if (['date', 'timestamp', 'instant'].includes(type.kind)) return 'date';
    return ['text', 'enum', 'other', 'json'].includes(type.kind) ? 'text' : type.kind;
  };
  return group(a) === group(b) && !['array', 'binary', 'tsvector'].includes(a.kind);
}

export function withType(source: Source, type: ColumnType): Source {
  return { ...source, attribute: { ...source.attribute, type } };
}

function readAll<T>(terms: readonly Scalar[], read: (term: Scalar) => Reading<T>): T[] | TermError {
  const values: T[] = [];
  for (const [index, term] of terms.entries()) {
    const reading = read(term);
    if (!reading.ok) return { index, message: reading.message };
    values.push(reading.value);
  }
  return values;
}
