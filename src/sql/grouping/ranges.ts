import type { Operand } from '../dialect.js';
import { anyOf, type Sql, sql, verbatim } from '../fragment.js';
import type { Compiler } from '../rows.js';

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
