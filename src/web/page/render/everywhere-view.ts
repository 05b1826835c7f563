import { fill } from '../../../i18n/translate.js';
import type { SearchedGroup } from '../../../results/all-models/search.js';
import { likeliestColumns } from '../first-columns.js';
import type { PageRun } from '../run.js';
import { counted, displayContextFor, listed } from './display.js';
import { linkToNew } from './links.js';
import { columnsOf } from './table.js';

/** The data of the template for a search of every model. */
export function everywhereOf(pageRun: PageRun): object | undefined {
  const { mount, everywhere, selectionForm } = pageRun;
  if (!everywhere) return undefined;
  const q = selectionForm?.cleanedData?.q ?? '';
  const labels = (selectionForm?.choices ?? []).map(({ label }) => label);
  return {
    kind: 'everywhere',
    pending: everywhere.pending,
    summary: fill(mount.messages['summary.keywords'], { keywords: `“${q}”` }),
    searched: fill(mount.messages['results.searchedModels'], {
      models: listed(labels, displayContextFor(pageRun, 'UTC')),
    }),
    unfinished: everywhere.unfinished.map(({ model, label, message }) => ({
      label,
      message,
      link: linkToNew(pageRun, { model: mount.ids.hide(model), q }),
    })),
    groups: everywhere.groups.map((group) => modelMatchesOf(pageRun, group)),
  };
}

/** The best matches in one model, with their count and a link to them all. */
function modelMatchesOf(pageRun: PageRun, { model, label, count, rows, search }: SearchedGroup): object {
  const { view, columns, timeZone } = search;
  const all = { model: pageRun.mount.ids.hide(model), q: pageRun.selectionForm?.cleanedData?.q ?? '' };
  const message = count === null ? 'results.uncounted' : 'results.count';
  const likeliest = likeliestColumns(view, columns);
  const shown = columns.filter(
    (column) => likeliest.includes(column) || rows.some(({ highlights }) => Object.hasOwn(highlights, column.key)),
  );
  return {
    count: {
      text: counted(displayContextFor(pageRun, timeZone), view.model, count ?? rows.length, message),
      link: count === null && linkToNew(pageRun, { ...all, count: 'exact' }),
    },
    plural: view.model.plural,
    link: linkToNew(pageRun, all),
    table: { label, columns: columnsOf(pageRun, { ...search, columns: shown }, rows) },
  };
}
