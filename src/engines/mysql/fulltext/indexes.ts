import { type Column, columnOf, type Table } from '../../../schema/table.js';
import type { Folding } from '../../../sql/dialect.js';
import { wholeSpellings } from '../../../sql/spellings.js';
import { canStore, dependableStart, ignoresAccents, ignoresCase } from '../collations.js';
import { type Phrase, withoutAccents } from './phrases.js';

/** Which words InnoDB puts into a FULLTEXT index. */
export interface Vocabulary {
  readonly shortest: number;
  readonly longest: number;
  /** `undefined` where the server has a list of its own that cannot be read. */
  readonly stopWords?: ReadonlySet<string>;
}

/** InnoDB's own. MySQL shows them only to accounts with the PROCESS privilege. */
export const builtInStopWords: readonly string[] =
  'a about an are as at be by com de en for from how i in is it la of on or that the this to und was what when where who will with www'.split(
    ' ',
  );

/** The narrowest index that has the column. */
export function indexOn(table: Table, column: string): readonly string[] | undefined {
  const holding = (table.wordIndexes ?? []).filter((columns) => columns.includes(column));
  return table.primaryKey.length > 0 ? holding.toSorted((a, b) => a.length - b.length)[0] : undefined;
}

/** The words of a phrase that the index is sure to hold in all their forms, each as a list of those. */
export function indexedWords(
  { shortest, longest, stopWords }: Vocabulary,
  table: Table,
  index: readonly string[],
  phrase: Phrase,
  { ignoreAccents }: Folding,
): Phrase {
  // All columns of one index have the same collation.
  const { type } = columnOf(table, index[0] ?? '') as Column;
  if (!stopWords || !(ignoreAccents ? ignoresAccents(type) : ignoresCase(type))) return [];
  const isHeld = (word: string): boolean =>
    word.length >= shortest &&
    word.normalize('NFD').length <= longest &&
    dependableStart(word, type) === word &&
    !stopWords.has(withoutAccents(word));
  return phrase.filter((forms) => forms.length > 0 && forms.every(isHeld));
}

/** The forms of a word, and the other ways in which they may be stored: `straße` for `strasse`. */
export function storedForms(table: Table, index: readonly string[], forms: readonly string[]): string[] {
  const { type } = columnOf(table, index[0] ?? '') as Column;
  const others = [...forms.map((form) => form.normalize('NFD')), ...wholeSpellings(forms.slice(0, 1))];
  const isUnicode = type.ownCollation?.startsWith('utf8');
  const storable = others.filter((text) => isUnicode || (canStore(text, type) && dependableStart(text, type) === text));
  return [...new Set([...forms, ...storable])];
}
