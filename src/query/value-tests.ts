// What an operator and its terms ask of a field, which may have several columns of different types.

import type { Field, Source } from '../registry/field.js';
import { type ColumnType, isNumeric, typeOf } from '../schema/column-type.js';
import type { OperatorName, Scalar } from '../schema/condition.js';
import { jsonColumnChecks, jsonKeyChecks } from './json-checks.js';
import { familyOf } from './operators.js';
import type { Check, ValueTest } from './search.js';
import {
  type CheckContext,
  checksOn,
  comparesOrder,
  readAll,
  readsText,
  type TermError,
  testsFor,
  withType,
} from './type-tests.js';
import { readAddress } from './values/address.js';
import { readBoolean } from './values/boolean.js';

/** The checks, any of which makes a positive operator true of the field. */
export function checksFor(
  field: Field,
  operator: OperatorName,
  terms: readonly Scalar[],
  context: CheckContext,
): Check[] | TermError {
  const checks: Check[] = [];
  for (const source of field.sources) {
    const found = sourceChecks(field, source, operator, terms, context);
    if (!Array.isArray(found)) return found;
    checks.push(...found);
  }
  return checks;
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

/** The source as the text that it is shown as. */
export function asTextSource(source: Source): Source {
  const { kind, native, collation, ownCollation } = source.attribute.type;
  return kind === 'text' ? source : withType(source, { kind: 'other', native, collation, ownCollation });
}

function sourceChecks(
  field: Field,
  source: Source,
  operator: OperatorName,
  terms: readonly Scalar[],
  context: CheckContext,
): Check[] | TermError {
  const { choices } = field;
  const { type, jsonPath } = source.attribute;
  const asText = (): Check[] | TermError =>
    checksOn(asTextSource(source), testsFor(typeOf('text'), operator, terms, choices, context));
  const asItsType = (): Check[] | TermError => checksOn(source, testsFor(type, operator, terms, choices, context));

  if (jsonPath) return jsonKeyChecks(source, operator, terms, choices, context);
  if (operator === 'exists') return asItsType();
  if (type.kind === 'boolean' && type.native === 'tinyint' && familyOf(field) === 'boolean') {
    return tinyIntegerChecks(source, operator, terms, context);
  }
  if (familyOf(field) !== 'text') return asItsType();
  if (field.sources.some(({ attribute }) => attribute.type.kind !== type.kind)) return asText();
  if (type.kind === 'json') return jsonColumnChecks(source, asText(), operator, terms, context);
  if (type.bounds) return asksAboutValues(operator, terms) ? asItsType() : asText();
  if (!type.address || readsText(operator) || operator === 'not_blank') return asText();
  return type.address === 'ip' && ['eq', 'in', 'all_of'].includes(operator)
    ? addressChecks(source, operator, terms)
    : asItsType();
}

/** A range is asked about the values inside it, unless the term is itself written as a range: `[10,20)`. */
function asksAboutValues(operator: OperatorName, terms: readonly Scalar[]): boolean {
  const isRange = (term: Scalar): boolean => /^\s*([[({]|empty)|[\])}]\s*$/.test(String(term));
  return (operator === 'contains' || comparesOrder(operator)) && !terms.some(isRange);
}

/** An address is `in` its subnet, while `eq` with a subnet finds only that subnet itself. */
function addressChecks(source: Source, operator: OperatorName, terms: readonly Scalar[]): Check[] | TermError {
  const read = readAll(terms, (term) => [readAddress(String(term))]);
  if (!Array.isArray(read)) return read;
  const values = read.flatMap(({ first, subnet }) => (subnet ? [] : first));
  const subnets = read.flatMap(({ first, last, subnet }): Check[] => {
    if (!subnet) return [];
    if (operator === 'eq') return [{ source: asTextSource(source), test: { kind: 'oneOf', values: [subnet] } }];
    const test: ValueTest = {
      kind: 'range',
      from: { value: first, inclusive: true },
      to: { value: last, inclusive: true },
    };
    return [{ source, test }];
  });
  return [{ source, test: { kind: 'oneOf', values } }, ...subnets];
}

/** MySQL keeps booleans in `tinyint(1)`, which may hold other numbers too. Yes is 1 and no is 0. */
function tinyIntegerChecks(
  source: Source,
  operator: OperatorName,
  terms: readonly Scalar[],
  context: CheckContext,
): Check[] | TermError {
  const numbers = readAll<Scalar>(terms, (term) => [
    /^\s*-?\d+\s*$/.test(String(term)) ? { ok: true, value: term } : readBoolean(term),
  ]);
  if (!Array.isArray(numbers)) return numbers;
  const type: ColumnType = { kind: 'integer', native: 'tinyint' };
  const given = numbers.map((term) => (typeof term === 'boolean' ? Number(term) : term));
  return checksOn(withType(source, type), testsFor(type, operator, given, undefined, context));
}
