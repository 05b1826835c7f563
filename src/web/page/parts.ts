// What the plugin fetches in place of a whole page. Each part takes the page's own parameters.

import { fill } from '../../i18n/translate.js';
import { estimateCount } from '../../results/estimates/count.js';
import { estimateFacets } from '../../results/estimates/facets.js';
import { type Facets, readFacets } from '../../results/groups/facets.js';
import { adviceFor } from '../../results/hints/removals.js';
import { nearestSpelling } from '../../results/hints/spelling.js';
import { readCount } from '../../results/rows/count.js';
import type { Searcher } from '../searcher.js';
import { formParts } from './form-parts.js';
import { breakdownOf, checkBreakdown } from './render/breakdown.js';
import { counted, displayContextFor } from './render/display.js';
import { linksFrom } from './render/links.js';
import { relatedOf } from './render/record-view.js';
import { render } from './render/render.js';
import { summaryOf } from './render/summary/summary-view.js';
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

/** `interim` sends what can be said before the answer, in the same shape. Only the plugin asks for that. */
type Part = (searcher: Searcher, interim?: (reply: object) => void) => Promise<object>;

export const parts: Readonly<Record<string, Part>> = {
  ...formParts,

  async search(searcher, interim): Promise<SearchPart> {
    const { pageRun } = searcher;
    const page = (): SearchPart => ({ form: searcher.renderSearchForm(), results: searcher.renderResultsList() });
    if (interim) {
      pageRun.onProgress = (soFar) => {
        pageRun.everywhere = soFar;
        interim(page());
      };
    }
    await searcher.run();
    return page();
  },

  async count({ pageRun }, interim): Promise<HtmlPart> {
    const { ctx, search } = pageRun;
    if (!search) return { html: '' };
    const display = displayContextFor(pageRun, search.timeZone);
    const { model } = search.view;
    const estimate = interim && (await estimateCount(ctx, search));
    if (estimate !== undefined) {
      const html = render(pageRun, 'count', {
        text: counted(display, model, estimate, 'results.about'),
        estimated: true,
      });
      interim?.({ html, total: fill(display.messages['estimate.about'], { count: display.formats.number(estimate) }) });
    }
    const { count, warnings } = await readCount(ctx, search);
    const text = counted(display, model, count, warnings ? 'results.atLeast' : 'results.count');
    return { html: render(pageRun, 'count', { text }), total: warnings ? undefined : display.formats.number(count) };
  },

  /** A summary's charts and table. With `count=exact` they are no estimate. */
  async groups(searcher): Promise<HtmlPart> {
    const { pageRun } = searcher;
    await searcher.run();
    return { html: pageRun.summary ? render(pageRun, 'groups', summaryOf(pageRun, pageRun.summary)) : '' };
  },

  /** A record's related lists. With `count=exact` it waits for the slow ones. */
  async related(searcher): Promise<HtmlPart> {
    const { pageRun } = searcher;
    await searcher.run();
    return { html: pageRun.record ? render(pageRun, 'related', relatedOf(pageRun, pageRun.record)) : '' };
  },

  async facets({ pageRun }, interim): Promise<HtmlPart> {
    const { mount, ctx, pageQuery, search } = pageRun;
    if (!pageQuery || !search) return { html: '' };
    const breakdown = await checkBreakdown(pageRun, pageQuery, search);
    const partOf = (counts: Facets, estimated: boolean): HtmlPart => ({
      html: render(pageRun, 'facets', breakdownOf(pageRun, breakdown, counts, estimated)),
    });
    const estimate = interim && (await estimateFacets(ctx, breakdown.search, mount.messages));
    if (estimate) interim(partOf(estimate, true));
    return partOf(await readFacets(ctx, breakdown.search, mount.messages), false);
  },

  async advice(searcher): Promise<HtmlPart> {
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
