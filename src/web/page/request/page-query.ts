import type { Query } from '../../../query/schemas.js';
import type { Search } from '../../../query/search.js';
import type { ModelView } from '../../../registry/view.js';
import type { RequestContext } from '../../../service/request-context.js';
import { fieldScope } from '../../api/field-scope.js';
import type { FieldMenu } from '../../api/menu-schemas.js';
import type { DraftContext, PageProblem } from '../draft/from-draft.js';
import type { TermLabel } from '../draft/leaves.js';
import type { PageMount } from '../mount.js';
import type { PageConditions } from './conditions.js';
import { allNamed, oneNamed, type PageParameters } from './parameters.js';

/** A search of one model, read from the page and not yet checked. */
export interface PageQuery {
  readonly query: Query;
  readonly conditions: PageConditions;
  /** What is wrong with the form itself, such as a half-filled row. */
  readonly problems: readonly PageProblem[];
  readonly termLabels: readonly TermLabel[];
  /** The named filters that the form offers. */
  readonly filters: FieldMenu['filters'];
  check(query: unknown): Promise<Search>;
}

const mostLookups = 60;

/** `locale` is the one that terms are typed in. */
export function draftContextFor(mount: PageMount, ctx: RequestContext, view: ModelView, locale?: string): DraftContext {
  return {
    ctx,
    scope: fieldScope(mount, ctx, view),
    locale,
    messages: mount.messages,
    problems: [],
    nodes: new Map(),
    refusals: new Map(),
    typedNames: [],
    lookups: { left: mostLookups },
  };
}

/** The parts of the query that say how its records are shown. */
export function presentationIn(parameters: PageParameters): Omit<Query, 'model'> {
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
