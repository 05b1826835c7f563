import type { Attribute, Field, Link, Method, Source } from '../registry/field.js';
import type { SortKey } from '../registry/model.js';
import type { ModelView } from '../registry/view.js';
import type { ColumnType } from '../schema/column-type.js';
import type { Problem } from '../schema/errors.js';
import type { AggregateName, ArithmeticOperator, PartName } from '../schema/formula.js';
import type { Table } from '../schema/table.js';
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

/** A formula that has been validated and typed. All its paths start at the model. */
export type Formula = {
  readonly type: ColumnType;
} /** A field with one source, which is the row's own or to-one. */ & (
  | { readonly kind: 'value'; readonly field: Field }
  | { readonly kind: 'number'; readonly value: string }
  /** Of two numbers, or the days from one date to another. */
  | {
      readonly kind: 'arithmetic';
      readonly operator: ArithmeticOperator;
      readonly left: Formula;
      readonly right: Formula;
    }
  | { readonly kind: 'part'; readonly part: PartName; readonly of: Formula }
  | AggregateFormula
);

export interface AggregateFormula {
  readonly kind: 'aggregate';
  readonly type: ColumnType;
  readonly function: AggregateName;
  /** The rows that `link` leads to, the records of a summary's group, or all rows of `table`. */
  readonly over: 'relation' | 'group' | 'table';
  /** The path to its rows. None where they are records of the model. */
  readonly link?: Link;
  readonly table: Table;
  /** What its rows are called: "invoices". */
  readonly plural: string;
  /** Set where `table` is no model and so has no guards. Its rows are then those that `link` leads to from this table. */
  readonly reachedFrom?: Table;
  /** Only `count` has none. */
  readonly of?: Formula;
  readonly where?: Criterion;
}

/** A value of a row that a formula computes. */
export interface FormulaAttribute extends Attribute {
  readonly formula: Formula;
  /** How many relations at the start of the formula's paths lead to that row. */
  readonly depth: number;
  /** Of a named formula, the same with its terms read afresh, since `today` depends on the zone and the time. */
  formulaIn?(timeZone: string): Formula;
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

/** How a summary groups the records that match. */
export interface Grouping {
  readonly keys: readonly Field[];
  /** Those that the reply lists. */
  readonly measures: readonly Field[];
  /** The listed measures, and then those that only `having` and `sort` name. */
  readonly computed: readonly Field[];
  /** Its fields, like those of `sort`, read the columns of a table of groups, which `groupColumn` names. */
  readonly having?: Criterion;
  /** Ties fall to the keys, ascending. */
  readonly sort: readonly SortKey[];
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
  /** Set on a summary. Its `columns` are then its keys and measures, and `limit` counts groups. */
  readonly grouping?: Grouping;
  readonly limit: number;
  readonly cursor?: string;
  readonly count: 'auto' | 'exact' | 'none';
  readonly timeZone: string;
  readonly ignoreAccents: boolean;
}

export function isFormula(attribute: Attribute): attribute is FormulaAttribute {
  return attribute.uses !== undefined || 'formula' in attribute;
}

/** Whether a formula or SQL gives its value, which need not be NULL where all the row's columns are. */
export function isComputed(attribute: Attribute): boolean {
  return attribute.expression !== undefined || isFormula(attribute);
}

/** The formula that computes a field, if one does. */
export function formulaOf(item: Field | Link | Method): Formula | undefined {
  const attribute = item.kind === 'field' ? item.sources[0].attribute : undefined;
  return attribute && isFormula(attribute) ? attribute.formula : undefined;
}

/** The name of a key's or a measure's column in the table of a summary's groups. */
export function groupColumn(kind: 'key' | 'measure', index: number): string {
  return `${kind}${index}`;
}

/** The search for the records that a summary groups. */
export function recordsOf({ grouping, ...search }: Search): Search {
  return grouping ? { ...search, columns: search.view.columns } : search;
}

/** The criterion and all that lie inside it, but not those inside formulas. */
export function* criteriaIn(criterion: Criterion | undefined): Generator<Criterion> {
  if (!criterion) return;
  yield criterion;
  if ('parts' in criterion) for (const part of criterion.parts) yield* criteriaIn(part);
  else if ('part' in criterion) yield* criteriaIn(criterion.part);
  else if (criterion.kind !== 'field') yield* criteriaIn(criterion.where);
}
