// Keeps the values that a search reads within `limits.resultBytes`. No statement selects a value of unknown size:
// it selects the value's start, and the few values that turn out longer are measured before they are read whole.

import type { Cells } from '../../engines/session.js';
import { type Check, criteriaIn, type Search } from '../../query/search.js';
import type { Source } from '../../registry/field.js';
import { keyOfPath, keyOfSource } from '../../registry/paths.js';
import type { ColumnType, TypeKind } from '../../schema/column-type.js';
import { type SearchError, searchError } from '../../schema/errors.js';
import { isMany } from '../../schema/relations.js';
import type { Sql } from '../../sql/fragment.js';
import { outputOf } from '../../sql/outputs.js';
import type { LoweredSearch } from '../../sql/statements.js';
import { t } from './messages.js';
import { type Fetched, isCutCell, previewSize, type Selected, startOf } from './selection.js';

/** Reads other outputs of some of the records that were found, given by their places. */
export type Reread = (outputs: readonly Sql[], places: readonly number[]) => Promise<(Cells | undefined)[]>;

/** A select list in which every value has a greatest length. */
export interface BoundedOutputs {
  readonly outputs: readonly Sql[];
  /** Marks the cells that were cut. */
  fetched(cells: Cells): Fetched;
}

const fixedSize: ReadonlySet<TypeKind> = new Set([
  'integer',
  'decimal',
  'float',
  'boolean',
  'date',
  'time',
  'timestamp',
  'instant',
  'interval',
  'enum',
  'uuid',
] as const);
/** However many cells share the budget, a name or an address is not cut. */
const fewestCharacters = 100;

export function canBeLong({ kind }: ColumnType): boolean {
  return !fixedSize.has(kind);
}

/** Shares `bytes` evenly among the cells of `rows` records. Without `rows`, any one cell may have them all. */
export function boundedOutputs(
  lowered: LoweredSearch,
  search: Search,
  selected: readonly Selected[],
  bytes: number,
  rows?: number,
): BoundedOutputs {
  const isBounded = ({ source: { path, attribute } }: Selected): boolean =>
    isMany(path) || (canBeLong(attribute.type) && !isOwnKey(lowered, { path, attribute }));
  const share = rows ? Math.floor(bytes / rows / Math.max(1, selected.filter(isBounded).length)) : bytes;
  const lengths = selected.map((each) =>
    isBounded(each)
      ? Math.max(fewestCharacters, isPreview(each) ? Math.min(share, previewSize.characters) : share)
      : undefined,
  );
  return {
    // One character and one item more than is kept show whether there is more.
    outputs: selected.map((each, place) => {
      const length = lengths[place];
      if (length === undefined) return outputOf(lowered, each.source);
      const preview = isPreview(each)
        ? { items: previewSize.items + 1, characters: length, first: checksOn(search, each.source) }
        : undefined;
      return lowered.compiler.dialect.prefix(outputOf(lowered, each.source, preview), length + 1);
    }),
    fetched: (cells) =>
      lengths.map((length, place) => {
        const cell = cells[place] ?? null;
        const start = cell !== null && length !== undefined && startOf(cell, length);
        return start ? { start } : cell;
      }),
  };
}

/**
 * Reads the rest of the cut values that are needed whole, or throws `too_large`.
 * What only a hook might read is added while the budget lasts, smallest first, and otherwise stays cut.
 */
