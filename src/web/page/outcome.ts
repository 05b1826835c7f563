import type { Request } from 'express';
import type { Search } from '../../query/search.js';
import type { ModelView } from '../../registry/view.js';
import { searchEverywhere } from '../../results/everywhere.js';
import type { Visit } from '../../results/visit.js';
import { modelMenu } from '../api/menus.js';
import { failureOf } from '../failures.js';
import type { ConstraintForm } from '../forms/constraint-form.js';
import type { ConstraintFormset } from '../forms/constraint-formset.js';
import type { ModelSelectionForm } from '../forms/model-selection-form.js';
import { reworded } from '../messages.js';
import type { PageProblem } from './from-draft.js';
import { draftingFor, type Inquiry, inquire, rowsWithinReason, tooManyRows } from './inquiry.js';
import { changed, keeping, oneNamed, type PageParameters } from './parameters.js';
import { type Results, readResults } from './results.js';
import type { PageSite } from './site.js';
import { submissionOf } from './submission.js';

/** What a searcher is made from. A subclass passes it on untouched. */
export interface Setting {
  readonly site: PageSite;
  readonly request: Request;
  visit: Visit;
  parameters: PageParameters;
  /** The address of one of the router's routes, relative to the page. */
  urlOf(path: string): string;
}

/** How far one request's search has come. Each step fills in more, until one adds a problem. */
export interface Outcome extends Setting {
  selectionForm?: ModelSelectionForm;
  formset?: ConstraintFormset;
  view?: ModelView;
  inquiry?: Inquiry;
  search?: Search;
  results?: Results;
  everywhere?: Awaited<ReturnType<typeof searchEverywhere>>;
  readonly problems: PageProblem[];
  status: number;
  headers: Readonly<Record<string, string>>;
}

export interface Customs {
  readonly SelectionForm: typeof ModelSelectionForm;
  readonly RowForm: typeof ConstraintForm;
  readonly Formset: typeof ConstraintFormset;
  displayFields(keys: readonly string[]): readonly string[] | undefined;
  readonly narrow: Visit['narrow'];
}

export function outcomeOf(setting: Setting): Outcome {
  return { ...setting, problems: [], status: 200, headers: {} };
}

/** Runs a step, and keeps its failure for the page to show. */
export async function attempt(outcome: Outcome, step: () => Promise<unknown>): Promise<void> {
  try {
    await step();
  } catch (error) {
    const { status, headers, errors } = failureOf(outcome.site, error, outcome.request);
    const problems = errors
      .map((problem) => ({ ...problem, message: reworded(problem.message, outcome.site.messages) }))
      .map((problem) => outcome.inquiry?.question.place(problem) ?? problem);
    // A row that is unfinished is refused twice, and the form's words are the plainer.
    const marked = new Set(outcome.problems.map(({ node }) => node));
    outcome.problems.push(...problems.filter(({ node }: PageProblem) => node === undefined || !marked.has(node)));
    Object.assign(outcome, { status, headers });
  }
}

export async function checkSubmission(outcome: Outcome, customs: Customs): Promise<void> {
  if (customs.narrow) outcome.visit = { ...outcome.visit, narrow: customs.narrow };
  await attempt(outcome, () => check(outcome, customs));
  if (outcome.problems.length > 0 && outcome.status === 200) outcome.status = 400;
}

async function check(outcome: Outcome, { SelectionForm, RowForm, Formset, displayFields }: Customs): Promise<void> {
  const { site, visit, problems } = outcome;
  const { messages } = site;
  const submission = submissionOf(outcome.parameters);
  const { parameters, tree } = submission;
  outcome.parameters = parameters;

  const { choices } = modelMenu(site, visit);
  const model = oneNamed(parameters, 'model') || (choices.length === 1 && choices[0]?.value) || '';
  const selectionForm = new SelectionForm({ model, q: oneNamed(parameters, 'q') }, messages, choices);
  const rows = rowsWithinReason(submission, visit);
  const formset = new Formset(
    (rows ?? []).map((row) => new RowForm(row, messages)),
    messages,
  );
  Object.assign(outcome, { selectionForm, formset });
  await selectionForm.validate();
  problems.push(...selectionForm.errors.map((message) => ({ message })));
  if (!rows) throw tooManyRows(visit);

  const selection = selectionForm.cleanedData ?? selectionForm.data;
  if (selection.model === '') {
    const hasConditions = parameters.own.some(([name, value]) => /^(where$|filter-)/.test(name) && value.trim() !== '');
    if (hasConditions || rows.length > 0 || tree?.parts.length !== 0)
      problems.push({ message: messages['error.noModel'] });
    return;
  }
  const view = visit.view(selection.model);
  outcome.view = view;
  const inquiry = await inquire(draftingFor(site, visit, view), visit, submission, selection, formset);
  outcome.inquiry = inquiry;
  problems.push(...inquiry.problems);
  if (tree?.parts.length) {
    outcome.parameters = changed(
      keeping(parameters, (name) => !name.startsWith('form-')),
      { where: inquiry.question.text },
    );
  }

  const { query } = inquiry;
  if (view.model.configuration.requireCondition && !query.where && !query.q) return;
  const search = await inquiry.check({
    ...query,
    columns: query.columns ?? displayFields(view.columns.map(({ key }) => key)),
  });
  if (problems.length === 0) outcome.search = search;
}

export function readMatches(
  outcome: Outcome,
  process: (results: Results) => Results | Promise<Results>,
): Promise<void> {
  const { site, visit, search, view, problems, parameters } = outcome;
  const q = outcome.selectionForm?.cleanedData?.q;
  return attempt(outcome, async () => {
    if (problems.length > 0) return;
    if (search) outcome.results = await process(await readResults(visit, search, site.messages));
    else if (q && !view) {
      outcome.everywhere = await searchEverywhere(visit, { q, timeZone: oneNamed(parameters, 'tz') || undefined });
    }
  });
}
