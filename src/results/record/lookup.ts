import { checkQuery } from '../../query/check-query.js';
import type { Criterion, Search } from '../../query/search.js';
import { resolveKey } from '../../registry/paths.js';
import type { ModelView } from '../../registry/view.js';
import type { Condition } from '../../schema/condition.js';
import { SearchError, searchError } from '../../schema/errors.js';
import type { RequestContext } from '../../service/request-context.js';
import { hasRecordPage } from '../rows/references.js';
import { t } from './messages.js';

/** Which record to open. */
export interface RecordQuery {
  readonly model: string;
  /** The primary key as a search's `id` has it, one text for each column. */
  readonly id: readonly string[];
  readonly timeZone?: string;
}

/** The search that finds just this record. Throws `not_found` where no record could have this id, or be opened. */
export async function searchForRecord(ctx: RequestContext, { model, id, timeZone }: RecordQuery): Promise<Search> {
  const view = ctx.view(model);
  const { key, table } = view.model;
  if (!hasRecordPage(ctx, key) || id.length !== table.primaryKey.length) throw recordNotFound();

  // Ids show the key, so it can be looked up whether or not the model offers it as a field.
  const withKey: ModelView = { ...view, field: (name) => resolveKey(view.graph, table, name) };
  const query = { model: key, where: equalTo(table.primaryKey, id), limit: 1, count: 'none', timeZone };
  try {
    const search = await checkQuery(query, () => withKey, ctx.hookContext, ctx.service.settings);
    return comparingKeys({ ...search, view: { ...view, ordering: [] } });
  } catch (error) {
    throw error instanceof SearchError && error.errors[0]?.path[0] === 'where' ? recordNotFound() : error;
  }
}

export function recordNotFound(): SearchError {
  return searchError('not_found', ['id'], t('record.missing'));
}

/** Each field equals the value at its place. */
export function equalTo(fields: readonly string[], values: readonly string[]): Condition {
  const parts = fields.map((field, place): Condition => ({ field, op: 'eq', value: values[place] }));
  return parts.length === 1 ? (parts[0] as Condition) : { and: parts };
}

/** Has a search made by `equalTo` compare texts as a join does. `a` and `A` can be the keys of two records. */
export function comparingKeys(search: Search): Search {
  const exact = (criterion: Criterion): Criterion => {
    if ('parts' in criterion) return { ...criterion, parts: criterion.parts.map(exact) };
    if (criterion.kind !== 'field') return criterion;
    const demands = criterion.demands.map((checks) =>
      checks.map(({ source, test }) => ({ source, test: test.kind === 'oneOf' ? { ...test, exact: true } : test })),
    );
    return { ...criterion, demands };
  };
  return { ...search, where: search.where && exact(search.where) };
}
