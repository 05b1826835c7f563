import { type Column, isOnSearchPath, type Table } from '../../schema/table.js';
import { type Sql, sql, verbatim } from '../../sql/fragment.js';
import { longestSampledText } from '../../sql/planning/sample.js';
import type { TableFacts } from '../../sql/planning/statistics.js';
import type { Cell, Session } from '../session.js';
import { name, tableName } from './quoting.js';

/** One key of an index: its plain column or else the columns in its expression, its text, and its operator class. */
type IndexKey = [column: string | null, definition: string, operatorClass: string];

export async function readFacts(rows: Session['rows'], table: Table): Promise<TableFacts> {
  const id = sql`${qualifiedName(table)}::regclass`;
  // reltuples is stale between two runs of ANALYZE, so it is scaled to the present size, as PostgreSQL itself does.
  const [[count, indexesJson, keysHold, hidesRows] = []] = await rows(sql`
    SELECT
      (SELECT sum(CASE WHEN c.relpages > 0 AND c.reltuples > 0 THEN c.reltuples / c.relpages ELSE 80 END
                  * pg_relation_size(c.oid) / current_setting('block_size')::int)
         FROM pg_class c WHERE c.oid = ${id} OR c.oid IN (SELECT relid FROM pg_partition_tree(${id}))),
      (SELECT json_agg(json_build_array(m.amname, (
                SELECT json_agg(json_build_array(a.attname, pg_get_indexdef(i.indexrelid, k + 1, true), o.opcname) ORDER BY k)
                  FROM generate_series(0, i.indnkeyatts - 1) k
                  JOIN pg_opclass o ON o.oid = i.indclass[k]
                  LEFT JOIN pg_attribute a ON a.attrelid = i.indrelid AND a.attnum = i.indkey[k])))
         FROM pg_index i JOIN pg_class c ON c.oid = i.indexrelid JOIN pg_am m ON m.oid = c.relam
        WHERE i.indrelid = ${id} AND i.indisvalid AND i.indpred IS NULL),
      (own.relkind = 'p' OR NOT own.relhassubclass)
        AND NOT EXISTS (SELECT FROM pg_constraint WHERE conrelid = own.oid AND contype = 'f' AND NOT convalidated),
      own.relrowsecurity
    FROM pg_class own WHERE own.oid = ${id}`);
  const indexes: [method: string, keys: IndexKey[]][] = JSON.parse(indexesJson ?? '[]');

  const columnsIn = (keys: readonly IndexKey[]): Set<string> =>
    new Set(keys.flatMap(([column, definition]) => (column === null ? mentioned(table, definition) : [column])));
  const trees = indexes.filter(([method]) => method === 'btree').map(([, keys]) => keys);
  const allKeys = indexes.flatMap(([, keys]) => keys);
  return {
    rows: Number(count ?? 0),
    ordered: trees.map(leadingColumns).filter((columns) => columns.length > 0),
    folded: columnsIn(trees.flatMap((keys) => keys.slice(0, 1)).filter(([, text]) => text.startsWith('lower('))),
    substrings: columnsIn(allKeys.filter(([, , operators]) => operators.endsWith('trgm_ops'))),
    words: columnsIn(allKeys.filter(([, , operators]) => operators === 'tsvector_ops')),
    keysHold: keysHold === 't',
    hidesRows: hidesRows !== 'f',
  };
}

export async function readSample(
  rows: Session['rows'],
  table: Table,
  column: Column,
  size: number,
  total: number,
): Promise<Cell[]> {
  // Whole pages are sampled, and the rows of a page are alike, so it takes some of the rows from more pages.
  const wanted = Math.min(1, size / Math.max(total, 1));
  const pages = Math.min(1, 4 * wanted);
  const [percent, kept] = [100 * pages, wanted / pages].map((share) => verbatim(share.toFixed(8))) as [Sql, Sql];
  const found = await rows(sql`
    SELECT left(${name(column.name)}::text, ${verbatim(longestSampledText)})
    FROM ${tableName(table)} TABLESAMPLE SYSTEM (${percent}) WHERE random() < ${kept} LIMIT ${verbatim(2 * size)}`);
  return found.map(([value]) => value ?? null);
}

/** Like the search itself it follows the search path, since a tenant's role may have no right to any other schema. */
function qualifiedName(table: Table): Sql {
  const { schema, name: own } = table;
  return isOnSearchPath(table) ? sql`quote_ident(${own})` : sql`format('%I.%I', ${schema}::text, ${own}::text)`;
}

function leadingColumns(keys: readonly IndexKey[]): string[] {
  const end = keys.findIndex(([column]) => column === null);
  return keys.slice(0, end < 0 ? undefined : end).map(([column]) => column ?? '');
}

function mentioned(table: Table, expression: string): string[] {
  const words = expression.replaceAll(/'[^']*'|::[\w ]+/g, '').match(/"(?:[^"]|"")+"|[\p{L}\p{N}_$]+(?![\w(])/gu) ?? [];
  const unquoted = new Set(words.map((word) => word.replace(/^"(.*)"$/, '$1').replaceAll('""', '"')));
  return table.columns.map((column) => column.name).filter((column) => unquoted.has(column));
}
