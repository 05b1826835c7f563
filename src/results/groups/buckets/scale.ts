import type { Condition } from '../../../schema/condition.js';

/** A stretch of numbers or of time. */
export interface Range {
  /** As a term would spell them. `to` is the start of the next range. */
  readonly from: string;
  readonly to: string;
  readonly label: string;
  condition(key: string): Condition;
}

/** Cuts the values of one type into ranges with round edges. */
export interface Scale {
  /** Values outside these, such as infinity or the year 9999, would crowd all others into one range. */
  readonly bounds: readonly [least: string, greatest: string];
  /** Adjoining ranges that cover both values, which are the database's texts. */
  rangesOver(least: string, greatest: string): Range[];
  /** An edge as the value that SQL compares with. */
  valueAt(edge: string): string;
}
