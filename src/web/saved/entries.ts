import { type AggregateQuery, type AnyQuery, isAggregateQuery, type Query } from '../../query/schemas.js';
import { printCondition } from '../../query/syntax/print.js';
import type { ModelView } from '../../registry/view.js';
import type { Person, SavedRow } from '../../results/saved/store.js';
import { readStored } from '../../results/saved/stored-format.js';
import { usesDeniedFilter, withOfferedFilters } from '../../service/offered-filters.js';
import type { RequestContext } from '../../service/request-context.js';
import type { Ids } from '../opaque-ids.js';
import type { SavedSearch } from './schemas.js';
import { namesDenied } from './secrecy.js';

/** How a mounted page writes a search into a URL. */
export interface Addressing {
  readonly ids: Ids;
  /** In front of each parameter's name. */
  readonly prefix: string;
}

/** The row as the API gives it. It is not validated, so one that no longer fits can still be mended. */
export function entryOf(row: SavedRow, { owner }: Person, { ids, prefix }: Addressing): SavedSearch {
  const query = ids.hideQuery(readStored(row.search) as AnyQuery);
  const { id, name, shared, updated } = row;
  return {
    id,
    name,
    shared,
    mine: row.owner === owner,
    query,
    url: urlOf(query, prefix),
    updatedAt: updated.toISOString(),
  };
}

/** Says of each row whether this reader may see it: it can be read, and names nothing that is denied to them. */
export function visibilityFor(ctx: RequestContext, { owner }: Person): (row: SavedRow) => Promise<boolean> {
  const views = new Map<string, ModelView>();
  return async (row) => {
    const query = readStored(row.search);
    const mine = row.owner === owner;
    if (!query) return false;
    // Its owner must be able to delete the search of a model that is gone.
    if (!ctx.service.models.get(query.model)) return mine;
    if (!ctx.canSearch(query.model)) return false;
    if (mine) return true;
    const view = views.get(query.model) ?? (await withOfferedFilters(ctx, ctx.view(query.model)));
    views.set(query.model, view);
    // What a prepared filter reads can depend on its value.
    const hasFilter = row.search.includes('"filter":');
    return !namesDenied(view, query) && !(hasFilter && (await usesDeniedFilter(ctx, view, query.where)));
  };
}

function urlOf(query: AnyQuery, prefix: string): string {
  const { model, q, where, sort, columns, limit, timeZone, groupBy, measures, having }: Query & AggregateQuery = query;
  // Without `group` or `measure`, the page would list the records of a summary that only counts them.
  const measure = measures ?? (isAggregateQuery(query) && !groupBy?.length ? ['count()'] : []);
  const ofSummary = { group: groupBy, measure, having: having && printCondition(having) };
  const parameters = {
    model,
    q,
    where: where && printCondition(where),
    ...ofSummary,
    sort,
    columns,
    limit,
    tz: timeZone,
  };
  const pairs = Object.entries(parameters).flatMap(([name, values]) =>
    [values ?? []].flat().map((value): [string, string] => [prefix + name, String(value)]),
  );
  return `?${new URLSearchParams(pairs)}`;
}
