import $ from 'jquery';
import type { UnmatchedPart } from '../web/page/form-parts.js';
import type { Changes } from '../web/page/request/parameters.js';
import { amongForeign, withChanges } from './address.js';
import { openBuilder } from './builder/builder.js';
import { type Context, marked } from './context.js';
import type { Editor } from './editor.js';
import { isAboutFilter, offerRecords, showFilterProblems } from './filters.js';
import { foldFor } from './fold.js';
import { latestOnly } from './server.js';
import { openTextEditor } from './text-editor.js';

export interface SearchForm {
  /** Makes the form show the context's search. `fresh` is the server's form for it, if this one is out of date. */
  adopt(fresh?: JQuery<Element>): void;
  /** Shows what the server has said of the form's conditions. */
  showProblems(): void;
  /** The search that the form holds now. */
  query(changes?: Changes): URLSearchParams;
  editor(): Editor | undefined;
  mode(): 'builder' | 'text';
  modelSelect(): JQuery;
}

/** By parameter, the name that the server reports its mistakes under. */
const carried = {
  sort: 'sort',
  columns: 'columns',
  facets: 'facets',
  limit: 'limit',
  tz: 'timeZone',
  group: 'groupBy',
  measure: 'measures',
  having: 'having',
};

export function searchForm(context: Context): SearchForm {
  const { form, config, options } = context;
  const [filters, conditions, adding] = ['filters', 'conditions', 'adding'].map((job) => marked(form, job)) as [
    JQuery,
    JQuery,
    JQuery,
  ];
  const modelSelect = (): JQuery =>
    options.modelSelect ? $(options.modelSelect as HTMLElement) : marked(form, 'model');
  let editor: Editor | undefined;
  let mode = context.state.editor;
  // The plugin carries these itself, from the search that is shown.
  marked(form, 'carried').remove();

  const fold = foldFor(context);
  /** A search that was opened or submitted is about its results. One that is being edited is not. */
  let folds = true;
  form.on('submit', ({ originalEvent }) => {
    folds = Boolean((originalEvent as SubmitEvent | undefined)?.submitter?.matches(':focus, :hover'));
  });

  const nextSignal = latestOnly();
  const showUnmatched = async (): Promise<void> => {
    const signal = nextSignal();
    if (context.state.problems.length > 0 || !editor?.hasLists?.()) return;
    const query = amongForeign(fields.query(), config);
    // The search itself has worked, so a failure here is not reported.
    const unmatched = await context.server.part<UnmatchedPart>('unmatched', query, signal).catch(() => undefined);
    if (unmatched && !signal.aborted) editor?.showUnmatched?.(unmatched);
  };

  const fields: SearchForm = {
    modelSelect,
    editor: () => editor,
    mode: () => mode,
    adopt(fresh) {
      const { state } = context;
      if (fresh) {
        modelSelect().val(state.model);
        marked(form, 'keywords').attr('placeholder', marked(fresh, 'keywords').attr('placeholder') ?? null);
        filters.empty().append(marked(fresh, 'filters').children());
        marked(form, 'clear').replaceWith(marked(fresh, 'clear'));
      }
      offerRecords(context, filters);
      conditions.add(adding).empty();
      mode = state.editor;
      editor = undefined;
      if (state.model)
        editor = mode === 'text' ? openTextEditor(context, conditions) : openBuilder(context, conditions, adding);
      marked(form, 'editor')
        .prop('hidden', !state.model)
        .text(context.t(mode === 'text' ? 'text.leave' : 'text.enter'));
    },
    showProblems() {
      const { problems } = context.state;
      showFilterProblems(filters, problems.filter(isAboutFilter));
      editor?.showProblems(problems.filter((problem) => !isAboutFilter(problem)));
      fold.update(folds);
      folds = false;
      showUnmatched();
    },
    query(changes) {
      const boxes = new URLSearchParams([...new FormData(form[0])] as [string, string][]);
      const model = String(modelSelect().val() ?? context.state.model);
      const q = boxes.get(`${config.prefix}q`);
      const shown = carriedFrom(context);
      // Conditions, filters and columns belong to the model that they were made for.
      if (model !== context.state.model) return withChanges('', { model, q, tz: shown.tz ?? null }, config);
      const own = { ...shown, ...editor?.parameters(), editor: mode === 'text' ? mode : null, ...changes };
      return withChanges(boxes.toString(), { model, q, ...own }, config);
    },
  };
  return fields;
}

/** What was refused is left behind, since the form has no box in which to correct it. */
function carriedFrom({ state, config }: Context): Changes {
  const shown = new URLSearchParams(state.address);
  const entries = Object.entries(carried)
    .filter(([, reported]) => !state.problems.some(({ path }) => path?.[0] === reported))
    .map(([name]) => [name, shown.getAll(config.prefix + name)]);
  return Object.fromEntries(entries);
}
