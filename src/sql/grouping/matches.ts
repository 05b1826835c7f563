import type { Planner } from '../planning/planner.js';
import type { LoweredSearch } from '../statements.js';

/** The records that a summary groups, and how to find them. */
export interface Matches {
  readonly lowered: LoweredSearch;
  readonly planner: Planner;
}
