import type { PageProblem } from '../web/page/draft/from-draft.js';
import type { Changes } from '../web/page/request/parameters.js';

/** One of the two ways to edit conditions. */
export interface Editor {
  /** The conditions as they stand, to be sent. */
  parameters(): Changes;
  /** Whether they are fit to search without being asked to. */
  isFinished(): boolean;
  showProblems(problems: readonly PageProblem[]): void;
  /** After the plugin's options have changed. */
  redraw?(): void;
}
