import $ from 'jquery';
import { narrowed } from '../builder/drafts.js';
import { type Context, marked } from '../context.js';
import { openPicker } from '../widgets/picker.js';

/** In pixels. */
const narrowest = 1000;

/** In the address, no `facets` leaves the choice to the server, an empty one hides them, and `*` asks for its choice. */
export function followFacets(context: Context, panel: JQuery): void {
  // Until a change is answered the old bars stay, and a further change must build on what was asked for.
  let asked: { keys: readonly string[]; over: Context['state'] } | undefined;
  const shown = (): readonly string[] =>
    asked?.over === context.state && !asked.keys.includes('*')
      ? asked.keys
      : panel
          .find('[data-facet]')
          .get()
          .map(({ dataset }) => dataset.facet ?? '');
  const show = (keys: readonly string[]): void => {
    asked = { keys, over: context.state };
    context.change({ facets: keys.length > 0 ? keys : '' });
  };

  panel.on('click', '[data-narrow]', ({ currentTarget }) => {
    context.change({}, narrowed(context.state.draft, JSON.parse(currentTarget.dataset.narrow)));
  });
  panel.on('click', '[data-appsearch="breakdown"]', ({ currentTarget }) => {
    show($(currentTarget).attr('aria-pressed') === 'true' ? [] : ['*']);
  });
  panel.on('click', '[data-appsearch="unfacet"]', ({ currentTarget }) => {
    const key = $(currentTarget).closest('[data-facet]').attr('data-facet');
    show(shown().filter((other) => other !== key));
  });
  panel.on('click', '[data-appsearch="facet"]', ({ currentTarget }) => {
    openPicker(
      context,
      $(currentTarget),
      { model: context.state.model, relation: '' },
      {
        purpose: 'facet',
        pick: ({ key }) => show([...new Set([key, ...shown()])]),
      },
    );
  });
}

/**
 * Gives the function that decides on a breakdown that nobody asked for. On a narrow screen it would stand above the rows,
 * so it goes. Once shown it stays for that model, so that the table does not jump from search to search.
 */
export function facetsSettler(context: Context, panel: JQuery): () => void {
  let shownFor: string | undefined;
  return () => {
    const unasked = marked(panel, 'facets').filter('[data-unasked]');
    if (unasked.length === 0) return;
    const { model } = context.state;
    const isShown = (panel.width() ?? 0) >= narrowest && (!unasked.prop('hidden') || shownFor === model);
    shownFor = isShown ? model : undefined;
    marked(panel, 'breakdown').attr('aria-pressed', String(isShown));
    if (isShown) unasked.prop('hidden', false);
    else unasked.remove();
  };
}
