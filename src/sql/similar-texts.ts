import type { ValueTest } from '../query/search.js';
import type { Source } from '../registry/field.js';
import { anyOf, join, nothing, type Sql, sql, verbatim } from './fragment.js';
import { hopsAlong } from './predicate.js';
import { joinsOf, linkOf, operandOf, tableOf } from './rows.js';
import type { LoweredSearch } from './statements.js';

const textsPerWord = verbatim(100);

/** One pass over a column. */
export interface Look {
  /** From 0 to 1. */
  readonly likeness: number;
  /** How many rows to read. By default all. */
  readonly rows?: number;
  /** Tests only the texts that hold a half of the word, which is much cheaper. One slip leaves a half as it was. */
  readonly byHalves?: boolean;
}

/** Some values of the source that are similar to one of the words. */
export function selectSimilar(
  { compiler, root }: LoweredSearch,
  { path, attribute }: Source,
  words: readonly string[],
  { rows, byHalves }: Look,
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
  const values = sql`SELECT ${value} AS v FROM ${tableOf(compiler, row)}${reached}${rows ? sql` LIMIT ${verbatim(rows)}` : nothing}`;
  const selects = words.map((text) => {
    const passing = (test: ValueTest): Sql => dialect.test({ value: sql`s.v`, type }, test, compiler);
    const letters = [...text];
    const halves = [letters.splice(0, letters.length / 2), letters].map((half) =>
      passing({ kind: 'text', place: 'anywhere', text: half.join('') }),
    );
    const similar = passing({ kind: 'similar', text });
    const wanted = byHalves ? sql`CASE WHEN ${anyOf(halves)} THEN ${similar} END` : similar;
    return sql`(SELECT s.v FROM (${values}) AS s WHERE ${wanted} LIMIT ${textsPerWord})`;
  });
  return join(selects, ' UNION ');
}
