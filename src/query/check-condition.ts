import { z } from 'zod';
import type { Filter, Link } from '../registry/model.js';
import type { OperatorName, Scalar } from '../schema/condition.js';
import { refusal } from '../schema/errors.js';
import { didYouMean } from '../schema/nearest.js';
import { canRepeat } from '../schema/relations.js';
import { type ColumnType, isDated } from '../schema/table.js';
import { checkField, criterionFor, shown } from './check-field.js';
import { type Checking, complain, type Place, spend, termsOf, unknownKey } from './checking.js';
import { testsFor } from './checks.js';
import { countOperators, operatorNamed } from './operators.js';
import type { CountCriterion, Criterion } from './search.js';
import { conditionShapes, problemsOf, quoted } from './shapes.js';
import { parseCondition } from './syntax/parse.js';
import { readTerm } from './terms.js';

const shapes = conditionShapes(z.unknown(), z.string(), z.unknown());
const kinds = Object.keys(shapes) as (keyof typeof shapes)[];
type Shaped<Kind extends keyof typeof shapes> = z.infer<(typeof shapes)[Kind]>;

/** Gives `undefined` only after it has added a problem. */
export async function checkCondition(checking: Checking, input: unknown, place: Place): Promise<Criterion | undefined> {
  const { at, depth } = place;
  if (depth > checking.limits.depth) {
    throw refusal('too_large', at, `Conditions can be nested at most ${checking.limits.depth} levels deep.`);
  }
  const kind = typeof input === 'object' && input !== null ? kinds.find((name) => name in input) : undefined;
  if (kind !== 'and' && kind !== 'or' && kind !== 'not') spend(checking, 'conditions', 1, at);
  if (!kind) {
    const message = 'A condition must be an object with one of: and, or, not, field, relation, filter.';
    return complain(checking, 'invalid_query', at, message);
  }
  const { error } = shapes[kind].safeParse(input);
  if (error) {
    spend(checking, 'conditions', 1, at);
    checking.problems.push(...problemsOf(error, shapes[kind], at));
    return undefined;
  }

  switch (kind) {
    case 'and':
    case 'or': {
      const parts: (Criterion | undefined)[] = [];
      for (const [index, part] of (input as Record<typeof kind, unknown[]>)[kind].entries()) {
        parts.push(await checkCondition(checking, part, inside(place, kind, index)));
      }
      return parts.every((part) => part !== undefined) ? { kind, parts } : undefined;
    }
    case 'not': {
      const part = await checkCondition(checking, (input as Shaped<'not'>).not, inside(place, 'not'));
      return part && { kind, part };
    }
    case 'field':
      return checkField(checking, input as Shaped<'field'>, place);
    case 'filter':
      return checkFilter(checking, input as Shaped<'filter'>, place);
    default:
      return checkRelation(checking, input as Shaped<'relation' | 'count'>, place);
  }
}

function inside(place: Place, ...path: (string | number)[]): Place {
  return { ...place, at: [...place.at, ...path], depth: place.depth + 1 };
}

async function checkRelation(
  checking: Checking,
  input: Shaped<'relation' | 'count'>,
  place: Place,
): Promise<Criterion | undefined> {
  const link = place.lookup.link(input.relation, place.within);
  if (!link) return unknownKey(checking, input.relation, [...place.at, 'relation'], place.within, 'relation');
  if ('count' in input && !isCountable(link, place.within)) {
    const message = `${link.label} cannot be counted along this path: they have no key, and it can reach one twice.`;
    return complain(checking, 'invalid_query', [...place.at, 'relation'], message);
  }
  const given = input.where !== undefined && input.where !== null;
  const where = given
    ? await checkCondition(checking, input.where, { ...inside(place, 'where'), within: link })
    : undefined;
  const rest =
    'count' in input ? checkCount(checking, input.count, place) : ({ kind: 'relation', match: input.match } as const);
  return rest && (where || !given) ? { ...rest, link, where } : undefined;
}

function isCountable({ path, target }: Link, within?: Link): boolean {
  const steps = path.slice(within?.path.length ?? 0).flatMap((relation) => relation.steps);
  return target.primaryKey.length > 0 || !steps.at(-1)?.many || !canRepeat(steps);
}

