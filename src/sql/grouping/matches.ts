import type { Sql } from '../fragment.js';
import type { Planner } from '../planning/planner.js';
import { tableOf } from '../rows.js';
import type { LoweredSearch } from '../statements.js';

/** The records that a summary groups. */
export interface Matches {
  readonly lowered: LoweredSearch;
  readonly planner: Planner;
  /** A FROM item to read in place of the model's table, such as a sample of it. Its alias is that of `lowered.root`. */
  readonly records?: Sql;
}

export function recordsTable({ lowered, records }: Matches): Sql {
  return records ?? tableOf(lowered.compiler, lowered.root);
}
