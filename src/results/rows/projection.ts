import { setImmediate } from 'node:timers/promises';
import type { Search } from '../../query/search.js';
import type { Field, Link } from '../../registry/field.js';
import type { Row } from '../../registry/model-search.js';
import { linkOver } from '../../registry/paths.js';
import type { ModelView } from '../../registry/view.js';
import { type Column, columnOf } from '../../schema/table.js';
import type { RequestContext } from '../../service/request-context.js';
import { hookRowReader } from './hook-row.js';
import {
  labelAndKey,
  linkReader,
  nameReader,
  type RecordLink,
  type Reference,
  referenceReader,
  relationsKeyedBy,
} from './references.js';
import { createSelection, type Fetched, type Need, type Selected, type Selection } from './selection.js';

/** One record of a search's results. */
export interface ResultRow {
  /** The primary key: a string, several for several columns, or `null` where the model has none or hides it. */
  readonly id: string | readonly string[] | null;
  /** What the model's `getAbsoluteUrl` gives. */
  readonly url: string | null;
  /** By column key. Behind a to-many relation, a list. */
  readonly values: Row;
  /** The record's own name. Like `names` and `links`, it is there on the page and in a record's lists. */
  readonly name?: string;
  /** By the key of a column that is a foreign key, the name of the record that it points to. */
  readonly names?: Readonly<Record<string, string>>;
  /** By column key, the related record that the cell stands for, if it can be opened. */
  readonly links?: Readonly<Record<string, RecordLink>>;
  /** On the page, the keys of the columns of which `values` has only the start. The start of JSON is a text. */
  readonly cut?: Readonly<Record<string, true>>;
}

export interface ProjectionOptions {
  /** Adds the names of the record and of those that its foreign keys point to, and the links to these. */
  readonly names?: boolean;
  /** Reads only the start of long texts and lists, or of lists alone. */
  readonly preview?: boolean | 'lists';
  /** Leaves `getAbsoluteUrl` unasked, and so the columns unread that only it might need. */
  readonly withoutUrl?: boolean;
  /** To-one relations whose records to describe in `parents`. */
  readonly parents?: readonly Link[];
}

export interface ProjectedRow extends ResultRow {
  /** One for each of the option `parents`. */
  readonly parents?: readonly Reference[];
}

/** What to select for each record, and how to make a row of it. The number of statements never grows with the rows. */
export interface Projection {
  readonly selected: readonly Selected[];
  rowsOf(records: readonly Fetched[]): Promise<ProjectedRow[]>;
}

/** Decoding this many characters takes some milliseconds, after which other requests get their turn. */
const charactersAtOnce = 500_000;

export function projectionOf(ctx: RequestContext, search: Search, options: ProjectionOptions = {}): Projection {
  const selection = createSelection();
  const readRow = rowReader(search, selection, options);
  const addNames = options.names ? namesAdder(ctx, search, selection, options) : undefined;
  const applyHooks = hooksApplier(ctx, search, selection, options);
  return {
    selected: selection.selected,
    async rowsOf(records) {
      const rows: ProjectedRow[] = [];
      let characters = 0;
      for (const record of records) {
        rows.push(addNames ? addNames(readRow(record), record) : readRow(record));
        for (const cell of record) if (typeof cell === 'string') characters += cell.length;
        if (characters > charactersAtOnce) characters = await setImmediate(0);
      }
      return applyHooks ? Promise.all(rows.map((row, index) => applyHooks(row, records[index] ?? []))) : rows;
    },
  };
}

function rowReader(
  { view, columns }: Search,
  selection: Selection,
  { preview }: ProjectionOptions,
): (record: Fetched) => ResultRow {
  const keyReaders = view.model.table.primaryKey.map((name) =>
    selection.source({ path: [], attribute: columnOf(view.model.table, name) as Column }, 'whole'),
  );
  const needOf = ({ many }: Field): Need => (preview === true || (preview && many) ? 'preview' : 'whole');
  const readers = columns.map((column) => ({
    key: column.key,
    reader: column.kind === 'field' ? selection.field(column, needOf(column)) : undefined,
  }));
  // Copying an object of the right shape is several times quicker than building one for each row.
  const blank: Record<string, unknown> = Object.fromEntries(columns.map(({ key }) => [key, null]));
  return (record) => {
    const id = keyReaders.map((reader) => String(reader.value(record)));
    const values = { ...blank };
    for (const { key, reader } of readers) if (reader) values[key] = reader.value(record);
    const row = { id: id.length > 1 ? id : (id[0] ?? null), url: null, values };
    const cut = preview ? readers.filter(({ reader }) => reader?.isCut(record)) : [];
    return cut.length > 0 ? { ...row, cut: Object.fromEntries(cut.map(({ key }) => [key, true as const])) } : row;
  };
}

