import $ from 'jquery';
import { type Context, marked } from '../context.js';
import { element } from '../elements.js';
import { closeDropdownsIn } from '../widgets/dropdowns.js';
import { followAdvice } from './advice.js';
import { offerColumns } from './columns.js';
import { facetsSettler, followFacets } from './facets.js';
import { unfoldTexts } from './folded-texts.js';
import { lateParts } from './late-parts.js';
import { followLinks } from './links.js';
import { offerSharing } from './share.js';

export interface Panel {
  wait(): void;
  isWaiting(): boolean;
  show(html: string): void;
  /** Wires up what is shown, and fetches what comes after the rows. `query` is the search as it was sent. */
  enhance(query: URLSearchParams, signal: AbortSignal): void;
  fail(message: string): void;
}

export function resultsPanel(context: Context): Panel {
  const { form, results: panel } = context;
  // Screen readers announce only a change inside an element that was there before.
  const status = element('p', { class: 'appsearch-unseen', role: 'status' }).appendTo(form);
  const tell = (): void => void status.text(marked(panel, 'status').first().text().trim());
  followLinks(context, panel.add(form));
  followAdvice(context, panel);
  followFacets(context, panel);
  const settleFacets = facetsSettler(context, panel);
  const fetchLate = lateParts(context, panel);
  unfoldTexts(panel);
  closeDropdownsIn(panel);

  return {
    wait: () => void panel.attr('aria-busy', 'true'),
    isWaiting: () => panel.is('[aria-busy]'),
    show(html) {
      const restore = keepPlace(panel);
      const fresh = $(new DOMParser().parseFromString(html, 'text/html')).find('[data-appsearch="results"]');
      panel.removeAttr('aria-busy').empty().append(fresh.contents());
      restore();
      tell();
    },
    enhance(query, signal) {
      settleFacets();
      fetchLate(query, signal).then(tell);
      offerColumns(context, marked(panel, 'columns'));
      offerSharing(context, marked(panel, 'share'));
    },
    fail(message) {
      panel.removeAttr('aria-busy').empty();
      panel.append(
        element('div', { class: 'appsearch-notice appsearch-failure' }, element('p', { role: 'alert' }, message)),
      );
    },
  };
}

/** Gives a function that puts the focus, an open menu, the bars and the table's scrolling back after the results are replaced. */
function keepPlace(panel: JQuery): () => void {
  const controls = (): JQuery => panel.find('.appsearch-toolbar > button, summary, th a');
  const focused = panel.find(':focus');
  const index = controls().index(focused);
  const columns = marked(panel, 'columns').filter('[open]').detach();
  const bars = marked(panel, 'facets').children();
  const scrolled = panel.find('.appsearch-table').scrollLeft() ?? 0;
  const turnsPage = focused.is('.appsearch-pages a');
  return () => {
    panel.find('.appsearch-table').scrollLeft(scrolled);
    // The old bars hold the place of the new ones, which come later.
    marked(panel, 'facets').append(bars).prop('inert', true);
    const stays = marked(panel, 'columns').length > 0 && columns.length > 0;
    if (stays) marked(panel, 'columns').replaceWith(columns);
    if (turnsPage && (panel[0]?.getBoundingClientRect().top ?? 0) < 0) panel[0]?.scrollIntoView();
    if (focused.length === 0) return;
    const target = stays ? focused[0] : index >= 0 ? controls()[index] : undefined;
    (target ?? panel[0])?.focus({ preventScroll: true });
  };
}
