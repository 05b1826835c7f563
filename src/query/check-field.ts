import type { Field, Link } from '../registry/field.js';
import type { Scalar } from '../schema/condition.js';
import { isMany } from '../schema/relations.js';
import { accepts, familyOf, type Operator, operators, operatorsFor } from './operators.js';
import { quoted } from './schemas.js';
import type { Check, Comparison, FieldCriterion } from './search.js';
import { readTerm } from './terms.js';
import {
  addProblem,
  type ConditionLocation,
  countTowardLimit,
  type ProblemPath,
  termsOf,
  unknownKey,
  type ValidationContext,
} from './validation-context.js';
import { checksFor, comparable, withType } from './value-tests.js';

export function checkField(
  validation: ValidationContext,
  { field: key, op, value }: { field: string; op: string; value?: unknown },
  place: ConditionLocation,
): FieldCriterion | undefined {
  const field = place.lookup.field(key, place.within);
  if (!field) return unknownKey(validation, key, [...place.at, 'field'], place.within);

  const { features } = validation.view;
  const operator = operators.get(op);
  if (!operator || !accepts(field, operator, features)) {
    const names = operatorsFor(field, features).map(({ name }) => name);
    const message = `${field.label} has no operator ${quoted(op)}. It has: ${names.join(', ')}.`;
    return addProblem(validation, 'unknown_operator', [...place.at, 'op'], message);
  }

  const at = [...place.at, 'value'];
  if (field.kind === 'field' && operator.comparesFields && isFieldReference(value)) {
    return checkComparison(validation, field, operator, value.field, place);
  }
  const terms = termsOf(validation, operator.terms, value, at);
  return terms && criterionFor(validation, field, operator, terms, at);
}

export function criterionFor(
  validation: ValidationContext,
  field: Field | Link,
  operator: Operator,
  terms: readonly Scalar[],
  at: ProblemPath,
): FieldCriterion | undefined {
  if (field.kind === 'link') return { kind: 'field', field, operator, terms: [], demands: [], at };
  const isAllOf = operator.name === 'all_of';
  if (isAllOf) {
    if (terms.length === 0) return addProblem(validation, 'invalid_value', at, 'This needs at least one value.');
    countTowardLimit(validation, 'conditions', terms.length - 1, at);
  }
  const demands: Check[][] = [];
  for (const [place, group] of (isAllOf ? terms.map((term) => [term]) : [terms]).entries()) {
    const checks = checksFor(field, operator.negates ?? operator.name, group, validation.reading);
    if (!Array.isArray(checks)) {
      return addProblem(
        validation,
        'invalid_value',
        operator.terms === 1 ? at : [...at, place + checks.index],
        checks.message,
      );
    }
    demands.push(checks);
  }
  return { kind: 'field', field, operator, terms: terms.map((term) => shown(validation, field, term)), demands, at };
}

/** A choice by its label, a yes or no as a boolean, and anything else as it was typed. */
export function shown(
  validation: ValidationContext,
  { type, choices }: Pick<Field, 'type' | 'choices'>,
  term: Scalar,
): string | boolean {
  const reading = choices || type.kind === 'boolean' ? readTerm(term, type, choices, validation.reading) : undefined;
  if (!reading?.ok) return String(term);
  return choices?.find(({ value }) => value === reading.value.start)?.label ?? reading.value.start === 'true';
}

function checkComparison(
  validation: ValidationContext,
  field: Field,
  operator: Operator,
  otherKey: string,
  { at: conditionAt, lookup, within }: ConditionLocation,
): FieldCriterion | undefined {
  const at = [...conditionAt, 'value'];
  const other = lookup.field(otherKey, within);
  if (other?.kind !== 'field') return unknownKey(validation, otherKey, [...at, 'field'], within);
  if (other.sources.some(({ path }) => isMany(path.slice(within?.path.length ?? 0)))) {
    return addProblem(
      validation,
      'invalid_value',
      at,
      `${other.label} has several values, so nothing can be compared with it.`,
    );
  }

  const comparison = (operator.negates ?? operator.name) as Comparison;
  const checks = field.sources.flatMap((left) =>
    other.sources.map((right): Check => {
      // A key inside JSON takes the type of the other side.
      const fallback = { kind: /^[gl]t/.test(comparison) ? 'decimal' : 'text', native: '' } as const;
      const typed = [left, right].find(({ attribute }) => !attribute.jsonPath)?.attribute.type;
      const stored =
        typed && ['integer', 'decimal', 'float', 'boolean', 'date'].includes(typed.kind) ? typed.kind : undefined;
      const [source = left, against = right] = [left, right].map((side) =>
        side.attribute.jsonPath ? withType(side, stored ? { kind: stored, native: '' } : fallback) : side,
      );
      return { source, test: { kind: 'compare', comparison, other: against } };
    }),
  );
  const fits = ({ source, test }: Check): boolean =>
    test.kind === 'compare' && comparable(source.attribute.type, test.other.attribute.type);
  if (familyOf(field) === 'array' || !checks.every(fits)) {
    return addProblem(validation, 'invalid_value', at, `${field.label} cannot be compared with ${other.label}.`);
  }
  return { kind: 'field', field, operator, terms: [other], demands: [checks], at };
}

function isFieldReference(value: unknown): value is { field: string } {
  return typeof (value as { field?: unknown } | null)?.field === 'string' && Object.keys(value as object).length === 1;
}