function namesAdder(
  ctx: RequestContext,
  { view, columns }: Search,
  selection: Selection,
  { preview, parents }: ProjectionOptions,
): (row: ResultRow, record: Fetched) => ProjectedRow {
  const need = preview ? 'preview' : 'whole';
  const readName = nameReader(view, selection, need);
  const cells = columns.flatMap((column) => {
    const read = column.kind === 'field' && cellReferenceReader(ctx, view, selection, need, column);
    return read ? [{ key: column.key, read }] : [];
  });
  const parentReaders = parents?.map((link) => referenceReader(ctx, view, selection, need, link));
  return (row, record) => {
    const references = cells.map(({ key, read }) => ({ key, ...read(record) }));
    return {
      ...row,
      name: readName(record) || labelAndKey(view, view.model.table, [row.id ?? []].flat()),
      names: Object.fromEntries(references.flatMap(({ key, name }) => (name === undefined ? [] : [[key, name]]))),
      links: Object.fromEntries(references.flatMap(({ key, link }) => (link ? [[key, link]] : []))),
      ...(parentReaders && { parents: parentReaders.map((read) => read?.(record) ?? {}) }),
    };
  };
}

/** A foreign key is shown by its record's name. Any other cell that stands for a related record keeps its value. */
function cellReferenceReader(
  ctx: RequestContext,
  view: ModelView,
  selection: Selection,
  need: Need,
  column: Field,
): ((record: Fetched) => Reference) | undefined {
  const parent = view.parentLink(column);
  if (parent) return referenceReader(ctx, view, selection, need, parent);
  const keyed = relationsKeyedBy(view, column);
  const isRelatedValue = keyed.length === 0 && column.path.length > 0 && !column.many;
  const readers = (isRelatedValue ? [linkOver(column.path)] : keyed).flatMap(
    (link) => linkReader(ctx, view, selection, link) ?? [],
  );
  return readers.length > 0 ? (record) => ({ link: readers.map((read) => read(record)).find(Boolean) }) : undefined;
}

/** Undefined for a model without display methods and hooks, whose other columns then need not be read. */
function hooksApplier(
  ctx: RequestContext,
  { view, columns }: Search,
  selection: Selection,
  { withoutUrl }: ProjectionOptions,
): ((row: ProjectedRow, record: Fetched) => Promise<ProjectedRow>) | undefined {
  const { configuration } = view.model;
  const { hookContext } = ctx;
  const methods = columns.filter((column) => column.kind === 'method');
  const hasUrl = configuration.getAbsoluteUrl && !withoutUrl;
  if (methods.length === 0 && !hasUrl && !configuration.getObjectData) return undefined;

  const readHookRow = hookRowReader(ctx, view, selection);
  return async (row, record) => {
    const given = readHookRow(record);
    const values = { ...row.values };
    for (const { key } of methods) {
      values[key] = (await Reflect.get(configuration, key).call(configuration, given, hookContext)) ?? null;
    }
    const replaced = (await configuration.getObjectData?.(given, hookContext)) ?? {};
    for (const { key } of columns) if (Object.hasOwn(replaced, key)) values[key] = replaced[key] ?? null;
    return { ...row, values, url: hasUrl ? safeUrl(configuration.getAbsoluteUrl?.(given, hookContext)) : null };
  };
}

/** `getAbsoluteUrl` may well return what a column holds, and browsers skip blanks and control characters in a scheme. */
export function safeUrl(url: string | null | undefined): string | null {
  return /^(javascript|data|vbscript):/i.test(String(url).replaceAll(/[\s\p{Cc}]/gu, '')) ? null : (url ?? null);
}
