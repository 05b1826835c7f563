import $ from 'jquery';
import { narrowed } from '../builder/drafts.js';
import { type Context, marked } from '../context.js';
import { openPicker } from '../widgets/picker.js';

/** In pixels. */
const narrowest = 1000;

/** In the address, no `facets` leaves the choice to the server, an empty one hides them, and `*` asks for its choice. */
export function followFacets(context: Context, panel: JQuery): void {
  const shown = (): string[] =>
    panel
      .find('[data-facet]')
      .get()
      .map(({ dataset }) => dataset.facet ?? '');
  const show = (keys: readonly string[]): void => context.change({ facets: keys.length > 0 ? keys : '' });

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
        accepts: ({ facet }) => facet !== null,
        pick: ({ key }) => show([...new Set([key, ...shown()])]),
      },
    );
  });
}

/** On a narrow screen a breakdown stands above the rows, so it is shown only on request. */
export function withdrawCrowdingFacets(panel: JQuery): void {
  const unasked = marked(panel, 'facets').filter('[data-unasked]');
  if (unasked.length === 0 || (panel.width() ?? 0) >= narrowest) return;
  unasked.remove();
  marked(panel, 'breakdown').attr('aria-pressed', 'false');
}
