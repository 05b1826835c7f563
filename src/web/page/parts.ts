// What the plugin fetches in place of a whole page. Each part takes the page's own parameters.

import { countMatches } from '../../results/count.js';
import type { Searcher } from '../searcher.js';
import { counted, writingFor } from './results-view.js';
import { render } from './site.js';

export interface SearchPart {
  readonly form: string;
  readonly results: string;
}

export interface HtmlPart {
  readonly html: string;
}

export const parts = {
  async search(searcher: Searcher): Promise<SearchPart> {
    await searcher.run();
    return { form: searcher.renderSearchForm(), results: searcher.renderResultsList() };
  },

  async count(searcher: Searcher): Promise<HtmlPart> {
    const { outcome } = searcher;
    const { visit, search } = outcome;
    if (!search) return { html: '' };
    const text = counted(writingFor(outcome, search.timeZone), search.view.model, await countMatches(visit, search));
    return { html: render(searcher, 'count', { text }) };
  },
};
