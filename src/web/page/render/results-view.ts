import { exportFormats } from '../../../export/formats.js';
import { fill } from '../../../i18n/translate.js';
import { recordsOf, type Search } from '../../../query/search.js';
import { summaryOf as sentenceFor } from '../../../query/summary.js';
import { fullTextFields } from '../../../results/highlights/sought.js';
import type { PageProblem } from '../draft/from-draft.js';
import { positionOf } from '../position.js';
import { allNamed, type Changes, oneNamed } from '../request/parameters.js';
import type { PageRun } from '../run.js';
import { counted, type DisplayContext, displayContextFor, listed, warningsOf } from './display.js';
import { everywhereOf } from './everywhere-view.js';
import { linksFrom, linkToNew, rowAnchor, rowLinksFrom } from './links.js';
import { recordOf } from './record-view.js';
import { render } from './render.js';
import { startOf } from './start-view.js';
import { summaryOf, summaryTitle } from './summary/summary-view.js';
import { type Column, columnsOf } from './table.js';

/** Fewer records than this are taken in at a glance, and get a breakdown only on request. */
const fewestToBreakDown = 10;
/** In characters. A wider table needs the room itself. */
const widestBesideBreakdown = 150;

export function titleOf(pageRun: PageRun): string {
  const { mount, view, results, record, summary, selectionForm } = pageRun;
  const title =
    record?.record.name ??
    (summary && `${summaryTitle(pageRun, summary)} ${sentenceFor(recordsOf(summary.search), mount.messages)}`) ??
    (view ? `${view.model.label} ${results?.naturalString ?? ''}` : selectionForm?.data.q);
  return title?.trim().slice(0, 120) || mount.messages['page.title'];
}

export function renderResults(pageRun: PageRun): string {
  // The frame is not the template's, so that the plugin can update any replacement for it.
  const frame = `class="appsearch appsearch-results" data-appsearch="results" data-prefix="${pageRun.mount.prefix}"`;
  return `<div ${frame} tabindex="-1">${renderContent(pageRun)}</div>`;
}

/** Records and summaries have their own templates, which a host's copy of the results template knows nothing of. */
function renderContent(pageRun: PageRun): string {
  const { record, summary } = pageRun;
  if (record) return render(pageRun, 'record', recordOf(pageRun, record));
  if (summary) return render(pageRun, 'summary', summaryOf(pageRun, summary));
  return render(pageRun, 'results', contentOf(pageRun));
}

function contentOf(pageRun: PageRun): object {
  const { problems, view } = pageRun;
  if (problems.length > 0) {
    // A filter that the model lacks has no box for its error to stand beside.
    const isStray = ({ node, code }: PageProblem): boolean =>
      code === 'unknown_field' && Boolean(node?.startsWith('filter-'));
    const general = problems.filter((problem) => (!problem.node && !problem.position) || isStray(problem));
    return {
      kind: 'error',
      messages: general.map(({ message }) => message),
      reset: view && linkToNew(pageRun, { model: pageRun.mount.ids.hide(view.model.key) }),
    };
  }
  return matchesOf(pageRun) ?? everywhereOf(pageRun) ?? startOf(pageRun);
}

function matchesOf(pageRun: PageRun): object | undefined {
  const { mount, search, results, parameters } = pageRun;
  if (!search || !results) return undefined;
  const { model } = search.view;
  const { count, list, warnings = [] } = results;
  const cursor = oneNamed(parameters, 'cursor');
  const { offset, next, previous } = positionOf(cursor, results, search.limit);
  const display = displayContextFor(pageRun, search.timeZone);
  const link = linksFrom(pageRun);
  const rowLink = rowLinksFrom(pageRun);
  const columns = columnsOf(pageRun, search, list, (id, row) => `${rowLink(id)} id="${rowAnchor(pageRun, row)}"`);
  const facets = allNamed(parameters, 'facets');
  return {
    kind: list.length > 0 ? 'matches' : 'none',
    plural: model.plural,
    summary: results.naturalString,
    searched: list.length === 0 && search.keywords.length > 0 && searchedFields(search, display),
    warnings: warningsOf(pageRun, results),
    count: {
      text:
        count === null
          ? counted(display, model, list.length, next || previous ? 'results.uncounted' : 'results.atLeast')
          : counted(display, model, count, warnings.length > 0 ? 'results.atLeast' : 'results.count'),
      link: count === null && link({ count: 'exact', cursor: cursor || null }),
    },
    table: {
      label: model.label,
      columns: columns.map((column) => ({
        ...column,
        link: column.sort && link({ sort: mount.ids.hide(column.sort) }),
      })),
    },
    toolbar: {
      exports: exportFormats.map((format) => ({
        format,
        link: link({ format, names: '1', ...exportedColumns(pageRun, search) }),
      })),
      facets: facets.length > 0 ? facets.some(Boolean) : invitesBreakdown(count, columns),
      unasked: facets.length === 0,
      summarize: link({ measure: 'count()', sort: null, limit: null }),
    },
    first: search.cursor !== undefined && (previous || list.length === 0) && link({}),
    previous: previous && link({ cursor: previous }),
    next: next && link({ cursor: next }),
    range:
      offset !== undefined && (next || previous)
        ? rangeOf(display, offset, list.length, warnings.length > 0 ? null : count)
        : undefined,
    timeZone: columns.find(({ zone }) => zone)?.zone,
  };
}

/** An export has all the model's columns, also where the page shows fewer, and those that the page has added. */
function exportedColumns({ mount, parameters }: PageRun, { view, columns }: Search): Changes {
  const own = view.columns.map(({ key }) => key);
  const added = columns.map(({ key }) => key).filter((key) => !own.includes(key));
  const isChosen = allNamed(parameters, 'columns').some(Boolean);
  return added.length === 0 || isChosen ? {} : { columns: [...own, ...added].map(mount.ids.hide) };
}

/** "51–100 of 830". The plugin adds a count that comes later to `rows`. */
function rangeOf({ formats, messages }: DisplayContext, offset: number, length: number, count: number | null): object {
  const rows = `${formats.number(offset + 1)}–${formats.number(offset + length)}`;
  return {
    rows,
    text: count === null ? rows : fill(messages['results.range'], { range: rows, count: formats.number(count) }),
  };
}

/** Says where keywords were looked for, so that "nothing found" is not taken for "it is not there". */
function searchedFields(search: Search, display: DisplayContext): string {
  const { keywordFields, keywordIndex, model } = search.view;
  const labels = [
    ...(keywordIndex ? [] : keywordFields).map(({ field, nameOf }) => (nameOf ?? field).label),
    ...fullTextFields(search).map(({ label }) => label),
  ];
  if (labels.length === 0) return fill(display.messages['results.searchedNothing'], { rows: model.plural });
  return fill(display.messages['results.searched'], { fields: listed([...new Set(labels)], display) });
}

/** A count that was not cheap means a breakdown that is not either. */
function invitesBreakdown(count: number | null, columns: readonly Column[]): boolean {
  const width = columns.reduce((sum, column) => sum + column.width + 3, 0);
  return count !== null && count >= fewestToBreakDown && width <= widestBesideBreakdown;
}
