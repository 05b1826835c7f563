import type { Request } from 'express';
import type { Search } from '../../query/search.js';
import type { ModelView } from '../../registry/view.js';
import { searchAllModels } from '../../results/all-models/search.js';
import type { RequestContext } from '../../service/request-context.js';
import { failureOf } from '../failures.js';
import type { ConstraintFormset } from '../forms/constraint-formset.js';
import type { ModelSelectionForm } from '../forms/model-selection-form.js';
import { reworded } from '../messages/index.js';
import type { PageProblem } from './draft/from-draft.js';
import type { PageMount } from './mount.js';
import type { PageQuery } from './request/page-query.js';
import { oneNamed, type PageParameters } from './request/parameters.js';
import { type Results, readResults } from './results.js';

/** What a searcher is made from. A subclass passes it on untouched. */
export interface SearcherInput {
  readonly mount: PageMount;
  readonly request: Request;
  ctx: RequestContext;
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
  everywhere?: Awaited<ReturnType<typeof searchAllModels>>;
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
    const problems = errors
      .map((problem) => ({ ...problem, message: reworded(problem.message, pageRun.mount.messages) }))
      .map((problem) => pageRun.pageQuery?.conditions.place(problem) ?? problem);
    // A row that is unfinished is refused twice, and the form's words are the plainer.
    const marked = new Set(pageRun.problems.map(({ node }) => node));
    pageRun.problems.push(...problems.filter(({ node }: PageProblem) => node === undefined || !marked.has(node)));
    Object.assign(pageRun, { status, headers });
  }
}

export function readMatches(
  pageRun: PageRun,
  process: (results: Results) => Results | Promise<Results>,
): Promise<void> {
  const { mount, ctx, search, view, problems, parameters } = pageRun;
  const q = pageRun.selectionForm?.cleanedData?.q;
  return attempt(pageRun, async () => {
    if (problems.length > 0) return;
    if (search) pageRun.results = await process(await readResults(ctx, search, mount.messages));
    else if (q && !view) {
      pageRun.everywhere = await searchAllModels(ctx, { q, timeZone: oneNamed(parameters, 'tz') || undefined });
    }
  });
}
