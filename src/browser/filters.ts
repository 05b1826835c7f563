// The named filters beside the keyword box.

import $ from 'jquery';
import type { PageProblem } from '../web/page/draft/from-draft.js';
import type { Context } from './context.js';
import { element, problemLine } from './elements.js';
import { suggest } from './widgets/suggestions.js';

/** The server writes a box for a related record's key. Here it becomes a menu of those records, found by name. */
export function offerRecords(context: Context, holder: JQuery): void {
  const { t, menus, state } = context;
  for (const label of holder.find('[data-family="record"]').get()) {
    const key = $(label).children('input');
    const name = element('input', { placeholder: key.attr('placeholder') }).val(
      key.attr('data-name') || String(key.val()),
    );
    const choose = (value: string, text: string): void => {
      name.val(text);
      key.val(value).trigger('change');
    };
    let chosen = String(name.val());
    key.attr('type', 'hidden').removeAttr('placeholder').before(name);
    const about = { model: state.model, filter: label.dataset.filter ?? '' };
    suggest(
      name,
      t('term.suggestions'),
      async (typed, signal) => {
        const term = typed === chosen ? '' : typed;
        const records = await menus.suggestions({ ...about, term }, signal);
        return key.val() && !term ? [{ value: '', label: name.attr('placeholder') ?? '' }, ...records] : records;
      },
      ({ value, label: text }) => {
        chosen = value && text;
        choose(value, chosen);
      },
    );
    // A name that was typed and not chosen counts only if it is a record's.
    name.on('change', async (event) => {
      event.stopPropagation();
      const typed = String(name.val()).trim();
      const records = typed ? await menus.suggestions({ ...about, term: typed }).catch(() => []) : [];
      if (String(name.val()).trim() !== typed) return;
      const record =
        records.find((other) => other.label.toLowerCase() === typed.toLowerCase()) ??
        (records.length === 1 ? records[0] : undefined);
      if (record || !typed) chosen = record?.label ?? '';
      choose(record?.value ?? (typed && String(key.val())), chosen);
    });
  }
}

export function isAboutFilter({ node }: PageProblem): boolean {
  return node?.startsWith('filter-') ?? false;
}

export function showFilterProblems(holder: JQuery, problems: readonly PageProblem[]): void {
  holder.find('.appsearch-error').remove();
  for (const problem of problems) {
    const filter = holder.find(`[data-filter="${CSS.escape(problem.node?.slice('filter-'.length) ?? '')}"]`);
    const correct = (value: string): unknown => filter.children('[name]').val(value).trigger('change');
    filter.after(problemLine(problem, undefined, correct));
  }
}
