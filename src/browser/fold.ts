import type { Draft } from '../web/page/draft/draft.js';
import { partsIn } from './builder/drafts.js';
import { type Context, marked } from './context.js';
import { button } from './elements.js';

/** The conditions of a search, which on a phone fold into one line so that the results are in sight. */
export interface Fold {
  /** Counts the conditions of the search that is shown. With `folds` they are folded, unless they need mending. */
  update(folds: boolean): void;
}

/** The style sheet shows the button, and hides what is folded, only on a narrow screen. */
export function foldFor(context: Context): Fold {
  const { form, t, config } = context;
  const setFolded = (isFolded: boolean): void => {
    form.toggleClass('appsearch-compact', isFolded);
    toggle.attr('aria-expanded', String(!isFolded));
  };
  const toggle = button({ class: 'appsearch-fold', hidden: '' }, () => setFolded(!form.hasClass('appsearch-compact')));
  marked(form, 'filters').before(toggle);
  return {
    update(folds) {
      const { draft, address, problems, foundNothing } = context.state;
      const isCondition = (part: Draft): boolean => part.kind !== 'group';
      const filters = [...new URLSearchParams(address).keys()].filter((name) =>
        name.startsWith(`${config.prefix}filter-`),
      );
      const count = [...partsIn(draft)].filter(isCondition).length + filters.length;
      toggle.prop('hidden', count === 0).text(t('form.unfold', { count }));
      setFolded(count > 0 && problems.length === 0 && !foundNothing && (folds || form.hasClass('appsearch-compact')));
    },
  };
}
