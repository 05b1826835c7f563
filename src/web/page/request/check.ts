import type { RequestContext } from '../../../service/request-context.js';
import { modelMenu } from '../../api/menus.js';
import type { ConstraintForm } from '../../forms/constraint-form.js';
import type { ConstraintFormset } from '../../forms/constraint-formset.js';
import type { ModelSelectionForm } from '../../forms/model-selection-form.js';
import { attempt, type PageRun } from '../run.js';
import { draftContextFor, readPageQuery, rowsWithinReason, tooManyRows } from './page-query.js';
import { readPageRequest } from './page-request.js';
import { changed, keeping, oneNamed } from './parameters.js';

export interface SearcherHooks {
  readonly SelectionForm: typeof ModelSelectionForm;
  readonly RowForm: typeof ConstraintForm;
  readonly Formset: typeof ConstraintFormset;
  displayFields(keys: readonly string[]): readonly string[] | undefined;
  readonly narrow: RequestContext['narrow'];
}

export async function checkPageRequest(pageRun: PageRun, hooks: SearcherHooks): Promise<void> {
  if (hooks.narrow) pageRun.ctx = { ...pageRun.ctx, narrow: hooks.narrow };
  await attempt(pageRun, () => check(pageRun, hooks));
  if (pageRun.problems.length > 0 && pageRun.status === 200) pageRun.status = 400;
}

async function check(
  pageRun: PageRun,
  { SelectionForm, RowForm, Formset, displayFields }: SearcherHooks,
): Promise<void> {
  const { mount, ctx, problems } = pageRun;
  const { messages } = mount;
  const pageRequest = readPageRequest(pageRun.parameters);
  const { parameters, tree } = pageRequest;
  pageRun.parameters = parameters;

  const { choices } = modelMenu(mount, ctx);
  const model = oneNamed(parameters, 'model') || (choices.length === 1 && choices[0]?.value) || '';
  const selectionForm = new SelectionForm({ model, q: oneNamed(parameters, 'q') }, messages, choices);
  const rows = rowsWithinReason(pageRequest, ctx);
  const formset = new Formset(
    (rows ?? []).map((row) => new RowForm(row, messages)),
    messages,
  );
  Object.assign(pageRun, { selectionForm, formset });
  await selectionForm.validate();
  problems.push(...selectionForm.errors.map((message) => ({ message })));
  if (!rows) throw tooManyRows(ctx);

  const selection = selectionForm.cleanedData ?? selectionForm.data;
  if (selection.model === '') {
    const hasConditions = parameters.own.some(([name, value]) => /^(where$|filter-)/.test(name) && value.trim() !== '');
    if (hasConditions || rows.length > 0 || tree?.parts.length !== 0)
      problems.push({ message: messages['error.noModel'] });
    return;
  }
  const view = ctx.view(selection.model);
  pageRun.view = view;
  const pageQuery = await readPageQuery(draftContextFor(mount, ctx, view), ctx, pageRequest, selection, formset);
  pageRun.pageQuery = pageQuery;
  problems.push(...pageQuery.problems);
  if (tree?.parts.length) {
    pageRun.parameters = changed(
      keeping(parameters, (name) => !name.startsWith('form-')),
      { where: pageQuery.conditions.text },
    );
  }

  const { query } = pageQuery;
  if (view.model.configuration.requireCondition && !query.where && !query.q) return;
  const search = await pageQuery.check({
    ...query,
    columns: query.columns ?? displayFields(view.columns.map(({ key }) => key)),
  });
  if (problems.length === 0) pageRun.search = search;
}
