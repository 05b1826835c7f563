// A condition as it is written in JSON. It lives this high up because a model's named filters are written in it too.

export const operatorNames = [
  'eq',
  'ne',
  'contains',
  'not_contains',
  'starts_with',
  'ends_with',
  'gt',
  'gte',
  'lt',
  'lte',
  'between',
  'in',
  'not_in',
  'all_of',
  'exists',
  'not_exists',
  'blank',
  'not_blank',
  'matches',
  'search',
  'similar',
] as const;

export type OperatorName = (typeof operatorNames)[number];

export type Scalar = string | number | boolean;

/** One term, a list of terms, or another field or a formula of the same record. */
export type ConditionValue = Scalar | readonly Scalar[] | { readonly field: string };

/** A test of one value. */
export interface FieldCondition {
  /** A key such as `make.name`, or a formula such as `sum(invoices: total)`. */
  readonly field: string;
  readonly op: OperatorName;
  readonly value?: ConditionValue;
}

/** Whether some, no or all related rows pass. `all` needs at least one. */
export interface RelationCondition {
  readonly relation: string;
  readonly match: 'any' | 'none' | 'all';
  /** Its keys are relative to the relation. */
  readonly where?: Condition;
}

/** A test of the number of related rows that pass. */
export interface CountCondition {
  readonly relation: string;
  readonly count: { readonly op: OperatorName; readonly value: Scalar | readonly Scalar[] };
  /** Its keys are relative to the relation. */
  readonly where?: Condition;
}

/** One of the model's named `filters`. */
export interface FilterCondition {
  readonly filter: string;
  readonly value?: Scalar;
}

/**
 * Which records a search finds.
 *
 * @example
 * { and: [{ field: 'year', op: 'gt', value: 1990 }, { relation: 'comments', match: 'none' }] }
 */
export type Condition =
  | { readonly and: readonly Condition[] }
  | { readonly or: readonly Condition[] }
  | { readonly not: Condition }
  | FieldCondition
  | RelationCondition
  | CountCondition
  | FilterCondition;
