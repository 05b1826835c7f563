// A formula as it is written, before its keys have been looked up.

import type { Condition } from './condition.js';

export const periodNames = ['year', 'quarter', 'month', 'week', 'day'] as const;
export const datePartNames = [...periodNames, 'weekday', 'month_of_year', 'hour_of_day'] as const;
export const partNames = [...datePartNames, 'number'] as const;
export const aggregateNames = ['count', 'sum', 'avg', 'median', 'min', 'max', 'count_distinct'] as const;

export type PeriodName = (typeof periodNames)[number];
export type DatePartName = (typeof datePartNames)[number];
/** A function of one value: a part of a date, or `number`, which reads a text. */
export type PartName = (typeof partNames)[number];
export type AggregateName = (typeof aggregateNames)[number];
export type ArithmeticOperator = '+' | '-' | '*' | '/';

/** `sum(invoice: total where paid = true)`. The keys in `of` and `where` are relative to the relation. */
export interface AggregateSyntax {
  readonly kind: 'aggregate';
  readonly function: AggregateName;
  readonly relation?: string;
  /** Only `count` has none. */
  readonly of?: FormulaSyntax;
  readonly where?: Condition;
}

export type FormulaSyntax =
  | { readonly kind: 'key'; readonly key: string }
  /** A plain decimal. */
  | { readonly kind: 'number'; readonly value: string }
  | {
      readonly kind: 'arithmetic';
      readonly operator: ArithmeticOperator;
      readonly left: FormulaSyntax;
      readonly right: FormulaSyntax;
    }
  | { readonly kind: 'part'; readonly part: PartName; readonly of: FormulaSyntax }
  | AggregateSyntax;

export function isPeriodName(part: PartName): part is PeriodName {
  return periodNames.some((name) => name === part);
}
