import type { Field, Link } from '../registry/field.js';
import type { SearchContext } from '../registry/model-search.js';
import type { Lookup, ModelView } from '../registry/view.js';
import type { Scalar } from '../schema/condition.js';
import { type ErrorCode, type Problem, searchError } from '../schema/errors.js';
import { didYouMean } from '../schema/nearest.js';
import type { QueryLimits } from './limits.js';
import type { Operator } from './operators.js';
import { quoted } from './schemas.js';
import { textError } from './terms.js';
import type { CheckContext } from './value-tests.js';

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
}

/** Where in the tree a condition stands. */
export interface ConditionLocation {
  readonly at: ProblemPath;
  readonly depth: number;
  readonly lookup: Lookup;
  readonly within?: Link;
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
  const things = what === 'conditions' ? 'conditions' : 'values in its lists';
  throw searchError('too_large', at, `A search can have at most ${limit} ${things}.`);
}

/** The suggestion comes from the user's own menu, so it gives no hidden name away. */
export function unknownKey(
  validation: ValidationContext,
  key: string,
  at: ProblemPath,
  within?: Link,
  what = 'field',
): undefined {
  const { view } = validation;
  const offered: (Field | Link)[] = what === 'relation' ? view.links(within) : view.fields(within);
  const keys = offered.map((item) => item.key.slice(within ? within.key.length + 1 : 0));
  const message = `There is no ${what} ${quoted(key)} in ${within?.plural ?? view.model.plural}.${didYouMean(key, keys)}`;
  return addProblem(validation, 'unknown_field', at, message);
}

/** A condition's value as the list of terms that its operator takes. */
export function termsOf(
  validation: ValidationContext,
  takes: Operator['terms'],
  value: unknown,
  at: ProblemPath,
): Scalar[] | undefined {
  const refuse = (message: string, path = at): undefined => addProblem(validation, 'invalid_value', path, message);
  if (takes === 0) return value === undefined || value === null ? [] : refuse('This takes no value.');
  if (value === null) return refuse('To look for a missing value, use the operator "not_exists".');
  if (value === undefined) return refuse('This needs a value.');
  if (takes === 'list' && !Array.isArray(value)) return refuse('This needs a list of values.');
  if (takes === 2 && (!Array.isArray(value) || value.length !== 2))
    return refuse('This needs two values: [low, high].');
  if (takes === 1 && Array.isArray(value)) return refuse('This takes one value, not a list.');

  const terms: unknown[] = takes === 1 ? [value] : (value as unknown[]);
  if (takes === 'list') countTowardLimit(validation, 'listValues', terms.length, at);
  for (const [index, term] of terms.entries()) {
    const path = takes === 1 ? at : [...at, index];
    if (typeof term === 'boolean' || (typeof term === 'number' && Number.isFinite(term))) continue;
    if (typeof term !== 'string') return refuse('A value must be text, a number, true or false.', path);
    if (term.length > validation.limits.termLength) {
      throw searchError('too_large', path, `A term can have at most ${validation.limits.termLength} characters.`);
    }
    const fault = textError(term);
    if (fault) return refuse(fault, path);
  }
  return terms as Scalar[];
}
