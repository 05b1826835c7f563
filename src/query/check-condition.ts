import { z } from 'zod';
import type { Field, Link } from '../registry/field.js';
import type { Filter } from '../registry/model.js';
import { type ColumnType, isDated } from '../schema/column-type.js';
import type { Condition, OperatorName, Scalar } from '../schema/condition.js';
import { searchError } from '../schema/errors.js';
import type { AggregateSyntax } from '../schema/formula.js';
import { didYouMean } from '../schema/nearest.js';
import { checkField, criterionFor, shown } from './check-field.js';
import { checkAggregate, checkFormula } from './formulas/check.js';
import { checkFormulaText, formulaField } from './formulas/field.js';
import { t } from './messages.js';
import { countOperators, operatorNamed } from './operators.js';
import { conditionSchemas, problemsOf, quoted } from './schemas.js';
import type { Criterion } from './search.js';
import { parseCondition } from './syntax/parse.js';
import { printFormula } from './syntax/print.js';
import { mayBeFormula } from './syntax/spelling.js';
import { readTerm } from './terms.js';
import {
  addProblem,
  type ConditionLocation,
  countTowardLimit,
  inside,
  termsOf,
  unknownKey,
  type ValidationContext,
} from './validation-context.js';

const shapes = conditionSchemas(z.unknown(), z.string(), z.unknown());
const kinds = Object.keys(shapes) as (keyof typeof shapes)[];
type Shaped<Kind extends keyof typeof shapes> = z.infer<(typeof shapes)[Kind]>;

/** Stands for the condition of a filter whose `prepare` hook is still to be asked. */
const unanswered = Symbol('unanswered');

/** Gives `undefined` only after it has added a problem. */
export function checkCondition(
  validation: ValidationContext,
  input: unknown,
  place: ConditionLocation,
): Criterion | undefined {
  const { at, depth } = place;
  if (depth > validation.limits.depth) {
    throw searchError('too_large', at, t('query.tooDeep', { limit: validation.limits.depth }));
  }
  const kind = typeof input === 'object' && input !== null ? kinds.find((name) => name in input) : undefined;
  if (kind !== 'and' && kind !== 'or' && kind !== 'not') countTowardLimit(validation, 'conditions', 1, at);
  if (!kind) {
    const message = 'A condition must be an object with one of: and, or, not, field, relation, filter.';
    return addProblem(validation, 'invalid_query', at, message);
  }
  const { error } = shapes[kind].safeParse(input);
  if (error) {
    countTowardLimit(validation, 'conditions', 1, at);
    validation.problems.push(...problemsOf(error, shapes[kind], at));
    return undefined;
  }
  if (place.groups && (kind === 'relation' || kind === 'filter')) {
    return addProblem(validation, 'invalid_query', at, t('query.havingOnRecords'));
  }

  switch (kind) {
    case 'and':
    case 'or': {
      const members = (input as Record<typeof kind, unknown[]>)[kind];
      const parts = members.map((part, index) => checkCondition(validation, part, inside(place, kind, index)));
      return parts.every((part) => part !== undefined) ? { kind, parts } : undefined;
    }
    case 'not': {
      const part = checkCondition(validation, (input as Shaped<'not'>).not, inside(place, 'not'));
      return part && { kind, part };
    }
    case 'field':
      return checkField(validation, input as Shaped<'field'>, place, checkKey);
    case 'count':
      return checkCount(validation, input as Shaped<'count'>, place);
    case 'filter':
      return checkFilter(validation, input as Shaped<'filter'>, place);
    case 'relation':
      return checkRelation(validation, input as Shaped<'relation'>, place);
  }
}

/** What a text names: a field's or a relation's own key if there is one, and otherwise a formula. */
export function checkKey(
  validation: ValidationContext,
  text: string,
  place: ConditionLocation,
): Field | Link | undefined {
  if (place.groups) return place.groups(text, place);
  const formulas = { ...validation, checkWhere: checkCondition };
  const own = place.inMeasure ? undefined : place.lookup.field(text, place.within);
  if (own || mayBeFormula(text)) return own ?? checkFormulaText(formulas, text, place);
  // As a formula, a bare key gets the error that says why it is no measure.
  checkFormula(formulas, { kind: 'key', key: text }, place);
  return undefined;
}

function checkRelation(
  validation: ValidationContext,
  { relation, match, where: given }: Shaped<'relation'>,
  place: ConditionLocation,
): Criterion | undefined {
  const link = place.lookup.link(relation, place.within);
  if (!link) return unknownKey(validation, relation, [...place.at, 'relation'], place.within, 'relation');
  if (given === undefined || given === null) return { kind: 'relation', link, match };
  const where = checkCondition(validation, given, { ...inside(place, 'where'), within: link });
  return where && { kind: 'relation', link, match, where };
}

