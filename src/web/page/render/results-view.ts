import { exportFormats } from '../../../export/formats.js';
import { fill } from '../../../query/words.js';
import { reworded } from '../../messages/index.js';
import type { PageProblem } from '../draft/from-draft.js';
import { allNamed, oneNamed } from '../request/parameters.js';
import type { PageRun } from '../run.js';
import { counted, displayContextFor } from './display.js';
import { linksFrom, linkToNew } from './links.js';
import { render } from './render.js';
import { type Column, columnsOf } from './table.js';

/** Fewer records than this are taken in at a glance, and get a breakdown only on request. */
const fewestToBreakDown = 10;
/** In characters. A wider table needs the room itself. */
const widestBesideBreakdown = 150;

export function titleOf({ mount, view, results, selectionForm }: PageRun): string {
  if (view) return `${view.model.label} ${results?.naturalString ?? ''}`.trim().slice(0, 120);
  return selectionForm?.data.q.trim().slice(0, 120) || mount.messages['page.title'];
}

export function renderResults(pageRun: PageRun): string {
  // The frame is not the template's, so that the plugin can update any replacement for it.
  const frame = `class="appsearch appsearch-results" data-appsearch="results" data-prefix="${pageRun.mount.prefix}"`;
  return `<div ${frame} tabindex="-1">${render(pageRun, 'results', contentOf(pageRun))}</div>`;
}

function contentOf(pageRun: PageRun): object {
  const { problems, selectionForm, view } = pageRun;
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
  const models = (): object[] =>
    (selectionForm?.choices ?? []).map(({ value, label }) => ({ label, link: linkToNew(pageRun, { model: value }) }));
  return (
    matchesOf(pageRun) ??
    groupsOf(pageRun) ?? { kind: 'start', plural: view?.model.plural, models: view ? [] : models() }
  );
}

function matchesOf(pageRun: PageRun): object | undefined {
  const { mount, search, results, parameters } = pageRun;
  if (!search || !results) return undefined;
  const { model } = search.view;
  const { count, list, next, previous, warnings = [] } = results;
  const display = displayContextFor(pageRun, search.timeZone);
  const link = linksFrom(pageRun);
  const columns = columnsOf(search, list, display);
  const facets = allNamed(parameters, 'facets');
  const hasInstants = search.columns.some((column) => column.kind === 'field' && column.type.kind === 'instant');
  return {
    kind: list.length > 0 ? 'matches' : 'none',
    plural: model.plural,
    summary: results.naturalString,
    warnings: warnings.map(({ code }) =>
      fill(mount.messages[`warning.${code}`], { count: String(pageRun.ctx.service.settings.limits.indexMatches) }),
    ),
    count: {
      text:
        count === null
          ? counted(display, model, list.length, next || previous ? 'results.uncounted' : 'results.atLeast')
          : counted(display, model, count, warnings.length > 0 ? 'results.atLeast' : 'results.count'),
      link: count === null && link({ count: 'exact', cursor: oneNamed(parameters, 'cursor') || null }),
    },
    table: {
      label: model.label,
      columns: columns.map((column) => ({
        ...column,
        link: column.sort && link({ sort: mount.ids.hide(column.sort) }),
      })),
    },
    toolbar: {
      exports: exportFormats.map((format) => ({ format, link: link({ format }) })),
      facets: facets.length > 0 ? facets.some(Boolean) : invitesBreakdown(count, columns),
      unasked: facets.length === 0,
    },
    first: search.cursor !== undefined && (previous || list.length === 0) && link({}),
    previous: previous && link({ cursor: previous }),
    next: next && link({ cursor: next }),
    timeZone: hasInstants && search.timeZone.replaceAll('_', ' '),
  };
}

/** A count that was not cheap means a breakdown that is not either. */
function invitesBreakdown(count: number | null, columns: readonly Column[]): boolean {
  const width = columns.reduce((sum, column) => sum + column.width + 3, 0);
  return count !== null && count >= fewestToBreakDown && width <= widestBesideBreakdown;
}

function groupsOf(pageRun: PageRun): object | undefined {
  const { mount, everywhere, selectionForm } = pageRun;
  if (!everywhere) return undefined;
  const q = selectionForm?.cleanedData?.q ?? '';
  const linkTo = (model: string): string => linkToNew(pageRun, { model: mount.ids.hide(model), q });
  return {
    kind: 'everywhere',
    summary: fill(mount.messages['summary.keywords'], { keywords: `“${q}”` }),
    unfinished: everywhere.unfinished.map(({ model, label, message }) => ({
      label,
      message: reworded(message, mount.messages),
      link: linkTo(model),
    })),
    groups: everywhere.groups.map(({ model, label, count, rows, search }) => {
      const display = displayContextFor(pageRun, search.timeZone);
      return {
        count: {
          text: counted(
            display,
            search.view.model,
            count ?? rows.length,
            count === null ? 'results.uncounted' : 'results.count',
          ),
          link: count === null && linkToNew(pageRun, { model: mount.ids.hide(model), q, count: 'exact' }),
        },
        plural: search.view.model.plural,
        link: linkTo(model),
        table: { label, columns: columnsOf(search, rows, display) },
      };
    }),
  };
}
