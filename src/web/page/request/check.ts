// The first stage of a page: from its parameters to a checked Search, a draft for the form, and the address of both.

import { fill } from '../../../i18n/translate.js';
import { familyOf, operators } from '../../../query/operators.js';
import type { Query } from '../../../query/schemas.js';
import type { ModelView } from '../../../registry/view.js';
import { searchError } from '../../../schema/errors.js';
import type { RequestContext } from '../../../service/request-context.js';
import { filterMenu } from '../../api/filter-menu.js';
import { modelMenu } from '../../api/menus.js';
import type { ConstraintForm } from '../../forms/constraint-form.js';
import type { ConstraintFormset } from '../../forms/constraint-formset.js';
import type { ModelSelection, ModelSelectionForm } from '../../forms/model-selection-form.js';
import { conjunction, type GroupDraft, groupOf } from '../draft/draft.js';
import type { DraftContext } from '../draft/from-draft.js';
import { settleTerms } from '../draft/settle.js';
import { splitList } from '../draft/split-list.js';
import { termLabelsIn } from '../draft/term-labels.js';
import { attempt, type PageRun } from '../run.js';
import { conditionsOf, type PageConditions } from './conditions.js';
import { type FormRow, foldRows, formRowOf, writeRows } from './form-rows.js';
import { draftContextFor, type PageQuery, presentationIn } from './page-query.js';
import { hasConditions, type PageRequest, readPageRequest } from './page-request.js';
import { changed, keeping, oneNamed, type PageParameters } from './parameters.js';
import { typingLocaleOf } from './typing-locale.js';

/** The classes and hooks of a `Searcher`, with its options applied. */
export interface SearcherHooks {
  readonly SelectionForm: typeof ModelSelectionForm;
  readonly RowForm: typeof ConstraintForm;
  readonly Formset: typeof ConstraintFormset;
  displayFields(keys: readonly string[]): readonly string[] | undefined;
  readonly narrow: RequestContext['narrow'];
}

/** Fills in `pageRun` as far as the request is valid. Its mistakes become `pageRun.problems`. */
export async function checkPageRequest(pageRun: PageRun, hooks: SearcherHooks): Promise<void> {
  if (hooks.narrow) pageRun.ctx = { ...pageRun.ctx, narrow: hooks.narrow };
  await attempt(pageRun, () => check(pageRun, hooks));
  if (pageRun.problems.length > 0 && pageRun.status === 200) pageRun.status = 400;
}

async function check(pageRun: PageRun, hooks: SearcherHooks): Promise<void> {
  const { mount, ctx, problems } = pageRun;
  const request = readPageRequest(pageRun.parameters);
  pageRun.parameters = request.parameters;
  pageRun.formset = formsetOf(pageRun, hooks, []);
  const selection = await readSelection(pageRun, hooks);
  refuseFloodOfRows(pageRun, request);
  if (selection.model === '') {
    if (hasConditions(request)) problems.push({ message: mount.messages['error.noModel'] });
    return;
  }

  const view = ctx.view(selection.model);
  pageRun.view = view;
  const pageQuery = await readPageQuery(pageRun, hooks, request, view, selection);
  pageRun.pageQuery = pageQuery;
  pageRun.parameters = settledAddress(request, pageQuery.conditions);
  problems.push(...pageQuery.problems);

  const { query } = pageQuery;
  if (view.model.configuration.requireCondition && !query.where && !query.q) return;
  const columns = query.columns ?? hooks.displayFields(view.columns.map(({ key }) => key));
  const search = await pageQuery.check({ ...query, columns });
  if (problems.length === 0) pageRun.search = search;
}

/** The model and the keywords. Where there is only one model, it need not be chosen. */
async function readSelection(pageRun: PageRun, { SelectionForm }: SearcherHooks): Promise<ModelSelection> {
  const { mount, ctx, parameters } = pageRun;
  const { choices } = modelMenu(mount, ctx);
  const model = oneNamed(parameters, 'model') || (choices.length === 1 && choices[0]?.value) || '';
  const form = new SelectionForm({ model, q: oneNamed(parameters, 'q') }, mount.messages, choices);
  pageRun.selectionForm = form;
  await form.validate();
  pageRun.problems.push(...form.errors.map((message) => ({ message })));
  return form.cleanedData ?? form.data;
}

