import type { Sql } from './fragment.js';

export const matchStart = '\u0001';
export const matchEnd = '\u0002';

/** What an engine can say about words, for highlights and spelling hints. */
export interface Lexicon {
  /** A JSON array with the list of stems of each word. A stop word has none. */
  stems(words: readonly string[], language: string): Sql;
  /** A JSON array of the texts, with `matchStart` and `matchEnd` around each match of their pattern. */
  marked(pairs: readonly (readonly [text: string, pattern: string])[]): Sql;
  /** A statement that sets how alike, from 0 to 1, a `similar` test wants its texts, until the transaction ends. */
  similarFrom?(likeness: number): Sql;
}
