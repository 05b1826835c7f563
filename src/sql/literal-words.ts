// Full-text search finds only the words that it has cut a text into. It cannot cut Chinese, Japanese or Thai, and it
// keeps an address or a code in one piece. So a term is also looked for as it is written.

import { foldText } from '../query/same-text.js';
import type { ValueTest } from '../query/search.js';
import type { Table } from '../schema/table.js';
import { smallTable, type TableFacts } from './planning/statistics.js';
import { spellingPattern } from './spellings.js';

/** Scripts without spaces between words, and Korean, which joins its particles to them. */
const unspaced =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}\p{sc=Tibetan}]/u;
/** Such as `desk@har`, `.pdf`, `kv4410` or `-18`. */
const codeLike = /[.@/\\_:#+-][\p{L}\p{N}]|[\p{L}\p{N}][@/\\_]|\p{L}\d|\d\p{L}/u;
/** Every ASCII character but the letters, a no-break space, and curly quotes. */
const betweenWords = '[\t-@\\[-`{-~\u00a0‘’“”]';

/** The text column that a term is looked for in. */
export interface SearchedColumn {
  readonly table: Table;
  readonly name: string;
  /** The column that a full-text index would be on, if it is another. */
  readonly vector?: string;
  readonly facts: TableFacts | undefined;
}

/** Whether only a substring can find the term, as full text would not. */
export function isUnspaced(term: string): boolean {
  return unspaced.test(term);
}

/** Whether the term may be a part of a longer word of the text, and so is looked for as a substring too. */
export function isFragment(term: string): boolean {
  return isUnspaced(term) || codeLike.test(foldText(term));
}

/**
 * The tests that together find the term as it is written. There are none where they would keep a full-text index from
 * being used, and so have a large table read whole.
 */
export function literalTests(term: string, column: SearchedColumn): ValueTest[] {
  const substring: ValueTest = { kind: 'text', place: 'anywhere', text: term };
  if (isUnspaced(term)) return [substring];
  const { table, name, vector = name, facts } = column;
  if (!facts || table.kind === 'foreign') return [];
  const isIndexed = table.kind === 'view' || (facts.rows > smallTable && facts.words.has(vector));
  if (isFragment(term)) return !isIndexed || table.kind === 'view' || facts.substrings.has(name) ? [substring] : [];
  if (isIndexed) return [];
  const edge = /^\d+$/.test(foldText(term)) ? '[^0-9]' : betweenWords;
  return [substring, { kind: 'pattern', pattern: `(^|${edge})${spellingPattern(term)}($|${edge})` }];
}