function checkCount(
  checking: Checking,
  { op, value }: Shaped<'count'>['count'],
  place: Place,
): Omit<CountCriterion, 'link'> | undefined {
  if (!countOperators.includes(op as OperatorName)) {
    const message = `A count has no operator ${quoted(op)}. It has: ${countOperators.join(', ')}.`;
    return complain(checking, 'unknown_operator', [...place.at, 'count', 'op'], message);
  }
  const operator = operatorNamed(op as OperatorName);
  const at = [...place.at, 'count', 'value'];
  const terms = termsOf(checking, operator.terms, value, at);
  if (!terms) return undefined;
  const tests = testsFor(
    { kind: 'integer', native: '' },
    operator.negates ?? operator.name,
    terms,
    undefined,
    checking.reading,
  );
  if (!Array.isArray(tests)) return complain(checking, 'invalid_value', at, tests.message);
  return { kind: 'count', operator, terms: terms.map(String), test: tests[0] as CountCriterion['test'] };
}

async function checkFilter(checking: Checking, input: Shaped<'filter'>, place: Place): Promise<Criterion | undefined> {
  const { view } = checking;
  const unknown = (): undefined => {
    const others = view.filters.map(({ name }) => name).filter((name) => name !== input.filter);
    const message = place.within
      ? 'A named filter cannot stand inside a relation.'
      : `There is no filter ${quoted(input.filter)} in ${view.model.plural}.${didYouMean(input.filter, others)}`;
    return complain(checking, 'unknown_field', [...place.at, 'filter'], message);
  };
  const filter = view.filters.find(({ name }) => name === input.filter);
  if (!filter || place.within) return unknown();

  const at = [...place.at, 'value'];
  const terms = termsOf(checking, filter.kind === 'fixed' ? 0 : 1, input.value, at);
  if (!terms) return undefined;
  const [term] = terms;
  const named = { kind: 'filter', label: filter.label } as const;
  if (filter.kind === 'exact') {
    const operator = operatorNamed(filter.field.type.kind === 'array' ? 'contains' : 'eq');
    const part = criterionFor(checking, filter.field, operator, terms, at);
    return part && { ...named, term: part.terms[0] as string | boolean, part };
  }

  const condition = await conditionOf(checking, filter, term, at);
  if (condition === undefined) return undefined;
  // The developer wrote this condition, so its mistakes are not the user's to see: they could name what is hidden.
  const inner: Checking = { ...checking, problems: [] };
  const part = await checkCondition(inner, condition, { ...inside(place), lookup: view.trusted });
  const [problem] = inner.problems;
  if (problem?.code === 'invalid_value' && filter.kind === 'prepared')
    return complain(checking, problem.code, at, problem.message);
  if (problem?.code === 'unknown_field') return unknown();
  if (!part) throw new Error(`The filter "${filter.name}" of "${view.model.key}" is faulty: ${problem?.message}`);
  return { ...named, part, ...(filter.kind === 'prepared' && { term: shown(checking, filter, term ?? '') }) };
}

async function conditionOf(
  checking: Checking,
  filter: Exclude<Filter, { kind: 'exact' }>,
  term: Scalar | undefined,
  at: Place['at'],
): Promise<unknown> {
  if (filter.kind === 'fixed') return typeof filter.where === 'string' ? parseCondition(filter.where) : filter.where;
  const reading = readTerm(term ?? '', filter.type, filter.choices, checking.reading);
  if (!reading.ok) return complain(checking, 'invalid_value', at, reading.message);
  return (
    (await filter.prepare(preparedValue(filter.type, String(term), reading.value.start), checking.context)) ?? null
  );
}

/** Dates and times stay as they were typed, since each stands for a period. Decimals stay text, to keep every digit. */
function preparedValue(type: ColumnType, typed: string, canonical: string): Scalar {
  if (isDated(type) || type.kind === 'time') return typed;
  if (type.kind === 'boolean') return canonical === 'true';
  const isNumber = type.kind === 'float' || (type.kind === 'integer' && Math.abs(Number(canonical)) < 2 ** 53);
  return isNumber ? Number(canonical) : canonical;
}