/** `{ relation, count }` is a condition on the formula `count(relation)`. */
function checkCount(
  validation: ValidationContext,
  { relation, where, count: { op, value } }: Shaped<'count'>,
  place: ConditionLocation,
): Criterion | undefined {
  const syntax: AggregateSyntax = {
    kind: 'aggregate',
    function: 'count',
    relation,
    where: (where ?? undefined) as Condition,
  };
  const formula = checkAggregate({ ...validation, checkWhere: checkCondition }, syntax, place);
  const field =
    formula &&
    (place.groups
      ? place.groups(printFormula(syntax), place)
      : formulaField(formula, `count(${relation})`, place.within));
  if (!countOperators.includes(op as OperatorName)) {
    const message = t('query.noCountOperator', { name: quoted(op), names: countOperators.join(', ') });
    return addProblem(validation, 'unknown_operator', [...place.at, 'count', 'op'], message);
  }
  const operator = operatorNamed(op as OperatorName);
  const at = [...place.at, 'count', 'value'];
  const terms = termsOf(validation, operator.terms, value, at);
  return field && terms && criterionFor(validation, field, operator, terms, at);
}

function checkFilter(
  validation: ValidationContext,
  input: Shaped<'filter'>,
  place: ConditionLocation,
): Criterion | undefined {
  const { view } = validation;
  const unknown = (): undefined => {
    const others = view.filters.map(({ name }) => name).filter((name) => name !== input.filter);
    const message = place.within
      ? t('query.filterInRelation')
      : t('query.noFilter', { key: quoted(input.filter), rows: view.model.plural }) + didYouMean(input.filter, others);
    return addProblem(validation, 'unknown_field', [...place.at, 'filter'], message);
  };
  const filter = view.filters.find(({ name }) => name === input.filter);
  if (!filter || place.within) return unknown();

  const at = [...place.at, 'value'];
  const terms = termsOf(validation, filter.kind === 'fixed' ? 0 : 1, input.value, at);
  if (!terms) return undefined;
  const [term] = terms;
  const named = { kind: 'filter', label: filter.label } as const;
  if (filter.kind === 'exact') {
    const operator = operatorNamed(filter.field.type.kind === 'array' ? 'contains' : 'eq');
    const part = criterionFor(validation, filter.field, operator, terms, at);
    return part && { ...named, term: part.terms[0] as string | boolean, part };
  }

  const condition = conditionOf(validation, filter, term, at);
  if (condition === undefined) return undefined;
  if (condition === unanswered) return { ...named, part: { kind: 'and', parts: [] } };
  // The developer wrote this condition, so its mistakes are not the user's to see: they could name what is hidden.
  const inner: ValidationContext = { ...validation, problems: [] };
  const part = checkCondition(inner, condition, { ...inside(place), lookup: view.trusted });
  const [problem] = inner.problems;
  if (problem?.code === 'invalid_value' && filter.kind === 'prepared')
    return addProblem(validation, problem.code, at, problem.message);
  if (problem?.code === 'unknown_field') return unknown();
  if (!part) throw new Error(`The filter "${filter.name}" of "${view.model.key}" is faulty: ${problem?.message}`);
  return { ...named, part, ...(filter.kind === 'prepared' && { term: shown(validation, filter, term ?? '') }) };
}

function conditionOf(
  validation: ValidationContext,
  filter: Exclude<Filter, { kind: 'exact' }>,
  term: Scalar | undefined,
  at: ConditionLocation['at'],
): unknown {
  if (filter.kind === 'fixed') return typeof filter.where === 'string' ? parseCondition(filter.where) : filter.where;
  const reading = readTerm(term ?? '', filter.type, filter.choices, validation.reading);
  if (!reading.ok) return addProblem(validation, 'invalid_value', at, reading.message);
  const value = preparedValue(filter.type, String(term), reading.value.start);
  const key = JSON.stringify([filter.name, value]);
  if (validation.prepared.has(key)) return validation.prepared.get(key) ?? null;
  validation.pending.set(key, () => filter.prepare(value, validation.context));
  return unanswered;
}

/** Dates and times stay as they were typed, since each stands for a period. Decimals stay text, to keep every digit. */
function preparedValue(type: ColumnType, typed: string, canonical: string): Scalar {
  if (isDated(type) || type.kind === 'time') return typed;
  if (type.kind === 'boolean') return canonical === 'true';
  const isNumber = type.kind === 'float' || (type.kind === 'integer' && Math.abs(Number(canonical)) < 2 ** 53);
  return isNumber ? Number(canonical) : canonical;
}
