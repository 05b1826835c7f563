import { join, type Sql, sql, verbatim } from '../fragment.js';
import { type OrderKey, type Position, type Segment, splitSegments, wholeSegment } from '../order.js';
import type { Hop } from '../predicate.js';
import { type Compiler, tableOf, whereClause } from '../rows.js';

const groupsReadApart = 2;

/**
 * The order of a sort by a small related table, such as cars by their make's name, with its next values read one by one.
 * No index holds that order, so a database would sort every record. Within one value the remaining keys decide,
 * and an index does hold those.
 */
export function groupSegments(compiler: Compiler, keys: readonly OrderKey[], hop: Hop, position?: Position): Segment[] {
  const { dialect } = compiler;
  const [first, ...rest] = keys as [OrderKey, ...OrderKey[]];
  const [value, ...values] = position?.values ?? [];
  if (rest.length === 0 || (position && typeof value !== 'string')) return splitSegments(dialect, keys, position);

  const backward = position?.backward ?? false;
  const sign = first.descending === backward ? '>' : '<';
  const within = (test: Sql, from: Position['values'] = []): Segment => {
    const { conditions, orderBy } = wholeSegment(dialect, rest, { values: from, backward });
    return { conditions: [test, ...conditions], orderBy };
  };
  const ahead = [
    sql`${first.value} IS NOT NULL`,
    ...(typeof value === 'string' ? [dialect.compareCursorValue(first, sign, value)] : []),
  ];
  const filled = (order: readonly OrderKey[]): Segment =>
    wholeSegment(dialect, [{ ...first, nullable: false }, ...order], { values: [], backward });
  // The alias is used again, and hides the joined row inside this subquery.
  const next = (skipped: number): Sql =>
    sql`(SELECT DISTINCT ${first.value} FROM ${tableOf(compiler, hop.row)}${whereClause(ahead)} ORDER BY ${join(filled([]).orderBy)} LIMIT 1 OFFSET ${verbatim(skipped)})`;

  return [
    ...(typeof value === 'string' ? [within(dialect.compareCursorValue(first, '=', value), values)] : []),
    ...Array.from({ length: groupsReadApart }, (_, index) => within(sql`${first.value} = ${next(index)}`)),
    { ...filled(rest), conditions: [sql`${first.value} ${verbatim(sign)} ${next(groupsReadApart - 1)}`] },
    ...(backward ? [] : [within(dialect.compareCursorValue(first, '=', null))]),
  ];
}
