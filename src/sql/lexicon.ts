import type { Document } from '../registry/model.js';
import type { Sql } from './fragment.js';

export const matchStart = '\u0001';
export const matchEnd = '\u0002';

/** What an engine can say about words, beyond the tests of a search. */
export interface Lexicon {
  /** A JSON array with the list of stems of each word. A stop word has none. */
  stems(words: readonly string[], language: string): Sql;
  /** A JSON array of the texts, with `matchStart` and `matchEnd` around each match of their pattern. */
  marked(pairs: readonly (readonly [text: string, pattern: string])[]): Sql;
  /** A full-text query in the engine's own syntax, which only code may write. */
  rawQuery?(row: Sql, document: Document, query: string): { matches: Sql; rank: Sql };
  /** A statement that sets how alike, from 0 to 1, a `similar` test wants its texts, until the transaction ends. */
  similarFrom?(likeness: number): Sql;
}
