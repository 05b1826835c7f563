import type { Search } from '../../query/search.js';
import { declares } from '../../registry/back-links.js';
import type { Field, Link, Method } from '../../registry/field.js';
import { linkOver } from '../../registry/paths.js';
import type { ModelView } from '../../registry/view.js';
import { SearchError, searchError } from '../../schema/errors.js';
import { withDeadline } from '../../service/deadline.js';
import type { RequestContext } from '../../service/request-context.js';
import { type Heading, headingsOf, withSearch } from '../rows/headings.js';
import { readPage } from '../rows/page.js';
import type { ProjectedRow, ProjectionOptions, ResultRow } from '../rows/projection.js';
import { type Reference, relationsKeyedBy } from '../rows/references.js';
import { isPartialFailure, mapConcurrently } from '../several-reads.js';
import {
  type ListPlan,
  listPlansOf,
  type RecordOptions,
  type RelatedList,
  readList,
  type SearchedList,
  searchForList,
  unfinishedList,
} from './lists.js';
import { type RecordQuery, recordNotFound, searchForRecord } from './lookup.js';
import { t } from './messages.js';

export type { RecordOptions, RecordQuery, RelatedList, SearchedList };

/** The record at the end of one of a record's to-one relations. */
export interface Parent {
  /** The relation's key. */
  readonly relation: string;
  readonly label: string;
  /** Like `id`, it is `null` where this user cannot open the parent. */
  readonly model: string | null;
  readonly id: ResultRow['id'];
  readonly name: string;
}

/** One record with all that leads from it, as `GET /api/record` gives it. */
export interface RecordResult<List extends RelatedList = RelatedList> extends ResultRow {
  readonly name: string;
  /** Every field that this user may see. */
  readonly columns: readonly Heading[];
  readonly parents: readonly Parent[];
  readonly related: readonly List[];
}

/** With the search that a page formats the record's values by. It is left out of JSON. */
export type SearchedRecord = RecordResult<SearchedList> & { readonly search: Search };

/** Rejects with `not_found` where the record does not exist for this user, or its model has no record page. */
export async function readRecord(
  ctx: RequestContext,
  query: RecordQuery,
  options: RecordOptions = {},
): Promise<SearchedRecord> {
  const found = await searchForRecord(ctx, query);
  const { view } = found;
  const plans = listPlansOf(ctx, view, query.id);
  const columns = fieldsOf(view, plans);
  const search = { ...found, columns };
  const parentLinks = parentLinksOf(view, columns);
  const { parents = [], name = '', ...row } = await readOwnRow(ctx, search, parentLinks, options);

  const { listBudget, timeout } = ctx.service.settings.limits;
  const limited = withDeadline(ctx, options.forPage ? listBudget : timeout);
  const related = await mapConcurrently(plans, async (plan) => {
    const listSearch = await searchForList(ctx, plan, search.timeZone, options);
    return readList(limited, plan, listSearch, options).catch((error: unknown) => {
      if (isPartialFailure(error)) return unfinishedList(plan, listSearch);
      throw error;
    });
  });
  const record = {
    ...row,
    name,
    columns: headingsOf(search),
    parents: parentLinks.flatMap((link, place) => parentOf(link, parents[place]) ?? []),
    related,
  };
  return withSearch(record, search);
}

/** One list of a record with its exact count, under the full time limit. */
export async function readRelatedList(
  ctx: RequestContext,
  query: RecordQuery & { readonly relation: string },
  options: RecordOptions = {},
): Promise<SearchedList> {
  const found = await searchForRecord(ctx, query);
  await readOwnRow(ctx, { ...found, columns: [] }, [], options);
  const plan = listPlansOf(ctx, found.view, query.id).find(({ link }) => link.key === query.relation);
  if (!plan) throw searchError('not_found', ['relation'], t('record.noList'));
  const search = await searchForList(ctx, plan, found.timeZone, options);
  return readList(ctx, plan, { ...search, count: 'exact' }, options);
}

/** The page shows texts whole. Only where they are beyond the budget of bytes does it make do with their start. */
async function readOwnRow(
  ctx: RequestContext,
  search: Search,
  parents: readonly Link[],
  { forPage }: RecordOptions,
): Promise<ProjectedRow> {
  const read = async (preview: ProjectionOptions['preview']): Promise<ProjectedRow> => {
    const [row] = (await readPage(ctx, search, { names: true, parents, preview })).rows;
    if (!row) throw recordNotFound();
    return row;
  };
  if (!forPage) return read(false);
  return read('lists').catch((error: unknown) => {
    if (error instanceof SearchError && error.errors[0]?.code === 'too_large') return read(true);
    throw error;
  });
}

/** What the model displays, then what else it searches. What lies behind a relation that has a list is left to that. */
function fieldsOf(view: ModelView, lists: readonly ListPlan[]): (Field | Method)[] {
  const searched = (view.model.open ? [] : view.fields()).filter(
    (item): item is Field =>
      item.kind === 'field' && item.type.kind !== 'tsvector' && (!item.many || item.path.length === 1),
  );
  const listed = new Set(lists.map(({ link }) => link.key));
  const all = [...view.columns, ...searched.filter(({ key }) => !view.columns.some((column) => column.key === key))];
  return all.filter((item) => item.kind === 'method' || !listed.has(item.path[0]?.name ?? ''));
}

/** The to-one relations that the model declares, or whose foreign key it shows. */
function parentLinksOf(view: ModelView, columns: readonly (Field | Method)[]): Link[] {
  const { graph, model, permissions } = view;
  const keyed = new Set(
    columns.flatMap((column) => (column.kind === 'field' ? relationsKeyedBy(view, column) : [])).map(({ key }) => key),
  );
  return graph
    .nodeOf(model.table)
    .relations.filter((relation) => !relation.many && (keyed.has(relation.name) || declares(model, relation)))
    .map((relation) => linkOver([relation]))
    .filter((link) => permissions.allows(model.table, link));
}

function parentOf({ key, label }: Link, { name, link }: Reference = {}): Parent | undefined {
  if (!name) return undefined;
  const id = link && (link.id.length > 1 ? link.id : link.id[0]);
  return { relation: key, label, model: link?.model ?? null, id: id ?? null, name };
}
