// What a histogram asks of the database.

import type { Field } from '../../registry/field.js';
import type { Operand } from '../dialect.js';
import { anyOf, join, type Sql, sql, verbatim } from '../fragment.js';
import { type Compiler, whereClause } from '../rows.js';
import { keyedRecords } from './branches.js';
import type { Matches } from './matches.js';
import { readsAll } from './measures.js';

/** The least and the greatest of a key's values that lie within these bounds. */
export function selectExtremes(matches: Matches, field: Field, [least, greatest]: readonly [string, string]): Sql {
  const { compiler, newLowering } = matches.lowered;
  const { dialect } = compiler;
  const keys = [{ field, bucket: ({ value }: Operand) => value }];
  const query = {
    matches,
    keys,
    aggregates: [],
    lowering: newLowering(),
    only: 'filled',
    readsAll: readsAll(matches, keys, []),
  } as const;
  const { from, where, keys: values } = keyedRecords(query).rows();
  const range = {
    kind: 'range',
    from: { value: least, inclusive: true },
    to: { value: greatest, inclusive: false },
  } as const;
  const { type } = field;
  const extremes = [sql`min(v)`, sql`max(v)`].map((value) => dialect.output({ value, type }));
  const rows = sql`SELECT ${values[0] as Sql} AS v FROM ${from}${whereClause(where)}`;
  return sql`SELECT ${join(extremes)} FROM (${rows}) AS _rows WHERE ${dialect.test({ value: sql`v`, type }, range, compiler)}`;
}

/** The key of a histogram: how many of the edges are not above a value. NaN, which lies on neither side, gets -1. */
export function rangeNumber(compiler: Compiler, edges: readonly string[]): (value: Operand) => Sql {
  const { dialect } = compiler;
  return (value) => {
    const side = (end: 'from' | 'to', index: number): Sql =>
      dialect.test(value, { kind: 'range', [end]: { value: edges[index], inclusive: end === 'from' } }, compiler);
    const among = (low: number, high: number): Sql => {
      const middle = (low + high) >> 1;
      if (low === high) return verbatim(low);
      return sql`CASE WHEN ${side('to', middle)} THEN ${among(low, middle)} ELSE ${among(middle + 1, high)} END`;
    };
    const isOrdered = anyOf([side('from', 0), side('to', 0)]);
    const present = dialect.test(value, { kind: 'present' }, compiler);
    return sql`CASE WHEN ${isOrdered} THEN ${among(0, edges.length)} WHEN ${present} THEN -1 END`;
  };
}
