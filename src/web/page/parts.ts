// What the plugin fetches in place of a whole page. Each part takes the page's own parameters.

import { adviceFor } from '../../results/advice.js';
import { readCount } from '../../results/count.js';
import { nearestSpelling } from '../../results/spelling.js';
import type { Searcher } from '../searcher.js';
import { breakdownOf } from './breakdown.js';
import { linksFrom } from './links.js';
import type { Outcome } from './outcome.js';
import { counted, writingFor } from './results-view.js';
import { render } from './site.js';

export interface SearchPart {
  readonly form: string;
  readonly results: string;
}

/** Empty where there is nothing to add to the page. */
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
    const { count, warnings } = await readCount(visit, search);
    const message = warnings ? 'results.atLeast' : 'results.count';
    const text = counted(writingFor(outcome, search.timeZone), search.view.model, count, message);
    return { html: render(searcher, 'count', { text }) };
  },

  async facets(searcher: Searcher): Promise<HtmlPart> {
    const { outcome } = searcher;
    const { inquiry, search } = outcome;
    return { html: inquiry && search ? render(searcher, 'facets', await breakdownOf(outcome, inquiry, search)) : '' };
  },

  async advice(searcher: Searcher): Promise<HtmlPart> {
    const { outcome } = searcher;
    const [q, removals] = [await respelt(outcome), await removalsFor(outcome)];
    const spelling = q && { q, link: linksFrom(outcome)({ q }) };
    return { html: spelling || removals.length > 0 ? render(searcher, 'advice', { spelling, removals }) : '' };
  },
};

async function respelt({ visit, inquiry, search, selectionForm, problems }: Outcome): Promise<string | undefined> {
  const q = selectionForm?.cleanedData?.q;
  if (!q || problems.length > 0) return undefined;
  if (inquiry && search) return nearestSpelling({ ...visit, check: inquiry.check }, inquiry.query);
  const deadline = Date.now() + 2 * visit.service.settings.limits.hintBudget;
  for (const { key } of visit.models()) {
    if (Date.now() > deadline) break;
    const spelling = await nearestSpelling(visit, { model: key, q });
    if (spelling) return spelling;
  }
  return undefined;
}

async function removalsFor(outcome: Outcome): Promise<object[]> {
  const { site, visit, inquiry, search } = outcome;
  if (!inquiry || !search) return [];
  const writing = writingFor(outcome, search.timeZone);
  const advice = await adviceFor({ ...visit, check: inquiry.check }, inquiry.query, site.messages);
  return advice.map(({ path, label, count, query }) => ({
    label,
    gives: counted(writing, search.view.model, count),
    node: inquiry.question.nodeAt(path),
    q: query.q,
  }));
}
