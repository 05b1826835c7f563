// For a caller that has found a search's matches by other means, and wants the usual answers about them.

import { operatorNamed } from '../../query/operators.js';
import type { Criterion, Search } from '../../query/search.js';
import { fieldOver } from '../../registry/paths.js';
import { type Column, columnOf } from '../../schema/table.js';
import type { RequestContext } from '../../service/request-context.js';

/**
 * The search for those of its matches that have one of these values in the first column of the primary key.
 * Where that column is the whole key, the conditions and keywords are not tested again.
 */
export function amongMatches(search: Search, keys: readonly string[]): Search {
  const { graph, model } = search.view;
  const [first = '', ...further] = model.table.primaryKey;
  const source = { path: [], attribute: columnOf(model.table, first) as Column };
  const among: Criterion = {
    kind: 'field',
    field: fieldOver(graph, model.table, [], [source]),
    operator: operatorNamed('in'),
    terms: [],
    demands: [[{ source, test: { kind: 'oneOf', values: [...new Set(keys)], exact: true } }]],
    at: [],
  };
  if (further.length === 0) return { ...search, where: among, keywords: [] };
  return { ...search, where: search.where ? { kind: 'and', parts: [among, search.where] } : among };
}

/** A context whose reads `onSearch` hears of as the search that was asked, and not as a list of keys. */
export function reportingAs(ctx: RequestContext, asked: Search): RequestContext {
  return { ...ctx, read: (purpose, work, _search, timeout) => ctx.read(purpose, work, asked, timeout) };
}
