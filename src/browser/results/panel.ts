import $ from 'jquery';
import { type Context, marked } from '../context.js';
import { element } from '../elements.js';
import { closeDropdownsIn } from '../widgets/dropdowns.js';
import { followAdvice } from './advice.js';
import { offerColumns } from './columns.js';
import { facetsSettler, followFacets } from './facets.js';
import { lateParts } from './late-parts.js';
import { followLinks } from './links.js';
import { offerSharing } from './share.js';
import { followModelFinder } from './start-page.js';
import { followSummarySetup } from './summary.js';
import { followRowClicks, headingKeeper } from './table.js';

/** The element under the form that holds the results. */
export interface Panel {
  wait(): void;
  isWaiting(): boolean;
  show(html: string): void;
  /** Wires up what is shown, and fetches what comes after the rows. `query` is the search as it was sent. */
  enhance(query: URLSearchParams, signal: AbortSignal): void;
  /** Shows the server's page for a search that did not run, above the last results. */
  showError(html: string): void;
  /** The same, where there is only a message. */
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
  followSummarySetup(context, panel);
  followRowClicks(panel);
  followModelFinder(panel);
  closeDropdownsIn(panel);
  const settleFacets = facetsSettler(context, panel);
  const keepHeadings = headingKeeper(panel);
  const fetchLate = lateParts(context, panel, keepHeadings);

  const showAbove = (notice: JQuery<Node>): void => {
    panel.removeAttr('aria-busy').children('.appsearch-setback').remove();
    const hasResults = panel.find('.appsearch-table, .appsearch-figures').length > 0;
    // These would change the search that failed, and not the one whose results they stand in.
    if (hasResults)
      panel.find('.appsearch-toolbar, .appsearch-facets, .appsearch-setup, [data-changes]').prop('inert', true);
    else panel.empty();
    const note = hasResults && element('p', { class: 'appsearch-muted' }, context.t('results.stale'));
    panel.prepend(element('div', { class: 'appsearch-setback' }, notice as JQuery, note));
    tell();
  };
  return {
    wait: () => void panel.attr('aria-busy', 'true'),
    isWaiting: () => panel.is('[aria-busy]'),
    show(html) {
      const restore = keepControls(panel);
      panel.removeAttr('aria-busy').empty().append(contentsOf(html));
      keepHeadings();
      restore();
      tell();
    },
    enhance(query, signal) {
      settleFacets();
      keepHeadings();
      fetchLate(query, signal).then(tell);
      offerColumns(context, marked(panel, 'columns'));
      offerSharing(context, marked(panel, 'share'));
    },
    showError: (html) => showAbove(contentsOf(html)),
    fail: (message) =>
      showAbove(
        element('div', { class: 'appsearch-notice appsearch-failure' }, element('p', { role: 'alert' }, message)),
      ),
  };
}

function contentsOf(html: string): JQuery {
  return $(new DOMParser().parseFromString(html, 'text/html')).find('[data-appsearch="results"]').contents() as JQuery;
}

/**
 * Gives a function that puts the focus, an open menu, the bars and the table's scrolling back after the results are
 * replaced. It scrolls to a column that has been added.
 */
function keepControls(panel: JQuery): () => void {
  const controls = (): JQuery => panel.find('.appsearch-toolbar > :is(button, a), summary, th a');
  const headings = (): HTMLElement[] => panel.find('.appsearch-records th').get();
  const focused = panel.find(':focus');
  const index = controls().index(focused);
  const step = focused.is('.appsearch-pages a') ? (focused.attr('rel') ?? 'first') : undefined;
  const columns = marked(panel, 'columns').filter('[open]').detach();
  const bars = marked(panel, 'facets').children(':not(p)');
  const scrolled = panel.find('.appsearch-records .appsearch-table').scrollLeft() ?? 0;
  const labels = headings().map(({ textContent }) => textContent);
  return () => {
    panel.find('.appsearch-records .appsearch-table').scrollLeft(scrolled);
    const added = headings().filter(({ textContent }) => !labels.includes(textContent));
    if (added.length === 1 && labels.length > 0) added[0]?.scrollIntoView({ block: 'nearest', inline: 'nearest' });
    // The old bars hold the place of the new ones, which come later.
    marked(panel, 'facets').append(bars).prop('inert', true);
    const stays = marked(panel, 'columns').length > 0 && columns.length > 0;
    if (stays) marked(panel, 'columns').replaceWith(columns);
    if (step && (panel[0]?.getBoundingClientRect().top ?? 0) < 0) panel[0]?.scrollIntoView();
    if (focused.length === 0) return;
    // On a record, Enter goes on stepping.
    const [stepper] = step ? panel.find(`.appsearch-record [rel="${step}"]`) : [];
    const target = stays ? focused[0] : index >= 0 ? controls()[index] : stepper;
    (target ?? panel[0])?.focus({ preventScroll: true });
  };
}
