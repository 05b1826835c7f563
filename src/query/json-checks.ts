// In JSON the stored value's own type decides, so a term is read as every type that it can be, and each reading is
// checked against the values of that type.

import type { Choice, Source } from '../registry/field.js';
import { type ColumnType, isNumeric, typeOf } from '../schema/column-type.js';
import type { OperatorName, Scalar } from '../schema/condition.js';
import type { Check } from './search.js';
import { readTerm } from './terms.js';
import {
  type CheckContext,
  checksOn,
  comparesOrder,
  readsText,
  type TermError,
  testsFor,
  withType,
} from './type-tests.js';

const text = typeOf('text');
const number: ColumnType = { ...typeOf('decimal'), fromText: true };
const date = typeOf('date');

/** The checks on the value under a key, and on the elements of a list there. */
export function jsonKeyChecks(
  source: Source,
  operator: OperatorName,
  terms: readonly Scalar[],
  choices: readonly Choice[] | undefined,
  context: CheckContext,
): Check[] | TermError {
  const as = (type: ColumnType, given = terms): Check[] | TermError =>
    checksOn(withType(source, type), testsFor(type, operator, given, choices, context));
  if (operator === 'exists' || operator === 'not_blank') return as(source.attribute.type);

  const asText = as(text);
  if (!Array.isArray(asText)) return asText;
  if (operator === 'contains') {
    // A list has the element, but a text holds the substring, also one that is found through a list of objects.
    const substrings = [...asText, ...valid(as(typeOf('decimal'))), ...inLists(asText, 'objects')];
    return [...substrings, ...inLists(valid(jsonKeyChecks(source, 'eq', terms, choices, context)).filter(isScalar))];
  }
  if (readsText(operator) || choices) return [...asText, ...inLists(asText), ...asOtherTypes(['decimal', 'boolean'])];
  if (['eq', 'in', 'all_of'].includes(operator)) {
    return [...asText, ...inLists(asText), ...asOtherTypes(['decimal', 'boolean', 'date'])];
  }
  // JSON has no dates, so they are stored as ISO text. Only a term that is neither is ordered as text.
  const ordered = [as(number), as(date)].flatMap(valid);
  const checks = ordered.length > 0 ? ordered : asText;
  return [...checks, ...inLists(checks)];

  function asOtherTypes(kinds: readonly ('decimal' | 'boolean' | 'date')[]): Check[] {
    const checks = (readsText(operator) ? [] : kinds).flatMap((kind) => {
      const type = kind === 'decimal' ? number : typeOf(kind);
      const fitting = terms.filter((term) => canBe(type, term, context));
      return fitting.length > 0 ? valid(as(type, fitting)) : [];
    });
    return [...checks, ...inLists(checks)];
  }
}

/** A whole column is searched as its text, and also as a value or a list in the way that a key is. */
export function jsonColumnChecks(
  source: Source,
  asText: Check[] | TermError,
  operator: OperatorName,
  terms: readonly Scalar[],
  context: CheckContext,
): Check[] | TermError {
  if (operator === 'not_blank') return [{ source, test: { kind: 'filled' } }];
  if (!Array.isArray(asText)) return asText;
  const whole = wholeJson(source);
  const asValue = valid(jsonKeyChecks(whole, operator, terms, undefined, context));
  if (comparesOrder(operator)) return asValue;
  if (operator !== 'contains') return [...asText, ...asValue];
  // The text of `["party"]` holds "art", but the list does not.
  const unlessList = asText.map(({ test }) => ({ source: withType(whole, typeOf('other')), test }));
  return [...unlessList, ...asValue.filter((check) => check.source.attribute.type.reach === 'lists')];
}

/** The checks on every text inside a JSON column or under a key, at any depth. Keys are not texts. */
export function jsonTextChecks(source: Source, operator: OperatorName, term: string, context: CheckContext): Check[] {
  const tests = testsFor(text, operator, [term], undefined, context);
  const subject = source.attribute.jsonPath ? source : wholeJson(source);
  return inLists(valid(checksOn(withType(subject, text), tests)), 'everywhere');
}

function wholeJson(source: Source): Source {
  const type = { ...typeOf('json'), holder: source.attribute.type.native };
  return { ...source, attribute: { ...source.attribute, type, jsonPath: [] } };
}

/** The same checks on each of the values that `reach` stands for. */
function inLists(checks: readonly Check[], reach: ColumnType['reach'] = 'lists'): Check[] {
  return checks.flatMap(({ source, test }) => {
    const list: ColumnType = { ...typeOf('array'), element: source.attribute.type, reach };
    return test.kind === 'compare' ? [] : [{ source: withType(source, list), test: { kind: 'element', test } }];
  });
}

/** A bare number is meant as one, though 1 could be read as true and 2024 as a year. */
function canBe(type: ColumnType, term: Scalar, context: CheckContext): boolean {
  return readTerm(term, type, undefined, context).ok && (isNumeric(type) || !/^\s*\d+\s*$/.test(String(term)));
}

function isScalar({ source }: Check): boolean {
  return source.attribute.type.kind !== 'array';
}

function valid(checks: Check[] | TermError): Check[] {
  return Array.isArray(checks) ? checks : [];
}
