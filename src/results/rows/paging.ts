// Where a page starts, and the cursors to the pages beside it. A model pages by the sort values of the record at
// the page's edge. One without a primary key, or whose key must not be shown, pages by offset.

import type { Cells } from '../../engines/session.js';
import type { Search } from '../../query/search.js';
import { searchError } from '../../schema/errors.js';
import { sql } from '../../sql/fragment.js';
import { type Position, wholeSegment } from '../../sql/order.js';
import { selectRecords } from '../../sql/statements.js';
import type { PreparedSearch } from '../prepared-search.js';
import { type Cursor, type CursorScope, type KeysetCursor, readCursor, writeCursor } from './cursor.js';
import { currentSortValues, keysetCursorOf, positionOf } from './keyset-cursor.js';
import { t } from './messages.js';

export interface PageStart {
  readonly position?: Position;
  readonly offset: number;
}

export interface PageCursors {
  /** The `cursor` of the following page, or `null` on the last. */
  readonly next: string | null;
  /** The `cursor` of the page before, or `null` on the first. */
  readonly previous: string | null;
}

export async function startOfPage(prepared: PreparedSearch, search: Search, scope: CursorScope): Promise<PageStart> {
  if (search.cursor === undefined) return { offset: 0 };
  const cursor = readCursor(search.cursor, scope);
  if ('offset' in cursor) return cursor;
  if (pagesByOffset(search)) return { offset: await offsetOf(prepared, cursor, search.limit) };
  return { position: await positionOf(prepared, cursor), offset: 0 };
}

/** `sortValues` has an entry for each record of the page. `more` says that records lie beyond it, in the direction read. */
export async function cursorsAround(
  prepared: PreparedSearch,
  search: Search,
  scope: CursorScope,
  { position, offset }: PageStart,
  { sortValues, more }: { readonly sortValues: readonly Cells[]; readonly more: boolean },
): Promise<PageCursors> {
  const write = (cursor: Cursor | false): string | null => (cursor ? writeCursor(cursor, scope) : null);
  if (pagesByOffset(search)) {
    return {
      next: write(more && { offset: offset + search.limit }),
      previous: write(offset > 0 && { offset: Math.max(0, offset - search.limit) }),
    };
  }
  // A page whose records have all been deleted lies beyond one end of the order, and leads back to that end.
  const beside = (values: Cells | undefined, backward: boolean): Promise<Cursor> =>
    keysetCursorOf(prepared, { values: values ?? [], backward });
  const fromRecord = Boolean(position?.values.length) || offset > 0;
  const [hasPrevious, hasNext] = position?.backward ? [more, fromRecord] : [fromRecord, more];
  return {
    next: write(hasNext && (await beside(sortValues.at(-1), false))),
    previous: write(hasPrevious && (await beside(sortValues[0], true))),
  };
}

function pagesByOffset({ view }: Search): boolean {
  return view.model.table.primaryKey.length === 0;
}

/**
 * The offset of the page that a keyset cursor stands for, for a cursor that was stored before its model's key was
 * hidden. Its key only ever finds the record that has exactly that key: a comparison would let anyone who writes
 * cursors narrow down other records' keys.
 */
async function offsetOf(prepared: PreparedSearch, cursor: KeysetCursor, limit: number): Promise<number> {
  const { session, lowered, planner } = prepared;
  const isAtEnd = cursor.values.length === 0;
  if (isAtEnd && !cursor.backward) return 0;
  const hasKey = lowered.order.keys.some((key) => key.identifies);
  const values = isAtEnd ? [] : hasKey && (await currentSortValues(prepared, cursor.values));
  if (!values) throw searchError('invalid_value', ['cursor'], t('cursor.changed'));

  const { conditions } = wholeSegment(lowered.compiler.dialect, lowered.order.keys, { values, backward: true });
  const [counted] = await session.rows(
    selectRecords(lowered, planner.forAll().plan, [sql`count(*)`], { conditions, orderBy: [] }),
  );
  const before = Number(counted?.[0]);
  return cursor.backward ? Math.max(0, before - limit) : before + 1;
}