export async function withWholeValues(
  lowered: LoweredSearch,
  selected: readonly Selected[],
  records: readonly Fetched[],
  reread: Reread,
  bytes: number,
): Promise<readonly Fetched[]> {
  if (isWholeWithin(records, bytes)) return records;
  const columns = selected.flatMap((each, place) => (isPreview(each) ? [] : [{ ...each, place, size: 0 }]));
  const isCutIn = (record: Fetched, { place }: { place: number }): boolean => isCutCell(record[place]);
  const cutColumns = columns.filter((column) => records.some((record) => isCutIn(record, column)));
  const cutRows = [...records.keys()].filter((row) => cutColumns.some((column) => isCutIn(records[row] ?? [], column)));

  for (const column of columns) for (const record of records) column.size += sizeOf(record[column.place]);
  const wholeOutput = ({ source }: Selected): Sql => outputOf(lowered, source);
  const measures = cutColumns.map((column) => lowered.compiler.dialect.byteLength(wholeOutput(column)));
  for (const [index, sizes] of (cutRows.length > 0 ? await reread(measures, cutRows) : []).entries()) {
    const record = records[cutRows[index] ?? 0] ?? [];
    for (const [at, column] of cutColumns.entries()) if (isCutIn(record, column)) column.size += Number(sizes?.[at]);
  }

  const affordable = withinBudget(columns, bytes);
  const completed = cutColumns.filter((column) => affordable.has(column));
  if (completed.length === 0) return records;
  const wholeRecords = records.map((record) => [...record]);
  for (const [index, cells] of (await reread(completed.map(wholeOutput), cutRows)).entries()) {
    const record = wholeRecords[cutRows[index] ?? 0] ?? [];
    for (const [at, { place }] of completed.entries()) record[place] = cells?.[at] ?? null;
  }
  return wholeRecords;
}

/** The usual case, told without measuring: a UTF-16 unit takes at most three bytes. */
function isWholeWithin(records: readonly Fetched[], bytes: number): boolean {
  let characters = 0;
  for (const record of records) {
    for (const cell of record) {
      if (typeof cell === 'string') characters += cell.length;
      else if (isCutCell(cell)) return false;
    }
  }
  return 3 * characters <= bytes;
}

/** Refuses a record of an export that has a value beyond the budget. */
export function checkRecordSize(selected: readonly Selected[], record: Fetched, bytes: number): void {
  const cut = selected.find(({ needs }, place) => needs.has('whole') && isCutCell(record[place]));
  if (cut) throw tooLarge('rows.recordTooLarge', keyOfSource(cut.source), bytes);
}

export function tooLarge(
  message: Extract<Parameters<typeof t>[0], `rows.${string}`>,
  key: string,
  bytes: number,
): SearchError {
  return searchError('too_large', [], t(message, { key, bytes }));
}

function withinBudget<Column extends Selected & { size: number }>(
  columns: readonly Column[],
  bytes: number,
): Set<Column> {
  const smallestFirst = columns.toSorted((a, b) => a.size - b.size);
  const required = smallestFirst.filter(({ needs }) => needs.has('whole'));
  let left = required.reduce((rest, { size }) => rest - size, bytes);
  const largest = required.at(-1);
  if (largest && left < 0) throw tooLarge('rows.tooLarge', keyOfSource(largest.source), bytes);
  const affordable = new Set(required);
  for (const column of smallestFirst) {
    if (affordable.has(column) || column.size > left) continue;
    left -= column.size;
    affordable.add(column);
  }
  return affordable;
}

function sizeOf(cell: Fetched[number] | undefined): number {
  return typeof cell === 'string' ? Buffer.byteLength(cell) : 0;
}

function isPreview({ needs }: Selected): boolean {
  return needs.size === 1 && needs.has('preview');
}

/** An id must be whole, and an index keeps a key short. */
function isOwnKey({ root }: LoweredSearch, { path, attribute }: Source): boolean {
  return path.length === 0 && !attribute.jsonPath && root.table.primaryKey.includes(attribute.name);
}

/** What the search looks for in the rows that a list is made of. */
function checksOn({ where, keywords }: Search, { path }: Source): Check[] {
  if (!isMany(path)) return [];
  const conditions = [...criteriaIn(where)].flatMap((criterion) =>
    criterion.kind === 'field' && !criterion.operator.negates ? criterion.demands.flat() : [],
  );
  const wanted = keywords.flatMap(({ excluded, checks }) => (excluded ? [] : checks));
  return [...wanted, ...conditions].filter(({ source }) => keyOfPath(source.path) === keyOfPath(path));
}
