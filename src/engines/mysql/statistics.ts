import { type Column, columnOf, type Table } from '../../schema/table.js';
import { join, type Sql, sql, verbatim } from '../../sql/fragment.js';
import { longestSampledText } from '../../sql/planning/sample.js';
import type { TableFacts } from '../../sql/planning/statistics.js';
import type { Cell, Session } from '../session.js';
import { readIndexes } from './index-list.js';
import { name, tableName } from './quoting.js';
import { asText } from './values.js';

/** A sample is read from so many places of the table. */
const stretches = 40;

export async function readFacts(rows: Session['rows'], table: Table): Promise<TableFacts> {
  const indexes = await readIndexes(rows, table.schema, table.name);
  const trees = indexes.filter(({ method }) => method === 'BTREE');
  // InnoDB ends every index with the primary key.
  const ordered = trees.map(({ columns, whole }) =>
    whole < columns.length ? columns.slice(0, whole) : [...new Set([...columns, ...table.primaryKey])],
  );
  const leading = new Set(trees.flatMap(({ columns }) => columns.slice(0, 1)));
  return {
    rows: await estimateRows(rows, table),
    ordered: ordered.filter(({ length }) => length > 0),
    folded: leading,
    prefixes: leading,
    substrings: new Set(),
    words: new Set(indexes.flatMap(({ method, columns }) => (method === 'FULLTEXT' ? columns : []))),
  };
}

/**
 * The optimizer's estimate of a table's rows, or 0 for a view. On MySQL, `information_schema.tables` gives the number as
 * it was up to a day ago (`information_schema_stats_expiry`).
 */
async function estimateRows(rows: Session['rows'], table: Table): Promise<number> {
  if (table.kind === 'view') return 0;
  const [step = []] = await rows(sql`EXPLAIN FORMAT=TRADITIONAL SELECT 1 FROM ${tableName(table)}`);
  // MySQL has the column `filtered` between `rows` and the last, and `partitions` before them.
  return Number((step.length > 10 ? step[9] : step[8]) ?? 0);
}

/** There is no TABLESAMPLE, and picking by RAND() reads the whole table. So it reads short stretches along the key. */
export async function readSample(rows: Session['rows'], table: Table, column: Column, size: number): Promise<Cell[]> {
  const from = tableName(table);
  const text = sql`LEFT(${asText({ value: name(column.name), type: column.type })}, ${verbatim(longestSampledText)})`;
  const [first = ''] = table.primaryKey;
  const key = name(first);
  const stretchesAlongKey = async (): Promise<Sql> => {
    const [[least, most] = []] = await rows(sql`SELECT MIN(${key}) + 0, MAX(${key}) + 0 FROM ${from}`);
    const [start, end] = [BigInt(least ?? 0), BigInt(most ?? 0)];
    const selects = Array.from({ length: stretches }, (_, index) => {
      const place = verbatim(String(start + ((end - start) * BigInt(index)) / BigInt(stretches)));
      return sql`(SELECT ${text} FROM ${from} WHERE ${key} >= ${place} ORDER BY ${key} LIMIT ${verbatim(Math.ceil(size / stretches))})`;
    });
    return join(selects, ' UNION ALL ');
  };
  const isCounted = columnOf(table, first)?.type.kind === 'integer';
  const found = await rows(
    isCounted
      ? await stretchesAlongKey()
      : sql`SELECT ${text} FROM ${from} ${first ? sql`ORDER BY ${key}` : sql``} LIMIT ${verbatim(size)}`,
  );
  return found.map(([value]) => value ?? null);
}
