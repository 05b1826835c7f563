// What a row says of the records that it points to: their names, and where they can be opened.

import type { Field, Link } from '../../registry/field.js';
import { endOf, linkOver } from '../../registry/paths.js';
import type { ModelView } from '../../registry/view.js';
import { capitalized } from '../../schema/labels.js';
import type { Table } from '../../schema/table.js';
import type { RequestContext } from '../../service/request-context.js';
import { type Fetched, type Need, type Selection, spaced } from './selection.js';

/** A record that has a page of its own. `id` has one text for each column of the key. */
export interface RecordLink {
  readonly model: string;
  readonly id: readonly string[];
}

/** A related record. It has no `link` where it cannot be opened, and no `name` where that is not offered either. */
export interface Reference {
  readonly name?: string;
  readonly link?: RecordLink;
}

/** Whether this user can open the model's records one by one. */
export function hasRecordPage(ctx: RequestContext, model: string): boolean {
  if (!ctx.canSearch(model)) return false;
  const { recordPage, table } = ctx.view(model).model;
  return recordPage && table.primaryKey.length > 0;
}

/** Reads a record's name, or gives `''` if it has none. Without `link` it is the model's own record. */
export function nameReader(
  view: ModelView,
  selection: Selection,
  need: Need,
  link?: Link,
): (record: Fetched) => string {
  const readers = view.nameFields(link).map((field) => selection.field(field, need));
  return (record) => spaced(readers.map((reader) => reader.value(record))) ?? '';
}

/** The name of a record that has no other: "Order 10248". */
export function labelAndKey({ graph }: ModelView, table: Table, id: readonly string[]): string {
  return `${capitalized(graph.nodeOf(table).singular)} ${id.join(', ')}`.trim();
}

/**
 * Reads where the record at the end of a to-one relation opens. Its key is taken from its own table,
 * so there is no link to a record that is missing, or hidden from this user.
 */
export function linkReader(
  ctx: RequestContext,
  view: ModelView,
  selection: Selection,
  link: Link,
): ((record: Fetched) => RecordLink | undefined) | undefined {
  const model = link.target.key;
  if (!hasRecordPage(ctx, model)) return undefined;
  const fields = ctx.view(model).model.table.primaryKey.map((name) => view.trusted.field(name, link));
  if (!fields.every((field) => field?.kind === 'field')) return undefined;
  const readers = fields.map((field) => selection.field(field, 'whole'));
  return (record) => {
    const key = readers.map((reader) => reader.value(record));
    return key.includes(null) ? undefined : { model, id: key.map(String) };
  };
}

/** Reads the name and the link of the record at the end of a to-one relation. Undefined if it can have neither. */
export function referenceReader(
  ctx: RequestContext,
  view: ModelView,
  selection: Selection,
  need: Need,
  relation: Link,
): ((record: Fetched) => Reference) | undefined {
  const readLink = linkReader(ctx, view, selection, relation);
  if (!readLink && view.nameFields(relation).length === 0) return undefined;
  const readName = nameReader(view, selection, need, relation);
  return (record) => {
    const link = readLink?.(record);
    return { link, name: readName(record) || (link ? labelAndKey(view, relation.target, link.id) : '') };
  };
}

/**
 * The to-one relations whose foreign key ends with this field. A generic foreign key has one for each target.
 * Of a key such as `(tenant_id, order_id)` the last column stands for the record.
 */
export function relationsKeyedBy(view: ModelView, { path, sources, many }: Field): Link[] {
  const [{ attribute }] = sources;
  if (many || sources.length > 1 || attribute.jsonPath) return [];
  const { table } = view.model;
  return view.graph
    .nodeOf(endOf(table, path))
    .relations.filter((relation) => !relation.many && relation.steps[0]?.near.at(-1) === attribute.name)
    .map((relation) => linkOver([...path, relation]))
    .filter((link) => view.permissions.allows(table, link));
}
