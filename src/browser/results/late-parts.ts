import $ from 'jquery';
import type { HtmlPart } from '../../web/page/parts.js';
import { withChanges } from '../address.js';
import { type Context, marked } from '../context.js';
import { element } from '../elements.js';

/** Gives the function that fetches what comes after the rows. `query` is the search as it was sent. */
export function lateParts(
  context: Context,
  panel: JQuery,
): (query: URLSearchParams, signal: AbortSignal) => Promise<void> {
  const { server, config } = context;
  const kept = new Map<string, string>();
  let last = { address: '', matches: '' };

  return async (query, signal) => {
    // Turning a page or sorting leaves the matches as they are, so they are not counted again.
    const { address } = context.state;
    const matches = withChanges(address, { cursor: null, sort: null, columns: null }, config).toString();
    if (matches !== last.matches || address === last.address) kept.clear();
    last = { address, matches };

    /** Says whether the part came. The rows stand without it. */
    const fill = async (name: string, holder: JQuery, asked = query): Promise<boolean> => {
      if (holder.length === 0) return true;
      const isReusable = name !== 'advice' && asked === query;
      const html = kept.get(name) ?? (await server.part<HtmlPart>(name, asked, signal).catch(() => undefined))?.html;
      if (signal.aborted || !html) return false;
      if (isReusable) kept.set(name, html);
      holder.html(html);
      return true;
    };

    const facets = marked(panel, 'facets');
    fill('facets', facets).then((came) => {
      if (!came) facets.empty().append(element('p', { class: 'appsearch-note' }, context.t('facets.failed')));
      facets.prop('inert', false);
    });
    fill('advice', marked(panel, 'advice'));
    const links = marked(panel, 'count')
      .prop('hidden', true)
      .after(element('span', { class: 'appsearch-counting' }));
    // A search across the models has a count for each. One at a time, they leave connections for others.
    for (const link of links.get() as HTMLAnchorElement[]) {
      const asked = 'opens' in link.dataset ? new URLSearchParams(link.search) : query;
      if (!(await fill('count', $(link).parent(), asked))) $(link).prop('hidden', false).next().remove();
    }
  };
}
