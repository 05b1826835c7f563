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
  const { server, config } = context;
  const kept = new Map<string, HtmlPart>();
  let last = { address: '', matches: '' };

  return async (query, signal) => {
    // Turning a page, sorting or opening a record leaves the matches as they are, so they are not counted again.
    const { address } = context.state;
    const matches = withChanges(address, { cursor: null, sort: null, columns: null, record: null }, config).toString();
    if (matches !== last.matches || address === last.address) kept.clear();
    last = { address, matches };

    /** Gives the part if it came. The rows stand without it. */
    const fill = async (name: string, holder: JQuery, asked = query): Promise<HtmlPart | undefined> => {
      const isReusable = name !== 'advice' && asked === query;
      const part =
        (isReusable && kept.get(name)) || (await server.part<HtmlPart>(name, asked, signal).catch(() => undefined));
      if (signal.aborted || !part?.html) return undefined;
      if (isReusable) kept.set(name, part);
      holder.html(part.html);
      onFilled();
      return part;
    };

    const fillFacets = async (facets: JQuery): Promise<void> => {
      const before = facets
        .children('[data-facet]')
        .get()
        .map(({ dataset }) => dataset.facet);
      const came = await fill('facets', facets);
      if (!came && !signal.aborted)
        facets.empty().append(element('p', { class: 'appsearch-note' }, context.t('facets.failed')));
      facets.prop('inert', false);
      if (facets.is('[data-unasked]')) return;
      const added = facets.children('[data-facet]').filter((_, { dataset }) => !before.includes(dataset.facet));
      added[0]?.scrollIntoView({ block: 'nearest', inline: 'nearest' });
    };

    /** Without scripts such a link asks for the slow answer. Here it is followed at once, and comes back if that fails. */
    const follow = async (link: HTMLAnchorElement): Promise<void> => {
      const holder = $(link).closest('[data-part]');
      const name = holder.attr('data-part');
      const asked = 'opens' in link.dataset ? new URLSearchParams(link.search) : query;
      const part = name
        ? await fill(name, holder, withChanges(query.toString(), { count: 'exact' }, config))
        : await fill('count', $(link).parent(), asked);
      if (!part) $(link).prop('hidden', false).next().remove();
      for (const range of part?.total ? panel.find('[data-range]:not([data-range=""])') : []) {
        range.textContent = context.t('results.range', { range: range.dataset.range ?? '', count: part?.total ?? '' });
      }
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
