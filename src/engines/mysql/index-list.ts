import { nothing, sql } from '../../sql/fragment.js';
import { failureKindOf } from '../failures.js';
import type { Session } from '../session.js';
import { name } from './quoting.js';

export interface Index {
  readonly table: string;
  readonly name: string;
  /** `BTREE`, `FULLTEXT`, `HASH`, `SPATIAL`. `PARSED` is a FULLTEXT index that may not hold whole words. */
  method: string;
  /** An expression has an empty name. */
  readonly columns: string[];
  /** How many of its first columns it holds in full, and so in order. */
  whole: number;
}

// Each product skips the other's comment.
const isUsable = sql`/*!80000 AND is_visible = 'YES' */ /*M!100600 AND ignored = 'NO' */`;

/** The indexes that the optimizer may use, of one table or of every table of a database. */
export async function readIndexes(rows: Session['rows'], schema: string, only?: string): Promise<Index[]> {
  const parts = await rows(sql`
    SELECT table_name, index_name, index_type, column_name, sub_part FROM information_schema.statistics
    WHERE table_schema = ${schema}${only === undefined ? nothing : sql` AND table_name = ${only}`} ${isUsable}
    ORDER BY seq_in_index`);
  const byKey = new Map<string, Index>();
  for (const [table, name, method, column, cut] of parts) {
    const key = JSON.stringify([table, name]);
    const index = byKey.get(key) ?? {
      table: table ?? '',
      name: name ?? '',
      method: method ?? '',
      columns: [],
      whole: 0,
    };
    byKey.set(key, index);
    if (column && !cut && index.whole === index.columns.length) index.whole++;
    index.columns.push(column ?? '');
  }
  const indexes = [...byKey.values()];
  const fullText = indexes.filter(({ method }) => method === 'FULLTEXT');
  for (const table of new Set(fullText.map((index) => index.table))) {
    const own = fullText.filter((index) => index.table === table);
    for (const index of await withParsers(rows, schema, table, own)) index.method = 'PARSED';
  }
  return indexes;
}

/**
 * Those of a table's FULLTEXT indexes that cut text with a parser such as `ngram`, which only the table's definition
 * shows. MATCH chooses an index by its columns, so another on the same columns cannot be relied on either.
 */
async function withParsers(
  rows: Session['rows'],
  schema: string,
  table: string,
  indexes: readonly Index[],
): Promise<readonly Index[]> {
  const [[, definition] = []] = await rows(sql`SHOW CREATE TABLE ${name(schema)}.${name(table)}`).catch((error) => {
    // An account that is granted only some columns may not see it.
    if (failureKindOf(error) !== 'denied') throw error;
    return [];
  });
  if (!definition) return indexes;
  const lines = definition.split('\n').filter((line) => /^\s*FULLTEXT .*WITH PARSER/.test(line));
  // The session's mode decides how names are quoted.
  const names = lines.map((line) => /KEY (.*?) \(/.exec(line.replaceAll(/[`"]/g, ''))?.[1]);
  const columnsOf = ({ columns }: Index): string => columns.toSorted().join('\0');
  const parsed = indexes.filter((index) => names.includes(index.name.replaceAll(/[`"]/g, ''))).map(columnsOf);
  return indexes.filter((index) => parsed.includes(columnsOf(index)));
}
