// The select list of a search, and the functions that read values back from its rows.

import type { Cell } from '../../engines/session.js';
import type { Field, Source } from '../../registry/field.js';
import { keyOfPath, keyOfSource } from '../../registry/paths.js';
import { isMany } from '../../schema/relations.js';
import { decoderFor, itemsAtStartOf } from './decode.js';

/**
 * How much of a value is wanted. `preview` is its start, `whole` is all of it or a refusal,
 * and `hook` is all of it in case a hook reads it.
 */
export type Need = 'preview' | 'whole' | 'hook';

/** One entry of the select list. */
export interface Selected {
  readonly source: Source;
  readonly needs: Set<Need>;
}

/** A cell of which the database sent only the start. */
export interface CutCell {
  readonly start: string;
}

/** One record's cells, in the order of the select list. */
export type Fetched = readonly (Cell | CutCell)[];

export interface Reader<T = unknown> {
  value(record: Fetched): T;
  /** Whether `value` gives less than the database holds. */
  isCut(record: Fetched): boolean;
}

export interface Selection {
  readonly selected: readonly Selected[];
  /** Adds the source to the select list, unless it is there already. */
  source(source: Source, need: Need): Reader;
  /** A label over several columns shows them with spaces between. */
  field(field: Field, need: Need): Reader;
}

/** The most that a preview holds: characters of one cell, and items of a list. */
export const previewSize = { characters: 10_000, items: 100 };

export function createSelection(): Selection {
  const selected: Selected[] = [];
  const places = new Map<string, number>();
  const source: Selection['source'] = (wanted, need) => {
    // The preview of a list has an order of its own, so it cannot be taken from the whole list.
    const isListPreview = need === 'preview' && isMany(wanted.path);
    const key = `${wanted.path.length} ${isListPreview} ${keyOfSource(wanted)}`;
    const place = places.get(key) ?? selected.push({ source: wanted, needs: new Set() }) - 1;
    places.set(key, place);
    selected[place]?.needs.add(need);
    return sourceReader(wanted, place, need);
  };
  return {
    selected,
    source,
    field: (field, need) =>
      fieldReader(
        field,
        field.sources.map((each) => source(each, need)),
      ),
  };
}

export function isCutCell(cell: Fetched[number] | undefined): cell is CutCell {
  return typeof cell === 'object' && cell !== null;
}

/** The first `characters` of a longer text, as the databases count them: by code point. Undefined if it is no longer. */
export function startOf(text: string, characters: number): string | undefined {
  if (text.length <= characters) return undefined;
  let end = 0;
  for (let left = characters; left > 0 && end < text.length; left--)
    end += (text.codePointAt(end) ?? 0) > 0xffff ? 2 : 1;
  return end < text.length ? text.slice(0, end) : undefined;
}

function sourceReader({ path, attribute: { type } }: Source, place: number, need: Need): Reader {
  const cellOf = (record: Fetched): Cell | CutCell => {
    const cell = record[place] ?? null;
    // A hook may have had the whole value read.
    const start = need === 'preview' && cell && startOf(isCutCell(cell) ? cell.start : cell, previewSize.characters);
    return start ? { start } : cell;
  };
  const decode = decoderFor(type);
  if (!isMany(path)) {
    const decodeStart = ({ start }: CutCell): unknown =>
      type.element ? itemsAtStartOf(start, decoderFor(type.element)) : start;
    return {
      value(record) {
        const cell = cellOf(record);
        return isCutCell(cell) ? decodeStart(cell) : decode(cell);
      },
      isCut: (record) => isCutCell(cellOf(record)),
    };
  }

  const most = need === 'preview' ? previewSize.items : undefined;
  const itemsOf = (cell: Cell): Cell[] => JSON.parse(cell ?? '[]');
  return {
    value(record) {
      const cell = cellOf(record);
      return (isCutCell(cell) ? itemsAtStartOf(cell.start, decode) : itemsOf(cell).map(decode)).slice(0, most);
    },
    isCut(record) {
      const cell = cellOf(record);
      return isCutCell(cell) || (most !== undefined && itemsOf(cell).length > most);
    },
  };
}

function fieldReader({ sources, many }: Field, readers: readonly Reader[]): Reader {
  const isCut = (record: Fetched): boolean => readers.some((reader) => reader.isCut(record));
  const valuesOf = (record: Fetched): unknown[] => readers.map((reader) => reader.value(record));
  if (!many)
    return readers.length === 1 ? (readers[0] as Reader) : { isCut, value: (record) => spaced(valuesOf(record)) };

  const [{ path }] = sources;
  const onOnePath = sources.every((source) => keyOfPath(source.path) === keyOfPath(path));
  // Past the first relation a row can be reached in several ways, such as the group of two owners.
  const canRepeat = path.length > 1;
  return {
    isCut,
    value(record) {
      const lists = valuesOf(record) as unknown[][];
      const values = (lists.length > 1 && onOnePath ? zipped(lists) : lists.flat()).filter((value) => value !== null);
      return canRepeat ? [...new Set(values)] : values;
    },
  };
}

/** `[['Ada', 'Bo'], ['Byron', 'Li']]` gives `['Ada Byron', 'Bo Li']`. Lists that were cut differ in length. */
function zipped(lists: readonly unknown[][]): unknown[] {
  const length = Math.min(...lists.map((list) => list.length));
  return Array.from({ length }, (_, index) => spaced(lists.map((list) => list[index])));
}

export function spaced(values: readonly unknown[]): string | null {
  const present = values.filter((value) => value !== null && value !== undefined);
  return present.length > 0
    ? present.map((value) => (typeof value === 'object' ? JSON.stringify(value) : value)).join(' ')
    : null;
}
