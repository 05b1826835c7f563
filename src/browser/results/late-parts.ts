import $ from 'jquery';
import type { HtmlPart } from '../../web/page/parts.js';
import { withChanges } from '../address.js';
import { type Context, marked } from '../context.js';
import { element } from '../elements.js';

/**
 * Gives the function that fetches what comes after the rows. `query` is the search as it was sent, and `signal` aborts
 * the requests once the reader has left it. `onFilled` hears of each part that is put in.
 */
export function lateParts(
  context: Context,
  panel: JQuery,
  onFilled: () => void,
): (query: URLSearchParams, signal: AbortSignal) => Promise<void> {
  const { server, config, t } = context;
  const kept = new Map<string, HtmlPart>();
  let last = { address: '', matches: '' };

  return async (query, signal) => {
    // Turning a page, sorting or opening a record leaves the matches as they are, so they are not counted again.
    const { address } = context.state;
    const matches = withChanges(address, { cursor: null, sort: null, columns: null, record: null }, config).toString();
    if (matches !== last.matches || address === last.address) kept.clear();
    const isFirst = last.address === '';
    last = { address, matches };

    /** Says whether the answer came. If only an estimate did, it stays and says so. The rows stand without either. */
    const fill = async (name: string, holder: JQuery, asked = query): Promise<boolean> => {
      const show = ({ html, total }: HtmlPart): void => {
        if (signal.aborted) return;
        holder.html(html).prop('inert', false);
        for (const range of total ? panel.find('[data-range]:not([data-range=""])') : []) {
          range.textContent = t('results.range', { range: range.dataset.range ?? '', count: total ?? '' });
        }
        onFilled();
      };
      const isReusable = name !== 'advice' && asked === query;
      const part =
        (isReusable && kept.get(name)) ||
        (await server.part<HtmlPart>(name, asked, signal, show).catch(() => undefined));
      if (signal.aborted) return false;
      if (!part?.html) {
        holder.find('.appsearch-counting').remove();
        holder
          .find('.appsearch-estimate')
          .after(' ', element('span', { class: 'appsearch-overdue' }, t('estimate.stays')));
        return false;
      }
      if (isReusable) kept.set(name, part);
      show(part);
      return true;
    };

    const fillFacets = async (facets: JQuery): Promise<void> => {
      const shown = (): HTMLElement[] => facets.children('[data-facet]').get();
      const before = shown().map(({ dataset }) => dataset.facet);
      const came = await fill('facets', facets);
      if (signal.aborted) return;
      if (!came && facets.find('.appsearch-estimate').length === 0)
        facets
          .prop('inert', false)
          .empty()
          .append(element('p', { class: 'appsearch-note' }, t('facets.failed')));
      const added = shown().find(({ dataset }) => !before.includes(dataset.facet));
      if (!facets.is('[data-unasked]') && !isFirst) added?.scrollIntoView({ block: 'nearest', inline: 'nearest' });
    };

    /** Without scripts such a link asks for the slow answer. Here it is followed at once, and comes back if that fails. */
    const follow = async (link: HTMLAnchorElement): Promise<void> => {
      const holder = $(link).closest('[data-part]');
      const name = holder.attr('data-part');
      if (name) await fill(name, holder, withChanges(query.toString(), { count: 'exact' }, config));
      else await fill('count', $(link).parent(), 'opens' in link.dataset ? new URLSearchParams(link.search) : query);
      link.hidden = false;
    };

    for (const facets of marked(panel, 'facets')) fillFacets($(facets));
    for (const advice of marked(panel, 'advice')) fill('advice', $(advice));
    const links = marked(panel, 'count')
      .add(marked(panel, 'late'))
      .prop('hidden', true)
      .after(element('span', { class: 'appsearch-counting' }));
    // A search across the models has a count for each. One at a time, they leave connections for others.
    for (const link of links.get() as HTMLAnchorElement[]) await follow(link);
  };
}
