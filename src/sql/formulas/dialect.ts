import type { ColumnType } from '../../schema/column-type.js';
import type { ArithmeticOperator, DatePartName } from '../../schema/formula.js';
import type { Sql } from '../fragment.js';

/** A value in SQL and its type. A computed number's type has no native name. */
export interface Typed {
  readonly value: Sql;
  readonly type: ColumnType;
}

/**
 * The part of a `Dialect` that computes formulas. Every number that it gives is an integer or an exact decimal, equal
 * to the text that it is shown as, so that a cursor or a group's condition finds it again. NULL in gives NULL out.
 */
export interface FormulaDialect {
  /** `text` is a plain decimal. */
  constant(text: string): Sql;
  /** It cannot overflow. A quotient has twelve significant digits or more, and is NULL for a divisor of 0. */
  arithmetic(operator: ArithmeticOperator, left: Typed, right: Typed): Sql;
  /** `end - start`, with a fraction. `timeZone` is where an instant meets a date or a timestamp. */
  daysBetween(start: Typed, end: Typed, timeZone: string): Sql;
  /** Of `year` to `day`, the date on which the period starts. A week starts on Monday. Of the others, a number. */
  datePart(part: DatePartName, date: Typed, timeZone: string): Sql;
  /** The year as a number. */
  yearNumber(date: Typed, timeZone: string): Sql;
  /** A number as it is, and a text if it is a plain decimal number. */
  numberIn(value: Typed): Sql;
  /** A number or an interval in a form that `sum()` adds exactly. A float counts as the number that it displays as. */
  summand(value: Typed): Sql;
  /** A value in a form of the same type that `min()` and `max()` take, in the order of a sort. */
  ranked(value: Typed): Sql;
  /** The aggregate function over summands: the middle value, or the mean of the middle two. */
  median(summand: Sql): Sql;
  /** A text, a number or a boolean as a JSON value. */
  asJson(value: Typed): Sql;
  /** Whether GROUP BY keeps apart any two texts of this type that are stored differently. */
  groupsAsStored?(type: ColumnType): boolean;
  /** The sum of no numbers, or of no intervals. */
  zero(type: ColumnType): Sql;
}
