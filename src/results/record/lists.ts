// The related lists of a record. Each is an ordinary search of the related model, under that model's own permissions.

import type { Query } from '../../query/schemas.js';
import type { Search } from '../../query/search.js';
import { declares, reverseOf } from '../../registry/back-links.js';
import type { Field, Link, Method } from '../../registry/field.js';
import { linkOver } from '../../registry/paths.js';
import type { ModelView } from '../../registry/view.js';
import type { Condition } from '../../schema/condition.js';
import type { Relation, Step } from '../../schema/relations.js';
import type { RequestContext } from '../../service/request-context.js';
import { type Heading, headingsOf, withSearch } from '../rows/headings.js';
import { readPage } from '../rows/page.js';
import type { ResultRow } from '../rows/projection.js';
import { comparingKeys, equalTo } from './lookup.js';

/** The records at the end of one of a record's to-many relations. */
export interface RelatedList {
  /** The relation's key. */
  readonly relation: string;
  readonly label: string;
  readonly model: string;
  /** `null` where there are too many to count at once. Count them by `query`. */
  readonly count: number | null;
  /** Whether there are more than `rows`. */
  readonly more: boolean;
  readonly columns: readonly Heading[];
  /** The first few, in their model's order. */
  readonly rows: readonly ResultRow[];
  /** Finds them all. */
  readonly query: Query;
  /** Set where the list was too slow or failed. It has no rows then, but there may be some. */
  readonly unfinished?: true;
}

/** With the search that a page formats the list's values by. It is left out of JSON. */
export type SearchedList = RelatedList & { readonly search: Search };

export interface RecordOptions {
  /** Cuts the values in lists, and leaves slow lists for `readRelatedList`. */
  readonly forPage?: boolean;
  /** The keys of the columns for a list of this model. By default its own default columns. */
  listColumns?(view: ModelView): readonly string[];
}

/** A list that has not been read yet. */
export interface ListPlan {
  readonly link: Link;
  readonly query: Query;
  /** Whether a column would only repeat the record itself in every row. */
  leadsBack(column: Field | Method): boolean;
}

const rowsInList = 5;

/** One for each to-many relation that the model declares, and whose target this user can search for this record. */
export function listPlansOf(ctx: RequestContext, view: ModelView, id: readonly string[]): ListPlan[] {
  const { graph, model, permissions } = view;
  const relations = graph
    .nodeOf(model.table)
    .relations.filter((relation) => relation.many && declares(model, relation) && ctx.canSearch(relation.target.key))
    .filter((relation) => permissions.allows(model.table, linkOver([relation])));
  const plans = relations.flatMap((relation) => planOf(view, ctx.view(relation.target.key), relation, id) ?? []);
  const listed = plans.flatMap(({ link }) => link.path);
  return plans.filter(({ link }) => !listed.some((other) => isBareJunction(link.path[0] as Relation, other)));
}

/** Rejects as a search does. `count` is by default that of a short list alone. */
export async function readList(
  ctx: RequestContext,
  plan: ListPlan,
  search: Search,
  { forPage }: RecordOptions,
): Promise<SearchedList> {
  const { count, rows, next } = await readPage(ctx, search, { names: true, preview: forPage, countsFew: true });
  return listOf(plan, search, { count, more: next !== null, rows });
}

export function unfinishedList(plan: ListPlan, search: Search): SearchedList {
  return listOf(plan, search, { count: null, more: true, rows: [], unfinished: true });
}

export async function searchForList(
  ctx: RequestContext,
  { query, leadsBack }: ListPlan,
  timeZone: string,
  { listColumns }: RecordOptions,
): Promise<Search> {
  const limit = Math.min(rowsInList, ctx.service.settings.limits.pageSize);
  const search = await ctx.check({ ...query, columns: listColumns?.(ctx.view(query.model)), limit, timeZone });
  const columns = search.columns.filter((column) => !leadsBack(column));
  return comparingKeys({ ...search, columns: columns.length > 0 ? columns : search.columns });
}

function listOf(
  { link, query }: ListPlan,
  search: Search,
  found: Pick<RelatedList, 'count' | 'more' | 'rows' | 'unfinished'>,
): SearchedList {
  const list = {
    relation: link.key,
    label: link.label,
    model: query.model,
    columns: headingsOf(search),
    ...found,
    query,
  };
  return withSearch(list, search);
}

function planOf(parent: ModelView, child: ModelView, relation: Relation, id: readonly string[]): ListPlan | undefined {
  const { graph, model } = parent;
  const { primaryKey } = model.table;
  const [{ near, far, generic }, onward] = relation.steps as [Step, Step?];
  const ownColumns = onward ? [] : [...far, ...(generic ? [generic.column] : [])];
  const back = reverseOf(graph, model.table, relation);

  const ifOffered = (keys: readonly string[], values: readonly string[]): Condition | undefined =>
    keys.every((key) => child.field(key)?.kind === 'field') ? equalTo(keys, values) : undefined;
  const holdsKey = !onward && near.length === primaryKey.length && near.every((name) => primaryKey.includes(name));
  const heldKey = [...near.map((name) => id[primaryKey.indexOf(name)] ?? ''), ...(generic ? [generic.value] : [])];
  // `artist_id = 1` needs no join. `playlist.playlist_id = 1` serves where the child has no such field.
  const where =
    (holdsKey ? ifOffered(ownColumns, heldKey) : undefined) ??
    (back &&
      ifOffered(
        primaryKey.map((name) => `${back.name}.${name}`),
        id,
      ));
  if (!where) return undefined;

  const leadsBack: ListPlan['leadsBack'] = (column) =>
    column.kind === 'field' &&
    !column.many &&
    (column.path.length === 0 ? ownColumns.includes(column.key) : column.path[0]?.name === back?.name);
  return { link: linkOver([relation]), query: { model: child.model.key, where }, leadsBack };
}

/** Whether the relation leads to the rows of the other's junction, and these hold nothing but keys and timestamps. */
function isBareJunction({ steps: [step, further] }: Relation, { steps: [entry, exit] }: Relation): boolean {
  if (further || !step || !entry || !exit) return false;
  if (step.table.key !== entry.table.key || step.far.join() !== entry.far.join()) return false;
  const keys = [...entry.far, ...exit.near, ...step.table.primaryKey];
  return step.table.columns.every(
    ({ name }) => keys.includes(name) || /^(created|updated|last)_?(at|on|update)$/i.test(name),
  );
}
