import type { Draft } from '../../web/page/draft/draft.js';
import type { Context } from '../context.js';
import type { Scope } from '../options.js';

/** What each part of the builder is drawn with. Parts change their own drafts in place. */
export interface Drawing {
  readonly context: Context;
  readonly scope: Scope;
  /** The element of the draft with this `id`. */
  elementOf(id: string | undefined): JQuery;
  /** Draws the whole builder again, after a change of its shape, and finds the element of one draft in it. */
  redraw(draft: Draft): JQuery;
  /** Says that a term is being typed. */
  typing(): void;
}
