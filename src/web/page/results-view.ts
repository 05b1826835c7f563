import { fill } from '../../query/words.js';
import type { Model } from '../../registry/model.js';
import { exportFormats } from '../export/formats.js';
import { reworded } from '../messages.js';
import type { Searcher } from '../searcher.js';
import type { Writing } from './cells.js';
import { formatsFor, preferredLocale } from './formats.js';
import type { PageProblem } from './from-draft.js';
import { linksFrom, linkToNew } from './links.js';
import type { Outcome } from './outcome.js';
import { allNamed, oneNamed } from './parameters.js';
import { render } from './site.js';
import { type Column, columnsOf } from './table.js';

/** Fewer records than this are taken in at a glance, and get a breakdown only on request. */
const fewestToBreakDown = 10;
/** In characters. A wider table needs the room itself. */
const widestBesideBreakdown = 150;

export function writingFor({ site, visit, request }: Outcome, timeZone: string): Writing {
  const locale = visit.service.settings.locale ?? preferredLocale(request.headers['accept-language']);
  return { formats: formatsFor(locale, timeZone), messages: site.messages };
}

export function titleOf({ site, view, results, selectionForm }: Outcome): string {
  if (view) return `${view.model.label} ${results?.naturalString ?? ''}`.trim().slice(0, 120);
  return selectionForm?.data.q.trim().slice(0, 120) || site.messages['page.title'];
}

/** "12 cars". */
export function counted(
  { formats, messages }: Writing,
  { singular, plural }: Model,
  count: number,
  message: 'results.count' | 'results.atLeast' | 'results.uncounted' = 'results.count',
): string {
  return fill(messages[message], { count: formats.number(count), rows: count === 1 ? singular : plural });
}

export function renderResults(searcher: Searcher): string {
  const { outcome } = searcher;
  // The frame is not the template's, so that the plugin can update any replacement for it.
  const frame = `class="appsearch appsearch-results" data-appsearch="results" data-prefix="${outcome.site.prefix}"`;
  return `<div ${frame} tabindex="-1">${render(searcher, 'results', contentOf(outcome))}</div>`;
}

function contentOf(outcome: Outcome): object {
  const { problems, selectionForm, view } = outcome;
  if (problems.length > 0) {
    // A filter that the model lacks has no box for its error to stand beside.
    const isStray = ({ node, code }: PageProblem): boolean =>
      code === 'unknown_field' && Boolean(node?.startsWith('filter-'));
    const general = problems.filter((problem) => (!problem.node && !problem.position) || isStray(problem));
    return {
      kind: 'error',
      messages: general.map(({ message }) => message),
      reset: view && linkToNew(outcome, { model: outcome.site.ids.hide(view.model.key) }),
    };
  }
  const models = (): object[] =>
    (selectionForm?.choices ?? []).map(({ value, label }) => ({ label, link: linkToNew(outcome, { model: value }) }));
  return (
    matchesOf(outcome) ??
    groupsOf(outcome) ?? { kind: 'start', plural: view?.model.plural, models: view ? [] : models() }
  );
}

function matchesOf(outcome: Outcome): object | undefined {
  const { site, search, results, parameters } = outcome;
  if (!search || !results) return undefined;
  const { model } = search.view;
  const { count, list, next, previous, warnings = [] } = results;
  const writing = writingFor(outcome, search.timeZone);
  const link = linksFrom(outcome);
  const columns = columnsOf(search, list, writing);
  const facets = allNamed(parameters, 'facets');
  const hasInstants = search.columns.some((column) => column.kind === 'field' && column.type.kind === 'instant');
  return {
    kind: list.length > 0 ? 'matches' : 'none',
    plural: model.plural,
    summary: results.naturalString,
    warnings: warnings.map(({ code }) =>
      fill(site.messages[`warning.${code}`], { count: String(outcome.visit.service.settings.limits.indexMatches) }),
    ),
    count: {
      text:
        count === null
          ? counted(writing, model, list.length, next || previous ? 'results.uncounted' : 'results.atLeast')
          : counted(writing, model, count, warnings.length > 0 ? 'results.atLeast' : 'results.count'),
      link: count === null && link({ count: 'exact', cursor: oneNamed(parameters, 'cursor') || null }),
    },
    table: {
      label: model.label,
      columns: columns.map((column) => ({
        ...column,
        link: column.sort && link({ sort: site.ids.hide(column.sort) }),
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

function groupsOf(outcome: Outcome): object | undefined {
  const { site, everywhere, selectionForm } = outcome;
  if (!everywhere) return undefined;
  const q = selectionForm?.cleanedData?.q ?? '';
  const linkTo = (model: string): string => linkToNew(outcome, { model: site.ids.hide(model), q });
  return {
    kind: 'everywhere',
    summary: fill(site.messages['summary.keywords'], { keywords: `“${q}”` }),
    unfinished: everywhere.unfinished.map(({ model, label, message }) => ({
      label,
      message: reworded(message, site.messages),
      link: linkTo(model),
    })),
    groups: everywhere.groups.map(({ model, label, count, rows, search }) => {
      const writing = writingFor(outcome, search.timeZone);
      return {
        count: {
          text: counted(
            writing,
            search.view.model,
            count ?? rows.length,
            count === null ? 'results.uncounted' : 'results.count',
          ),
          link: count === null && linkToNew(outcome, { model: site.ids.hide(model), q, count: 'exact' }),
        },
        plural: search.view.model.plural,
        link: linkTo(model),
        table: { label, columns: columnsOf(search, rows, writing) },
      };
    }),
  };
}