/** Rows a little over the limit are shown with their error. Far more are not even read into a tree. */
function refuseFloodOfRows({ mount, ctx }: PageRun, { rows }: PageRequest): void {
  const limit = ctx.service.settings.limits.conditions;
  if (rows.length > 2 * limit)
    throw searchError('too_large', [], fill(mount.messages['query.tooManyConditions'], { limit }));
}

async function readPageQuery(
  pageRun: PageRun,
  hooks: SearcherHooks,
  request: PageRequest,
  view: ModelView,
  selection: Pick<Query, 'model' | 'q'>,
): Promise<PageQuery> {
  const { mount, ctx } = pageRun;
  const { rows, tree, text, filters, strayName } = request;
  const draftContext = draftContextFor(mount, ctx, view, typingLocaleOf(pageRun));
  const { problems, messages } = draftContext;
  if (request.isPlainForm) splitLists(draftContext, rows);
  await settleTerms(draftContext, groupOf('sent', [...rows, tree, ...filters]));

  const folded = foldRows(await cleanedRows(pageRun, hooks, draftContext, rows));
  if (strayName) problems.push({ message: fill(messages['error.parameter'], { name: strayName }) });
  if (request.hasBrokenTree) problems.push({ message: messages['error.tree'] });
  const conditions = conditionsOf(draftContext, { built: conjunction([folded, tree]), text, filters });

  // The user did not nest what the fold and the joining AND did.
  const depth = ctx.service.settings.limits.depth + 1 + depthOf(folded);
  return {
    query: { ...selection, where: conditions.where, ...presentationIn(request.parameters) },
    conditions,
    problems,
    termLabels: await termLabelsIn(draftContext, conditions.draft),
    filters: await filterMenu(mount, ctx, view),
    check: (query) => ctx.check(query, { depth }),
  };
}

function splitLists({ scope }: DraftContext, rows: readonly FormRow[]): void {
  for (const row of rows) {
    const field = operators.get(row.operator)?.terms === 'list' && scope.field(row.field);
    if (field) row.terms = row.terms.flatMap((term) => splitList(term, familyOf(field)));
  }
}

/** The rows as the forms, which may be the host's, have left them. */
async function cleanedRows(
  pageRun: PageRun,
  hooks: SearcherHooks,
  { problems }: DraftContext,
  rows: readonly FormRow[],
): Promise<FormRow[]> {
  const formset = formsetOf(pageRun, hooks, rows);
  pageRun.formset = formset;
  await formset.validate();
  const idOf = (index: number): string => rows[index]?.id ?? `form-${index}`;
  problems.push(
    ...formset.forms.flatMap(({ errors }, index) => errors.map((message) => ({ message, node: idOf(index) }))),
    ...formset.errors.map((message) => ({ message })),
  );
  return (formset.cleanedData ?? rows).map((row, index) => formRowOf(row, idOf(index)));
}

function formsetOf(
  { mount }: PageRun,
  { Formset, RowForm }: SearcherHooks,
  rows: readonly FormRow[],
): ConstraintFormset {
  const forms = rows.map(
    ({ type, field, operator, terms }) => new RowForm({ type, field, operator, terms }, mount.messages),
  );
  return new Formset(forms, mount.messages);
}

function depthOf({ parts: [first] }: GroupDraft): number {
  return first?.kind === 'group' ? 1 + depthOf(first) : 0;
}

/** The parameters with their terms settled. A plain list of conditions is written as rows, and a tree as text. */
function settledAddress(
  { parameters, rows, tree, filters, strayName }: PageRequest,
  { text }: PageConditions,
): PageParameters {
  const rest = keeping(parameters, (name) => !/^(form-|remove$)/.test(name) || name === strayName);
  return changed(rest, {
    ...(tree.parts.length > 0 ? { where: text } : writeRows(rows)),
    ...Object.fromEntries(filters.map(({ id, terms }) => [id, terms])),
  });
}
