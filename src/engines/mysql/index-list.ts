import { nothing, sql } from '../../sql/fragment.js';
import type { Session } from '../session.js';

export interface Index {
  readonly table: string;
  readonly name: string;
  /** `BTREE`, `FULLTEXT`, `HASH`, `SPATIAL`. */
  readonly method: string;
  /** An expression has an empty name. */
  readonly columns: string[];
  /** How many of its first columns it holds in full, and so in order. */
  whole: number;
}

/** The indexes of one table, or of every table of a database. */
export async function readIndexes(rows: Session['rows'], schema: string, only?: string): Promise<Index[]> {
  const parts = await rows(sql`
    SELECT table_name, index_name, index_type, column_name, sub_part FROM information_schema.statistics
    WHERE table_schema = ${schema}${only === undefined ? nothing : sql` AND table_name = ${only}`} ORDER BY seq_in_index`);
  const indexes = new Map<string, Index>();
  for (const [table, name, method, column, cut] of parts) {
    const key = JSON.stringify([table, name]);
    const index = indexes.get(key) ?? {
      table: table ?? '',
      name: name ?? '',
      method: method ?? '',
      columns: [],
      whole: 0,
    };
    indexes.set(key, index);
    if (column && !cut && index.whole === index.columns.length) index.whole++;
    index.columns.push(column ?? '');
  }
  return [...indexes.values()];
}
