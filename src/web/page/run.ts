import type { Request } from 'express';
import type { Search } from '../../query/search.js';
import type { ModelView } from '../../registry/view.js';
import { type ModelSize, readModelSizes } from '../../results/all-models/sizes.js';
import type { RequestContext } from '../../service/request-context.js';
import { failureOf } from '../failures.js';
import type { ConstraintFormset } from '../forms/constraint-formset.js';
import type { ModelSelectionForm } from '../forms/model-selection-form.js';
import type { PageProblem } from './draft/from-draft.js';
import { type Everywhere, readEverywhere } from './everywhere.js';
import { firstColumns } from './first-columns.js';
import type { PageMount } from './mount.js';
import { splitCursor } from './position.js';
import { type Place, readPlace, readShownRecord, type ShownRecord } from './record.js';
import type { PageQuery } from './request/page-query.js';
import { allNamed, oneNamed, type PageParameters } from './request/parameters.js';
import { type Results, readResults } from './results.js';
import { asksForSummary, checkSummary, readSummary, type ShownSummary } from './summary.js';

/** What a searcher is made from. A subclass passes it on untouched. */
export interface SearcherInput {
  /** What the `SearchView` keeps between requests, in the reader's language. */
  readonly mount: PageMount;
  /** The Express request that is being answered. */
  readonly request: Request;
  /** Who asks, and what they may read. */
  ctx: RequestContext;
  /** The search as the address or the posted form has it. */
  parameters: PageParameters;
  /** The address of one of the router's routes, relative to the page. */
  urlOf(path: string): string;
}

/** How far one request's search has come. Each step fills in more, until one adds a problem. */
export interface PageRun extends SearcherInput {
  /** The `Searcher` that owns this run. Templates get it as `search`. */
  readonly searcher: { readonly title: string };
  selectionForm?: ModelSelectionForm;
  formset?: ConstraintFormset;
  view?: ModelView;
  pageQuery?: PageQuery;
  search?: Search;
  results?: Results;
  everywhere?: Everywhere;
  record?: ShownRecord;
  place?: Place;
  summary?: ShownSummary;
  sizes?: ReadonlyMap<string, ModelSize>;
  /** Set by a caller that can show the models that have answered while others are being searched. */
  onProgress?: (soFar: Everywhere) => void;
  readonly problems: PageProblem[];
  status: number;
  headers: Readonly<Record<string, string>>;
}

export function createPageRun(input: SearcherInput, searcher: PageRun['searcher']): PageRun {
  return { ...input, searcher, problems: [], status: 200, headers: {} };
}

/** Runs a step, and keeps its failure for the page to show. */
export async function attempt(pageRun: PageRun, step: () => Promise<unknown>): Promise<void> {
  try {
    await step();
  } catch (error) {
    const { status, headers, errors } = failureOf(pageRun.mount, error, pageRun.request);
    const problems = errors.map((problem) => pageRun.pageQuery?.conditions.place(problem) ?? problem);
    // A row that is unfinished is refused twice, and the form's words are the plainer.
    const marked = new Set(pageRun.problems.map(({ node }) => node));
    pageRun.problems.push(...problems.filter(({ node }: PageProblem) => node === undefined || !marked.has(node)));
    Object.assign(pageRun, { status, headers });
  }
}

/** Reads what the address asks for: a record, a summary, a page of matches, the matches in every model, or the list of models. */
export function readMatches(
  pageRun: PageRun,
  process: (results: Results) => Results | Promise<Results>,
): Promise<void> {
  const { mount, ctx, pageQuery, search, view, problems, parameters } = pageRun;
  const q = pageRun.selectionForm?.cleanedData?.q;
  const timeZone = oneNamed(parameters, 'tz') || undefined;
  const exact = oneNamed(parameters, 'count') === 'exact';
  const id = allNamed(parameters, 'record');
  return attempt(pageRun, async () => {
    if (problems.length > 0) return;
    if (view && id.length > 0) {
      [pageRun.record, pageRun.place] = await Promise.all([
        readShownRecord(ctx, { model: view.model.key, id, timeZone, exact }),
        search && readPlace(ctx, search, id),
      ]);
    } else if (search && pageQuery && asksForSummary(parameters)) {
      const summary = await checkSummary(ctx, pageQuery, parameters);
      pageRun.summary = await readSummary(ctx, summary, mount.messages, exact);
    } else if (search) {
      pageRun.search = asShown(search, parameters);
      pageRun.results = await process(await readResults(ctx, pageRun.search, mount.messages));
    } else if (!view && q) pageRun.everywhere = await readEverywhere(ctx, { q, timeZone }, pageRun.onProgress);
    else if (!view) pageRun.sizes = await readModelSizes(ctx, ctx.service.settings.limits.hintBudget / 3);
  });
}

/** With the page's own choice of columns, unless the reader or a hook has made one. */
function asShown(search: Search, parameters: PageParameters): Search {
  const { columns, view } = search;
  const areDefault =
    !allNamed(parameters, 'columns').some(Boolean) &&
    columns.length === view.columns.length &&
    columns.every(({ key }, index) => key === view.columns[index]?.key);
  return { ...search, cursor: splitCursor(search.cursor).cursor, columns: areDefault ? firstColumns(search) : columns };
}
