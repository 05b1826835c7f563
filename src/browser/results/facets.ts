import $ from 'jquery';
import { narrowed } from '../builder/drafts.js';
import type { Context } from '../context.js';
import { openPicker } from '../widgets/picker.js';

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
