import type { Field, Link } from '../registry/field.js';
import type { SearchContext } from '../registry/model-search.js';
import type { Lookup, ModelView } from '../registry/view.js';
import type { Scalar } from '../schema/condition.js';
import { type ErrorCode, type Problem, searchError } from '../schema/errors.js';
import { didYouMean } from '../schema/nearest.js';
import type { QueryLimits } from './limits.js';
import { t } from './messages.js';
import type { Operator } from './operators.js';
import { quoted } from './schemas.js';
import { textError } from './terms.js';
import type { CheckContext } from './type-tests.js';

export type ProblemPath = Problem['path'];

/** The state of validating one query. */
export interface ValidationContext {
  readonly view: ModelView;
  readonly context: SearchContext;
  readonly limits: QueryLimits;
  readonly reading: CheckContext;
  /** Every mistake is collected, so that a form can show each beside its row. */
  readonly problems: Problem[];
  readonly used: { conditions: number; listValues: number };
  /** By filter and value, the conditions that `prepare` hooks have given. */
  readonly prepared: Map<string, unknown>;
  /** The hooks that have yet to be asked. Validation runs again once they have answered. */
  readonly pending: Map<string, () => unknown>;
}

/** Where in the tree a condition stands. */
export interface ConditionLocation {
  readonly at: ProblemPath;
  readonly depth: number;
  readonly lookup: Lookup;
  readonly within?: Link;
  /** Set in a summary's measure, outside its aggregates. */
  readonly inMeasure?: boolean;
  /** How many aggregates lie around it. */
  readonly aggregateLevels?: number;
  /** Set in `having`, where a text names a group key or a measure. */
  readonly groups?: (text: string, place: ConditionLocation) => Field | undefined;
}

const mostKeys = { sort: 10, columns: 500, facets: 20, histograms: 20, groupBy: 8, measures: 20 };

export function topLevel({ view }: ValidationContext, at: ProblemPath): ConditionLocation {
  return { at, depth: 0, lookup: view };
}

export function inside(place: ConditionLocation, ...path: ProblemPath): ConditionLocation {
  return { ...place, at: [...place.at, ...path], depth: place.depth + 1 };
}

/** Validates each key in one of a query's lists, once. */
export function checkEach<T>(
  name: keyof typeof mostKeys,
  given: readonly string[] | null | undefined,
  check: (key: string, at: ProblemPath) => T | undefined,
): T[] {
  const [keys, limit] = [given ?? [], mostKeys[name]];
  if (keys.length > limit) throw searchError('too_large', [name], t('query.tooManyKeys', { name, limit }));
  return [...new Set(keys)].flatMap((key) => check(key, [name, keys.indexOf(key)]) ?? []);
}

export function addProblem(
  validation: ValidationContext,
  code: ErrorCode,
  path: ProblemPath,
  message: string,
): undefined {
  validation.problems.push({ code, path, message });
  return undefined;
}

/** A limit ends the checking at once. */
export function countTowardLimit(
  validation: ValidationContext,
  what: keyof ValidationContext['used'],
  amount: number,
  at: ProblemPath,
): void {
  validation.used[what] += amount;
  const limit = validation.limits[what];
  if (validation.used[what] <= limit) return;
  throw searchError(
    'too_large',
    at,
    t(what === 'conditions' ? 'query.tooManyConditions' : 'query.tooManyValues', { limit }),
  );
}

/** The suggestion comes from the user's own menu, so it gives no hidden name away. */
export function unknownKey(
  validation: ValidationContext,
  key: string,
  at: ProblemPath,
  within?: Link,
  what: 'field' | 'relation' = 'field',
): undefined {
  const { view } = validation;
  const offered: (Field | Link)[] = what === 'relation' ? view.links(within) : view.fields(within);
  const keys = offered.map((item) => item.key.slice(within ? within.key.length + 1 : 0));
  const message = t(what === 'field' ? 'query.noField' : 'query.noRelation', {
    key: quoted(key),
    rows: within?.plural ?? view.model.plural,
  });
  return addProblem(validation, 'unknown_field', at, message + didYouMean(key, keys));
}

/** A condition's value as the list of terms that its operator takes. */
export function termsOf(
  validation: ValidationContext,
  takes: Operator['terms'],
  value: unknown,
  at: ProblemPath,
): Scalar[] | undefined {
  const refuse = (message: string, path = at): undefined => addProblem(validation, 'invalid_value', path, message);
  if (takes === 0) return value === undefined || value === null ? [] : refuse(t('query.takesNoValue'));
  if (value === null) return refuse(t('query.nullValue'));
  if (value === undefined) return refuse(t('query.needsValue'));
  if (takes === 'list' && !Array.isArray(value)) return refuse(t('query.needsList'));
  if (takes === 2 && (!Array.isArray(value) || value.length !== 2)) return refuse(t('query.needsTwoValues'));
  if (takes === 1 && Array.isArray(value)) return refuse(t('query.needsOneValue'));

  const terms: unknown[] = takes === 1 ? [value] : (value as unknown[]);
  if (takes === 'list') countTowardLimit(validation, 'listValues', terms.length, at);
  for (const [index, term] of terms.entries()) {
    const path = takes === 1 ? at : [...at, index];
    if (typeof term === 'boolean' || (typeof term === 'number' && Number.isFinite(term))) continue;
    if (typeof term !== 'string') return refuse('A value must be text, a number, true or false.', path);
    if (term.length > validation.limits.termLength) {
      throw searchError('too_large', path, t('query.termTooLong', { limit: validation.limits.termLength }));
    }
    const fault = textError(term);
    if (fault) return refuse(fault, path);
  }
  return terms as Scalar[];
}
