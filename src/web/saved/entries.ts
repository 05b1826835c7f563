import type { Query } from '../../query/schemas.js';
import { printCondition } from '../../query/syntax/print.js';
import type { SavedRow } from '../../results/saved/store.js';
import { readStored } from '../../results/saved/stored-format.js';
import type { RequestContext } from '../../service/request-context.js';
import type { Ids } from '../opaque-ids.js';
import type { SavedSearch } from './schemas.js';
import { namesDenied } from './secrecy.js';

/** How a site writes a search into a URL. */
export interface Addressing {
  readonly ids: Ids;
  /** In front of each parameter's name. */
  readonly prefix: string;
}

/** The row as this reader may see it, if at all. It is not validated, so one that no longer fits can still be mended. */
export function entryOf(
  row: SavedRow,
  ctx: RequestContext,
  owner: string | undefined,
  { ids, prefix }: Addressing,
): SavedSearch | undefined {
  const stored = readStored(row.search);
  const mine = row.owner === owner;
  if (!stored || !isShown(stored, ctx, mine)) return undefined;
  const query = ids.hideQuery(stored);
  const { id, name, shared, updated } = row;
  return { id, name, shared, mine, query, url: urlOf(query, prefix), updatedAt: updated.toISOString() };
}

function isShown(query: Query, ctx: RequestContext, mine: boolean): boolean {
  // Its owner must be able to delete the search of a model that is gone.
  if (!ctx.service.models.get(query.model)) return mine;
  if (!ctx.models().some(({ key }) => key === query.model)) return false;
  return mine || !namesDenied(ctx.view(query.model), query);
}

function urlOf({ model, q, where, sort, columns, limit, timeZone }: Query, prefix: string): string {
  const parameters = { model, q, where: where && printCondition(where), sort, columns, limit, tz: timeZone };
  const pairs = Object.entries(parameters).flatMap(([name, values]) =>
    [values ?? []].flat().map((value): [string, string] => [prefix + name, String(value)]),
  );
  return `?${new URLSearchParams(pairs)}`;
}
