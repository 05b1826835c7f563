import type { PageProblem } from '../web/page/draft/from-draft.js';
import type { UnmatchedPart } from '../web/page/form-parts.js';
import type { Changes } from '../web/page/request/parameters.js';

/** One of the two ways to edit conditions. */
export interface Editor {
  /** The conditions as they stand, to be sent. */
  parameters(): Changes;
  /** Whether they are fit to search without being asked to. */
  isFinished(): boolean;
  /** Called with every answer, also one that has no problems. */
  showProblems(problems: readonly PageProblem[]): void;
  /** Whether some condition has a list of values, of which some may match nothing. */
  hasLists?(): boolean;
  showUnmatched?(unmatched: UnmatchedPart): void;
  /** After the plugin's options have changed. */
  redraw?(): void;
}
