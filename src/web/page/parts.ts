// What the plugin fetches in place of a whole page. Each part takes the page's own parameters.

import { adviceFor } from '../../results/hints/removals.js';
import { nearestSpelling } from '../../results/hints/spelling.js';
import { readCount } from '../../results/rows/count.js';
import type { Searcher } from '../searcher.js';
import { formParts } from './form-parts.js';
import { breakdownOf } from './render/breakdown.js';
import { counted, displayContextFor } from './render/display.js';
import { linksFrom } from './render/links.js';
import { relatedOf } from './render/record-view.js';
import { render } from './render/render.js';
import type { PageRun } from './run.js';

export interface SearchPart {
  readonly form: string;
  readonly results: string;
}

/** Empty where there is nothing to add to the page. */
export interface HtmlPart {
  readonly html: string;
  /** With a count: the number alone, as the reader writes it. */
  readonly total?: string;
}

export const parts: Readonly<Record<string, (searcher: Searcher) => Promise<object>>> = {
  ...formParts,

  async search(searcher: Searcher): Promise<SearchPart> {
    await searcher.run();
    return { form: searcher.renderSearchForm(), results: searcher.renderResultsList() };
  },

  async count(searcher: Searcher): Promise<HtmlPart> {
    const { pageRun } = searcher;
    const { ctx, search } = pageRun;
    if (!search) return { html: '' };
    const { count, warnings } = await readCount(ctx, search);
    const message = warnings ? 'results.atLeast' : 'results.count';
    const display = displayContextFor(pageRun, search.timeZone);
    const text = counted(display, search.view.model, count, message);
    return { html: render(pageRun, 'count', { text }), total: warnings ? undefined : display.formats.number(count) };
  },

  /** A record's related lists. With `count=exact` it waits for the slow ones. */
  async related(searcher: Searcher): Promise<HtmlPart> {
    const { pageRun } = searcher;
    await searcher.run();
    return { html: pageRun.record ? render(pageRun, 'related', relatedOf(pageRun, pageRun.record)) : '' };
  },

  async facets(searcher: Searcher): Promise<HtmlPart> {
    const { pageRun } = searcher;
    const { pageQuery, search } = pageRun;
    return {
      html: pageQuery && search ? render(pageRun, 'facets', await breakdownOf(pageRun, pageQuery, search)) : '',
    };
  },

  async advice(searcher: Searcher): Promise<HtmlPart> {
    const { pageRun } = searcher;
    const [q, removals] = [await respelt(pageRun), await removalsFor(pageRun)];
    const spelling = q && { q, link: linksFrom(pageRun)({ q }) };
    return { html: spelling || removals.length > 0 ? render(pageRun, 'advice', { spelling, removals }) : '' };
  },
};

async function respelt({ ctx, pageQuery, search, selectionForm, problems }: PageRun): Promise<string | undefined> {
  const q = selectionForm?.cleanedData?.q;
  if (!q || problems.length > 0) return undefined;
  if (pageQuery && search) return nearestSpelling({ ...ctx, check: pageQuery.check }, pageQuery.query);
  const deadline = Date.now() + 2 * ctx.service.settings.limits.hintBudget;
  for (const { key } of ctx.models()) {
    if (Date.now() > deadline) break;
    const spelling = await nearestSpelling(ctx, { model: key, q });
    if (spelling) return spelling;
  }
  return undefined;
}

async function removalsFor(pageRun: PageRun): Promise<object[]> {
  const { mount, ctx, pageQuery, search } = pageRun;
  if (!pageQuery || !search) return [];
  const display = displayContextFor(pageRun, search.timeZone);
  const advice = await adviceFor({ ...ctx, check: pageQuery.check }, pageQuery.query, mount.messages);
  return advice.map(({ path, label, count, query }) => ({
    label,
    gives: counted(display, search.view.model, count),
    node: pageQuery.conditions.nodeAt(path),
    q: query.q,
  }));
}
