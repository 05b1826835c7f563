import { z } from 'zod';
import type { Link } from '../registry/field.js';
import type { Filter } from '../registry/model.js';
import { type ColumnType, isDated } from '../schema/column-type.js';
import type { OperatorName, Scalar } from '../schema/condition.js';
import { searchError } from '../schema/errors.js';
import { didYouMean } from '../schema/nearest.js';
import { canRepeat } from '../schema/relations.js';
import { checkField, criterionFor, shown } from './check-field.js';
import { countOperators, operatorNamed } from './operators.js';
import { conditionSchemas, problemsOf, quoted } from './schemas.js';
import type { CountCriterion, Criterion } from './search.js';
import { parseCondition } from './syntax/parse.js';
import { readTerm } from './terms.js';
import {
  addProblem,
  type ConditionLocation,
  countTowardLimit,
  termsOf,
  unknownKey,
  type ValidationContext,
} from './validation-context.js';
import { testsFor } from './value-tests.js';

const shapes = conditionSchemas(z.unknown(), z.string(), z.unknown());
const kinds = Object.keys(shapes) as (keyof typeof shapes)[];
type Shaped<Kind extends keyof typeof shapes> = z.infer<(typeof shapes)[Kind]>;

/** Gives `undefined` only after it has added a problem. */
export async function checkCondition(
  validation: ValidationContext,
  input: unknown,
  place: ConditionLocation,
): Promise<Criterion | undefined> {
  const { at, depth } = place;
  if (depth > validation.limits.depth) {
    throw searchError('too_large', at, `Conditions can be nested at most ${validation.limits.depth} levels deep.`);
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

  switch (kind) {
    case 'and':
    case 'or': {
      const parts: (Criterion | undefined)[] = [];
      for (const [index, part] of (input as Record<typeof kind, unknown[]>)[kind].entries()) {
        parts.push(await checkCondition(validation, part, inside(place, kind, index)));
      }
      return parts.every((part) => part !== undefined) ? { kind, parts } : undefined;
    }
    case 'not': {
      const part = await checkCondition(validation, (input as Shaped<'not'>).not, inside(place, 'not'));
      return part && { kind, part };
    }
    case 'field':
      return checkField(validation, input as Shaped<'field'>, place);
    case 'filter':
      return checkFilter(validation, input as Shaped<'filter'>, place);
    default:
      return checkRelation(validation, input as Shaped<'relation' | 'count'>, place);
  }
}

function inside(place: ConditionLocation, ...path: (string | number)[]): ConditionLocation {
  return { ...place, at: [...place.at, ...path], depth: place.depth + 1 };
}

async function checkRelation(
  validation: ValidationContext,
  input: Shaped<'relation' | 'count'>,
  place: ConditionLocation,
): Promise<Criterion | undefined> {
  const link = place.lookup.link(input.relation, place.within);
  if (!link) return unknownKey(validation, input.relation, [...place.at, 'relation'], place.within, 'relation');
  if ('count' in input && !isCountable(link, place.within)) {
    const message = `${link.label} cannot be counted along this path: they have no key, and it can reach one twice.`;
    return addProblem(validation, 'invalid_query', [...place.at, 'relation'], message);
  }
  const given = input.where !== undefined && input.where !== null;
  const where = given
    ? await checkCondition(validation, input.where, { ...inside(place, 'where'), within: link })
    : undefined;
  const rest =
    'count' in input ? checkCount(validation, input.count, place) : ({ kind: 'relation', match: input.match } as const);
  return rest && (where || !given) ? { ...rest, link, where } : undefined;
}

function isCountable({ path, target }: Link, within?: Link): boolean {
  const steps = path.slice(within?.path.length ?? 0).flatMap((relation) => relation.steps);
  return target.primaryKey.length > 0 || !steps.at(-1)?.many || !canRepeat(steps);
}

function checkCount(
  validation: ValidationContext,
  { op, value }: Shaped<'count'>['count'],
  place: ConditionLocation,
): Omit<CountCriterion, 'link'> | undefined {
  if (!countOperators.includes(op as OperatorName)) {
    const message = `A count has no operator ${quoted(op)}. It has: ${countOperators.join(', ')}.`;
    return addProblem(validation, 'unknown_operator', [...place.at, 'count', 'op'], message);
  }
  const operator = operatorNamed(op as OperatorName);
  const at = [...place.at, 'count', 'value'];
  const terms = termsOf(validation, operator.terms, value, at);
  if (!terms) return undefined;
  const tests = testsFor(
    { kind: 'integer', native: '' },
    operator.negates ?? operator.name,
    terms,
    undefined,
    validation.reading,
  );
  if (!Array.isArray(tests)) return addProblem(validation, 'invalid_value', at, tests.message);
  return { kind: 'count', operator, terms: terms.map(String), test: tests[0] as CountCriterion['test'] };
}

async function checkFilter(
  validation: ValidationContext,
  input: Shaped<'filter'>,
  place: ConditionLocation,
): Promise<Criterion | undefined> {
  const { view } = validation;
  const unknown = (): undefined => {
    const others = view.filters.map(({ name }) => name).filter((name) => name !== input.filter);
    const message = place.within
      ? 'A named filter cannot stand inside a relation.'
      : `There is no filter ${quoted(input.filter)} in ${view.model.plural}.${didYouMean(input.filter, others)}`;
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

  const condition = await conditionOf(validation, filter, term, at);
  if (condition === undefined) return undefined;
  // The developer wrote this condition, so its mistakes are not the user's to see: they could name what is hidden.
  const inner: ValidationContext = { ...validation, problems: [] };
  const part = await checkCondition(inner, condition, { ...inside(place), lookup: view.trusted });
  const [problem] = inner.problems;
  if (problem?.code === 'invalid_value' && filter.kind === 'prepared')
    return addProblem(validation, problem.code, at, problem.message);
  if (problem?.code === 'unknown_field') return unknown();
  if (!part) throw new Error(`The filter "${filter.name}" of "${view.model.key}" is faulty: ${problem?.message}`);
  return { ...named, part, ...(filter.kind === 'prepared' && { term: shown(validation, filter, term ?? '') }) };
}

async function conditionOf(
  validation: ValidationContext,
  filter: Exclude<Filter, { kind: 'exact' }>,
  term: Scalar | undefined,
  at: ConditionLocation['at'],
): Promise<unknown> {
  if (filter.kind === 'fixed') return typeof filter.where === 'string' ? parseCondition(filter.where) : filter.where;
  const reading = readTerm(term ?? '', filter.type, filter.choices, validation.reading);
  if (!reading.ok) return addProblem(validation, 'invalid_value', at, reading.message);
  return (
    (await filter.prepare(preparedValue(filter.type, String(term), reading.value.start), validation.context)) ?? null
  );
}

/** Dates and times stay as they were typed, since each stands for a period. Decimals stay text, to keep every digit. */
function preparedValue(type: ColumnType, typed: string, canonical: string): Scalar {
  if (isDated(type) || type.kind === 'time') return typed;
  if (type.kind === 'boolean') return canonical === 'true';
  const isNumber = type.kind === 'float' || (type.kind === 'integer' && Math.abs(Number(canonical)) < 2 ** 53);
  return isNumber ? Number(canonical) : canonical;
}
