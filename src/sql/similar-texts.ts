import type { Source } from '../registry/model.js';
import { join, nothing, type Sql, sql, verbatim } from './fragment.js';
import { hopsAlong } from './lower.js';
import { joinsOf, linkOf, operandOf, tableOf } from './rows.js';
import type { Lowered } from './statements.js';

const textsPerWord = verbatim(100);
/** Without an index the test costs tens of microseconds a row, so only the start of a large table is read. */
const unindexedRows = verbatim(5000);

/** Some values of the source that are similar to one of the words. */
export function selectSimilar(
  { compiler, root }: Lowered,
  { path, attribute }: Source,
  words: readonly string[],
  indexed: boolean,
): Sql {
  const { dialect, restrictions } = compiler;
  const hops = hopsAlong(root, path, compiler.newRow);
  const last = hops.at(-1);
  const row = last?.row ?? root;
  // A related row that only hidden records lead to is hidden too.
  const reached =
    last && restrictions.size > 0
      ? sql` WHERE EXISTS (SELECT 1 FROM ${tableOf(compiler, root)}${joinsOf(compiler, hops.slice(0, -1), 'JOIN')} WHERE ${linkOf(compiler, last)})`
      : nothing;
  const { value, type } = operandOf(compiler, row, attribute);
  const values = sql`SELECT ${value} AS v FROM ${tableOf(compiler, row)}${reached}${indexed ? nothing : sql` LIMIT ${unindexedRows}`}`;
  const selects = words.map((text) => {
    const similar = dialect.test({ value: sql`s.v`, type }, { kind: 'similar', text }, compiler);
    return sql`(SELECT s.v FROM (${values}) AS s WHERE ${similar} LIMIT ${textsPerWord})`;
  });
  return join(selects, ' UNION ');
}
