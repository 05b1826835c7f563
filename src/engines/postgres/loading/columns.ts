import type { Catalog, Column } from '../../../schema/table.js';
import { verbatim } from '../../../sql/fragment.js';
import { type WritableColumn, writableColumns } from '../../loading.js';
import type { Cells, Session } from '../../session.js';

// A scratch column has the type under any domains, since a domain may forbid the NULL that marks a missing value.
const query = `
  WITH RECURSIVE bases (domain, base, modifier) AS (
    SELECT oid, typbasetype, typtypmod FROM pg_type WHERE typtype = 'd'
    UNION ALL
    SELECT b.domain, t.typbasetype, t.typtypmod FROM bases b JOIN pg_type t ON t.oid = b.base AND t.typtype = 'd')
  SELECT n.nspname, c.relname, a.attname, a.attidentity, t.typnotnull, format_type(a.atttypid, a.atttypmod),
    format_type(coalesce(b.base, a.atttypid), coalesce(b.modifier, a.atttypmod)),
    CASE WHEN a.attidentity = '' THEN coalesce(pg_get_expr(d.adbin, d.adrelid), pg_get_expr(t.typdefaultbin, 0))
      ELSE format('nextval(%L::regclass)', pg_get_serial_sequence(c.oid::regclass::text, a.attname)) END,
    a.attndims
  FROM pg_attribute a
  JOIN pg_class c ON c.oid = a.attrelid
  JOIN pg_namespace n ON n.oid = c.relnamespace
  JOIN pg_type t ON t.oid = a.atttypid
  LEFT JOIN pg_attrdef d ON d.adrelid = a.attrelid AND d.adnum = a.attnum
  LEFT JOIN (bases b JOIN pg_type u ON u.oid = b.base AND u.typtype <> 'd') ON b.domain = a.atttypid
  WHERE c.relkind IN ('r', 'p', 'v', 'm', 'f') AND NOT c.relispartition AND a.attnum > 0 AND NOT a.attisdropped
    AND a.attgenerated = '' AND n.nspname !~ '^pg_' AND n.nspname <> 'information_schema'
    AND has_schema_privilege(n.oid, 'USAGE')`;

export async function readWritableColumns(session: Session, catalog: Catalog): Promise<Map<string, WritableColumn[]>> {
  return writableColumns(catalog, await session.rows(verbatim(query)), writable);
}

function writable(column: Column, [identity, notNull, declared, base, fallback, dimensions]: Cells): WritableColumn {
  // Money is read by the server's locale, in which a point may separate thousands.
  const scratchType = base === 'money' ? 'numeric' : (base ?? 'text');
  const scale = /^numeric\(\d+,(\d+)\)$/.exec(scratchType)?.[1];
  return {
    ...column,
    nullable: column.nullable && notNull !== 't',
    default: fallback ?? undefined,
    serial: column.type.kind === 'integer' && sequenceOf(fallback ?? '') !== undefined,
    fixed: identity === 'a',
    scale: scale === undefined ? undefined : Number(scale),
    dimensions: Number(dimensions) || undefined,
    scratchType,
    declaredType: declared && declared !== scratchType ? declared : undefined,
  };
}

/** The sequence that a default draws on, as an SQL constant. */
export function sequenceOf(expression: string): string | undefined {
  return /^nextval\((E?'.*'::regclass)\)$/s.exec(expression)?.[1];
}
