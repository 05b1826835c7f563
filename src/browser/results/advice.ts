import { without } from '../builder/drafts.js';
import type { Context } from '../context.js';

/** A click on a piece of advice removes the condition, the filter or the keywords that it names. */
export function followAdvice(context: Context, panel: JQuery): void {
  panel.on('click', '[data-appsearch="drop"]', ({ currentTarget }) => {
    const { node = '', q = '' } = (currentTarget as HTMLElement).dataset;
    if (node === '') context.change({ q });
    else if (node.startsWith('filter-')) context.change({ [node]: null });
    else context.change({}, without(context.state.draft, node));
  });
}
