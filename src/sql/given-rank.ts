import type { Ranks } from '../query/search.js';
import type { Operand } from './dialect.js';
import { join, sql, verbatim } from './fragment.js';
import type { RowVariable } from './predicate.js';
import { type Compiler, operandOf } from './rows.js';

/** A rank that was found outside the database, as an expression. Many records share one, which keeps it short. */
export function givenRank(compiler: Compiler, root: RowVariable, { key: field, byKey }: Ranks): Operand {
  const key = operandOf(compiler, root, field.sources[0].attribute);
  const keysByRank = new Map<number, string[]>([[0, []]]);
  for (const [value, rank] of byKey) {
    if (!keysByRank.get(rank)?.push(value)) keysByRank.set(rank, [value]);
  }
  const cases = [...keysByRank].map(
    ([rank, values]) =>
      sql`WHEN ${compiler.dialect.test(key, { kind: 'oneOf', values }, compiler)} THEN ${verbatim(rank)}`,
  );
  return { value: sql`(CASE ${join(cases, ' ')} ELSE 0 END)`, type: { kind: 'integer', native: '' } };
}
