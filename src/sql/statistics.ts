import type { Table } from '../schema/table.js';

/** What the planner needs to know of a table. It steers the choice of plan, and never the answer. */
export interface TableFacts {
  /** An estimate. */
  readonly rows: number;
  /** The columns of each index that holds rows in order, such as a B-tree. */
  readonly ordered: readonly (readonly string[])[];
  /** Columns with an index for equality that ignores case. */
  readonly folded: ReadonlySet<string>;
  /** Columns with an index for substrings. */
  readonly substrings: ReadonlySet<string>;
  /** Columns that a full-text index covers. */
  readonly words: ReadonlySet<string>;
}

/** A column's values in a few thousand random rows, as lower-case text. */
export type Sample = readonly (string | null)[];

export interface Statistics {
  factsOf(table: Table): TableFacts;
  sampleOf(table: Table, column: string): Sample | undefined;
}
