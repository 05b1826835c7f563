import type { Cell, Cells } from '../../engines/session.js';
import type { Search } from '../../query/search.js';
import type { Field, Source } from '../../registry/field.js';
import type { Row, SearchContext } from '../../registry/model-search.js';
import { keyOfPath, keyOfSource, resolveKey } from '../../registry/paths.js';
import { ConfigurationError } from '../../schema/errors.js';
import { isMany, type Path } from '../../schema/relations.js';
import type { Table } from '../../schema/table.js';
import { linkHeldBy, nameFieldsOf } from '../names/record-names.js';
import { decoderFor } from './decode.js';

export interface ResultRow {
  /** The primary key: a string, several for several columns, or `null` where the model has none. */
  readonly id: string | readonly string[] | null;
  readonly url: string | null;
  /** By column key. Behind a to-many relation, a list. */
  readonly values: Row;
  /** By the key of a column that is a foreign key, the name of the record that it points to. Only where asked for. */
  readonly names?: Readonly<Record<string, string>>;
}

/** What to select for each record, and how to make a row of it. The number of statements never grows with the rows. */
export interface Projection {
  readonly sources: readonly Source[];
  /** Each record's cells start with those of `sources`. */
  rowsOf(records: readonly Cells[]): Promise<ResultRow[]>;
}

type Reader<T = unknown> = (cells: Cells) => T;

export function projectionOf(
  { view, columns }: Search,
  context: SearchContext,
  options: { names?: boolean } = {},
): Projection {
  const { table, configuration } = view.model;
  const sources: Source[] = [];
  const places = new Map<string, number>();
  const read = (source: Source): Reader => {
    const key = `${source.path.length} ${keyOfSource(source)}`;
    const place = places.get(key) ?? sources.push(source) - 1;
    places.set(key, place);
    const decode = decoderFor(source.attribute.type);
    if (!isMany(source.path)) return (cells) => decode(cells[place] ?? null);
    return (cells) => (JSON.parse(cells[place] ?? '[]') as Cell[]).map(decode);
  };
  const readColumns = (from: Table, path: Path): [string, Reader][] =>
    from.columns
      .filter(
        ({ name, type }) => type.kind !== 'binary' && type.kind !== 'tsvector' && view.permissions.canRead(from, name),
      )
      .map((attribute) => [attribute.name, read({ path, attribute })]);

  /** What `getSelectRelatedFields` asks for. The related models' permissions apply to it too. */
  const readRelated = (key: string): [string, Reader][] => {
    if (!resolveKey(view.graph, table, key)) {
      throw new ConfigurationError(
        `Model "${table.key}", getSelectRelatedFields: there is no field or relation "${key}".`,
      );
    }
    const item = view.trusted.field(key);
    if (item?.kind !== 'link') return item ? [[key, fieldReader(item, read)]] : [];
    const permitted = item.target.columns.filter(({ name }) => view.trusted.field(name, item));
    return [[key, recordsReader(item.many, readColumns({ ...item.target, columns: permitted }, item.path))]];
  };

  const keyReaders = table.primaryKey.flatMap((name) =>
    table.columns.filter((column) => column.name === name).map((attribute) => read({ path: [], attribute })),
  );
  const valueReaders = columns.map((column): [string, Reader] => [
    column.key,
    column.kind === 'field' ? fieldReader(column, read) : () => null,
  ]);
  const methods = columns.filter((column) => column.kind === 'method');
  const hasHooks = methods.length > 0 || configuration.getAbsoluteUrl || configuration.getObjectData;
  const rowReaders = hasHooks
    ? [...readColumns(table, []), ...(configuration.getSelectRelatedFields?.(context) ?? []).flatMap(readRelated)]
    : [];
  const nameReaders = (options.names ? columns : []).flatMap((column): [string, Reader<string>][] => {
    const link = column.kind === 'field' && linkHeldBy(view, column);
    const readers = link ? nameFieldsOf(view, link).map((field) => fieldReader(field, read)) : [];
    return readers.length > 0 ? [[column.key, (cells) => spaced(readers.map((reader) => reader(cells))) ?? '']] : [];
  });

  const plainRow = (cells: Cells): ResultRow => {
    const key = keyReaders.map((reader) => String(reader(cells)));
    const row = { id: key.length > 1 ? key : (key[0] ?? null), url: null, values: objectOf(valueReaders, cells) };
    return options.names ? { ...row, names: objectOf(nameReaders, cells) } : row;
  };
  const hookedRow = async (cells: Cells): Promise<ResultRow> => {
    const result = plainRow(cells);
    const row = objectOf(rowReaders, cells);
    const values = { ...result.values };
    for (const { key } of methods)
      values[key] = (await Reflect.get(configuration, key).call(configuration, row, context)) ?? null;
    const replaced = (await configuration.getObjectData?.(row, context)) ?? {};
    for (const { key } of columns) if (Object.hasOwn(replaced, key)) values[key] = replaced[key] ?? null;
    return { ...result, values, url: configuration.getAbsoluteUrl?.(row, context) ?? null };
  };
  return {
    sources,
    rowsOf: async (records) => (hasHooks ? Promise.all(records.map(hookedRow)) : records.map(plainRow)),
  };
}

/** A label over several columns shows them with spaces between. */
function fieldReader({ sources, many }: Field, read: (source: Source) => Reader): Reader {
  const readers = sources.map(read);
  const [{ path }] = sources;
  if (!many)
    return readers.length === 1 ? (readers[0] as Reader) : (cells) => spaced(readers.map((reader) => reader(cells)));

  const onOnePath = sources.every((source) => keyOfPath(source.path) === keyOfPath(path));
  // Past the first relation a row can be reached in several ways, such as the group of two owners.
  const canRepeat = path.length > 1;
  return (cells) => {
    const lists = readers.map((reader) => reader(cells) as unknown[]);
    const [first = []] = lists;
    const zipped =
      lists.length === 1
        ? first
        : onOnePath
          ? first.map((_, index) => spaced(lists.map((list) => list[index])))
          : lists.flat();
    const values = zipped.filter((value) => value !== null);
    return canRepeat ? [...new Set(values)] : values;
  };
}

function recordsReader(many: boolean, readers: readonly [string, Reader][]): Reader {
  return (cells) => {
    const record = objectOf(readers, cells);
    if (!many) return Object.values(record).every((value) => value === null) ? null : record;
    const lists = Object.entries(record) as [string, unknown[]][];
    return (lists[0]?.[1] ?? []).map((_, index) =>
      Object.fromEntries(lists.map(([name, list]) => [name, list[index]])),
    );
  };
}

function objectOf<T>(readers: readonly [string, Reader<T>][], cells: Cells): Record<string, T> {
  return Object.fromEntries(readers.map(([key, reader]) => [key, reader(cells)]));
}

function spaced(values: readonly unknown[]): string | null {
  const present = values.filter((value) => value !== null && value !== undefined);
  return present.length > 0
    ? present.map((value) => (typeof value === 'object' ? JSON.stringify(value) : value)).join(' ')
    : null;
}
