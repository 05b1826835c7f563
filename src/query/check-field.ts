import type { Field, Link, Source } from '../registry/field.js';
import { isNumeric } from '../schema/column-type.js';
import type { Scalar } from '../schema/condition.js';
import { isMany } from '../schema/relations.js';
import { yearAsNumber } from './formulas/check.js';
import { t } from './messages.js';
import { accepts, familyOf, type Operator, operators, operatorsFor } from './operators.js';
import { quoted } from './schemas.js';
import { type Check, type Comparison, type FieldCriterion, isFormula } from './search.js';
import { readTerm } from './terms.js';
import { withType } from './type-tests.js';
import {
  addProblem,
  type ConditionLocation,
  countTowardLimit,
  type ProblemPath,
  termsOf,
  unknownKey,
  type ValidationContext,
} from './validation-context.js';
import { checksFor, comparable } from './value-tests.js';

/** Finds what a key or a formula names. */
type KeyCheck = (validation: ValidationContext, text: string, place: ConditionLocation) => Field | Link | undefined;

export function checkField(
  validation: ValidationContext,
  { field: key, op, value }: { field: string; op: string; value?: unknown },
  place: ConditionLocation,
  checkKey: KeyCheck,
): FieldCriterion | undefined {
  const field = checkKey(validation, key, { ...place, at: [...place.at, 'field'] });
  if (!field) return undefined;

  const { features } = validation.view;
  const operator = operators.get(op);
  if (!operator || !accepts(field, operator, features)) {
    const names = operatorsFor(field, features).map(({ name }) => name);
    const message = t('query.noOperator', { label: field.label, name: quoted(op), names: names.join(', ') });
    return addProblem(validation, 'unknown_operator', [...place.at, 'op'], message);
  }

  const at = [...place.at, 'value'];
  if (field.kind === 'field' && operator.comparesFields && isFieldReference(value)) {
    const other = checkKey(validation, value.field, { ...place, at: [...at, 'field'] });
    if (other?.kind === 'link') return unknownKey(validation, value.field, [...at, 'field'], place.within);
    return other && checkComparison(validation, field, operator, other, place);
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
    if (terms.length === 0) return addProblem(validation, 'invalid_value', at, t('query.needsSomeValue'));
    countTowardLimit(validation, 'conditions', terms.length - 1, at);
  }
  const demands: Check[][] = [];
  for (const [place, group] of (isAllOf ? terms.map((term) => [term]) : [terms]).entries()) {
    const checks = checksFor(field, operator.negates ?? operator.name, group, validation.reading);
    if (!Array.isArray(checks)) {
      const { index, message, corrections } = checks;
      const path = operator.terms === 1 ? at : [...at, place + index];
      validation.problems.push({ code: 'invalid_value', path, message, ...(corrections && { corrections }) });
      return undefined;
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
  other: Field,
  { at: conditionAt, within }: ConditionLocation,
): FieldCriterion | undefined {
  const at = [...conditionAt, 'value'];
  if (other.sources.some(({ path }) => isMany(path.slice(within?.path.length ?? 0)))) {
    return addProblem(validation, 'invalid_value', at, t('query.comparedWithMany', { label: other.label }));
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
      return {
        source: alignedYear(source, against),
        test: { kind: 'compare', comparison, other: alignedYear(against, source) },
      };
    }),
  );
  const fits = ({ source, test }: Check): boolean =>
    test.kind === 'compare' && comparable(source.attribute.type, test.other.attribute.type);
  if (familyOf(field) === 'array' || !checks.every(fits)) {
    return addProblem(
      validation,
      'invalid_value',
      at,
      t('query.notComparable', { label: field.label, other: other.label }),
    );
  }
  return { kind: 'field', field, operator, terms: [other], demands: [checks], at };
}

/** Against a number, `year(…)` is a number too. */
function alignedYear(source: Source, other: Source): Source {
  const { attribute } = source;
  if (!isFormula(attribute) || !isNumeric(other.attribute.type)) return source;
  const formula = yearAsNumber(attribute.formula);
  const aligned = { ...attribute, formula, type: formula.type };
  return { ...source, attribute: aligned };
}

function isFieldReference(value: unknown): value is { field: string } {
  return typeof (value as { field?: unknown } | null)?.field === 'string' && Object.keys(value as object).length === 1;
}
