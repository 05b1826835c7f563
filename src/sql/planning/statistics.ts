import type { Table } from '../../schema/table.js';
import type { Predicate } from '../predicate.js';

/** What the planner needs to know of a table. */
export interface TableFacts {
  /** An estimate. Zero where there is none, as for a view. */
  readonly rows: number;
  /** The columns of each index that holds rows in order, such as a B-tree. */
  readonly ordered: readonly (readonly string[])[];
  /** Columns with an index for equality that ignores case. */
  readonly folded: ReadonlySet<string>;
  /** Columns with an index for substrings. */
  readonly substrings: ReadonlySet<string>;
  /** Columns with an index for the start of a text, besides those for substrings. */
  readonly prefixes?: ReadonlySet<string>;
  /** Columns that a full-text index covers. */
  readonly words: ReadonlySet<string>;
  /** Set where the database vouches that every row meets the table's foreign keys. */
  readonly keysHold?: boolean;
  /** Set where the database shows some users only some of the rows. */
  readonly hidesRows?: boolean;
}

/** A question about the values of one row. */
export type Leaf = Extract<Predicate, { kind: 'test' | 'words' | 'compare' }>;

/** Sizes and shares are estimates. They steer the choice of plan, and never the answer. */
export interface Statistics {
  factsOf(table: Table): TableFacts;
  /** The share of its table's rows that pass. */
  shareOf(leaf: Leaf): number;
  /** The average length of the text that it reads. */
  widthOf(leaf: Leaf): number;
}

/** Up to this many rows, any plan is quick. */
export const smallTable = 3000;
