import type { Query } from '../../../query/schemas.js';
import type { Search } from '../../../query/search.js';
import { fill } from '../../../query/words.js';
import type { ModelView } from '../../../registry/view.js';
import { searchError } from '../../../schema/errors.js';
import type { RequestContext } from '../../../service/request-context.js';
import type { Constraint } from '../../forms/constraint-form.js';
import type { ConstraintFormset } from '../../forms/constraint-formset.js';
import { conjunction, type GroupDraft, groupOf } from '../draft/draft.js';
import type { DraftContext, PageProblem } from '../draft/from-draft.js';
import type { PageMount } from '../mount.js';
import { conditionsOf, filtersIn, type PageConditions } from './conditions.js';
import { foldRows, readRows, strayRowName } from './form-rows.js';
import type { PageRequest } from './page-request.js';
import { allNamed, oneNamed, type PageParameters } from './parameters.js';

/** A search of one model, read from the page and not yet checked. */
export interface PageQuery {
  readonly query: Query;
  readonly conditions: PageConditions;
  readonly problems: readonly PageProblem[];
  check(query: unknown): Promise<Search>;
}

/** Rows a little over the limit are shown with their error. Far more are not even read into a tree. */
export function rowsWithinReason({ parameters }: PageRequest, { service }: RequestContext): Constraint[] | undefined {
  const rows = readRows(parameters);
  return rows.length > 2 * service.settings.limits.conditions ? undefined : rows;
}

export function draftContextFor({ ids, messages }: PageMount, ctx: RequestContext, view: ModelView): DraftContext {
  return {
    lookup: {
      field: (key, within) => view.field(ids.reveal(key), within),
      link: (key, within) => view.link(ids.reveal(key), within),
    },
    filter: (name) => view.filters.find((filter) => filter.name === ids.reveal(name)),
    locale: ctx.service.settings.locale,
    messages,
    problems: [],
    nodes: new Map(),
  };
}

export async function readPageQuery(
  draftContext: DraftContext,
  ctx: RequestContext,
  { parameters, rowIds, tree }: PageRequest,
  selection: Pick<Query, 'model' | 'q'>,
  formset: ConstraintFormset,
): Promise<PageQuery> {
  const { problems, messages } = draftContext;
  const idOf = (index: number): string => rowIds[index] ?? `form-${index}`;
  await formset.validate();
  const rows = formset.cleanedData ?? formset.forms.map(({ data }) => data);
  problems.push(
    ...formset.forms.flatMap(({ errors }, index) => errors.map((message) => ({ message, node: idOf(index) }))),
    ...formset.errors.map((message) => ({ message })),
  );
  const stray = strayRowName(parameters);
  if (stray) problems.push({ message: fill(messages['error.parameter'], { name: stray }) });
  if (!tree) problems.push({ message: messages['error.tree'] });

  const folded = foldRows(rows, idOf);
  const conditions = conditionsOf(draftContext, {
    built: conjunction([folded, tree ?? groupOf('tree', [])]),
    text: allNamed(parameters, 'where')
      .filter((text) => text.trim() !== '')
      .map((text, _index, all) => (all.length > 1 ? `(${text})` : text))
      .join(' and '),
    filters: filtersIn(parameters),
  });
  // The user did not nest what the fold and the joining AND did.
  const depth = ctx.service.settings.limits.depth + 1 + depthOf(folded);
  return {
    query: { ...selection, where: conditions.where, ...presentation(parameters) },
    conditions,
    problems,
    check: (query) => ctx.check(query, { depth }),
  };
}

function depthOf({ parts: [first] }: GroupDraft): number {
  return first?.kind === 'group' ? 1 + depthOf(first) : 0;
}

function presentation(parameters: PageParameters): Omit<Query, 'model'> {
  const list = (name: string): string[] | undefined => {
    const values = allNamed(parameters, name).filter(Boolean);
    return values.length > 0 ? values : undefined;
  };
  const one = (name: string): string | undefined => oneNamed(parameters, name) || undefined;
  const limit = one('limit');
  // In a summary, the order and the limit are those of the groups.
  if (list('group') || list('measure')) return { timeZone: one('tz') };
  return {
    sort: list('sort'),
    columns: list('columns'),
    cursor: one('cursor'),
    timeZone: one('tz'),
    count: one('count') as Query['count'],
    limit: limit === undefined ? undefined : Number(limit),
  };
}

export function tooManyRows({ service }: RequestContext): Error {
  return searchError('too_large', [], `A search can have at most ${service.settings.limits.conditions} conditions.`);
}
