import type { Field, Link, Method, Source } from '../registry/field.js';
import type { SortKey } from '../registry/model.js';
import type { ModelView } from '../registry/view.js';
import type { Problem } from '../schema/errors.js';
import type { Operator } from './operators.js';

export interface Bound {
  readonly value: string;
  readonly inclusive: boolean;
}

export type Comparison = 'eq' | 'gt' | 'gte' | 'lt' | 'lte' | 'contains' | 'starts_with' | 'ends_with';

/**
 * A question about one value, never true of NULL. Terms are canonical text: plain decimals, `true` and `false`,
 * `YYYY-MM-DD`, `YYYY-MM-DD HH:MM:SS.ffffff` (instants in UTC), ISO 8601 durations. Text compares without case.
 */
export type ValueTest =
  | { readonly kind: 'present' }
  /** Text that is more than white space, or an array with an element. */
  | { readonly kind: 'filled' }
  /** With `exact`, text is compared as a join would compare it, not folded. That is for keys. */
  | { readonly kind: 'oneOf'; readonly values: readonly string[]; readonly exact?: boolean }
  | { readonly kind: 'range'; readonly from?: Bound; readonly to?: Bound }
  | { readonly kind: 'text'; readonly place: 'anywhere' | 'start' | 'end'; readonly text: string }
  /** Some element of an array passes. */
  | { readonly kind: 'element'; readonly test: ValueTest }
  | { readonly kind: 'pattern'; readonly pattern: string }
  /** Full text, with "phrases", `or` and `-word`. */
  | { readonly kind: 'words'; readonly text: string; readonly language: string }
  | { readonly kind: 'similar'; readonly text: string };

export type Test = ValueTest | { readonly kind: 'compare'; readonly comparison: Comparison; readonly other: Source };

export interface Check {
  /** For a key inside JSON, its type is the one that the stored value must have. */
  readonly source: Source;
  readonly test: Test;
}

/** A condition that has been validated. All its paths start at the model, also inside a relation. */
export type Criterion =
  | { readonly kind: 'and' | 'or'; readonly parts: readonly Criterion[] }
  | { readonly kind: 'not'; readonly part: Criterion }
  | FieldCriterion
  | {
      readonly kind: 'relation';
      readonly link: Link;
      readonly match: 'any' | 'none' | 'all';
      readonly where?: Criterion;
    }
  | CountCriterion
  | { readonly kind: 'filter'; readonly label: string; readonly term?: string | boolean; readonly part: Criterion };

export interface FieldCriterion {
  readonly kind: 'field';
  readonly field: Field | Link;
  readonly operator: Operator;
  /** As the summary shows them. */
  readonly terms: readonly (string | boolean | Field)[];
  /**
   * What the operator's positive form asks. A demand is met when any of its checks passes.
   * Only `all_of` has several, and a relation's key has none.
   */
  readonly demands: readonly (readonly Check[])[];
  /** Where its value stands in the query, for a fault that only the database can find. */
  readonly at: Problem['path'];
}

export interface CountCriterion {
  readonly kind: 'count';
  readonly link: Link;
  readonly operator: Operator;
  readonly terms: readonly string[];
  /** The operator's positive form. */
  readonly test: Extract<ValueTest, { kind: 'oneOf' | 'range' }>;
  readonly where?: Criterion;
}

export interface Keyword {
  readonly text: string;
  readonly excluded: boolean;
  /** What it asks of the fields that are not full text. */
  readonly checks: readonly Check[];
}

/** How well each record matches, by its value of `key`. */
export interface Ranks {
  readonly key: Field;
  readonly byKey: ReadonlyMap<string, number>;
}

/** A query that has been validated for one user. Nothing after this point checks input again. */
export interface Search {
  readonly view: ModelView;
  readonly where?: Criterion;
  readonly keywords: readonly Keyword[];
  /** Set where a keyword index has answered the keywords. */
  readonly ranks?: Ranks;
  /** Empty for the default order. */
  readonly sort: readonly SortKey[];
  readonly columns: readonly (Field | Method)[];
  readonly facets: readonly Field[];
  readonly histograms: readonly Field[];
  readonly limit: number;
  readonly cursor?: string;
  readonly count: 'auto' | 'exact' | 'none';
  readonly timeZone: string;
  readonly ignoreAccents: boolean;
}

/** The criterion and all that lie inside it. */
export function* criteriaIn(criterion: Criterion | undefined): Generator<Criterion> {
  if (!criterion) return;
  yield criterion;
  if ('parts' in criterion) for (const part of criterion.parts) yield* criteriaIn(part);
  else if ('part' in criterion) yield* criteriaIn(criterion.part);
  else if (criterion.kind !== 'field') yield* criteriaIn(criterion.where);
}
