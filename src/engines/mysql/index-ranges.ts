// An index holds texts as they are stored, under the column's collation. These are tests on the bare column that it can
// serve, and that pass every likely spelling of a term. They pass other texts too, so an exact test must follow.

import { foldText } from '../../query/same-text.js';
import type { Folding, Operand } from '../../sql/dialect.js';
import { anyOf, join, type Sql, sql } from '../../sql/fragment.js';
import { wholeSpellings } from '../../sql/spellings.js';
import { canStore, dependableStart, ignoresAccents, ignoresCase, losesEmoji } from './collations.js';
import { like, literal } from './quoting.js';

/** Beyond this many ranges, reading the table is quicker than planning how not to. */
const mostRanges = 512;
const mostCases = 16;

/** For texts that equal one of the terms. Nothing where no index would be used. */
export function equalByIndex(operand: Operand, terms: readonly string[], folding: Folding): Sql[] {
  const { value, type } = operand;
  if (!mayHaveIndex(operand, folding)) return [];
  const isAmong = (texts: readonly string[]): Sql[] =>
    texts.length > 0 ? [sql`${value} IN (${join(texts.map(literal))})`] : [];
  // Under PAD_CHAR_TO_FULL_LENGTH, MySQL's newer collations count the spaces that fill a CHAR.
  const isPadded = type.native === 'char' && /_0900_/.test(type.ownCollation ?? '');
  if (folding.ignoreAccents) return ignoresAccents(type) && !isPadded ? isAmong(wholeSpellings(terms)) : [];

  const spellings = storedSpellings(operand, terms);
  const isWhole = (text: string): boolean => !isPadded && ignoresCase(type) && dependableStart(text, type) === text;
  const ranges =
    spellings &&
    rangesOf(
      operand,
      spellings.filter((text) => !isWhole(text)),
    );
  return ranges ? [anyOf([...isAmong(spellings.filter(isWhole)), ...ranges])] : [];
}

/** For texts that start with the term. Nothing where no index would be used. */
export function startByIndex(operand: Operand, term: string, folding: Folding): Sql[] {
  if (folding.ignoreAccents || !mayHaveIndex(operand, folding)) return [];
  const spellings = storedSpellings(operand, [term]);
  const ranges = spellings && rangesOf(operand, spellings);
  return ranges ? [anyOf(ranges)] : [];
}

/** The indexes behind a view are unknown. */
function mayHaveIndex({ home, type }: Operand, { factsOf }: Folding): boolean {
  if (!type.ownCollation) return false;
  const facts = home && home.table.kind !== 'view' ? factsOf?.(home.table) : undefined;
  return !home || (facts?.folded.has(home.column) ?? true);
}

/** Those that the index can be asked for, or `undefined` if it cannot be asked for a term as it is usually spelt. */
function storedSpellings({ type }: Operand, terms: readonly string[]): string[] | undefined {
  const hasStart = (text: string): boolean => text === '' || dependableStart(text, type) !== '';
  if (!terms.map(foldText).every(hasStart)) return undefined;
  return wholeSpellings(terms).filter((text) => hasStart(text) && canStore(text, type));
}

/** Ranges of the index that hold every text that starts with one of the spellings, if there are few enough. */
function rangesOf(operand: Operand, spellings: readonly string[]): Sql[] | undefined {
  const { value, type } = operand;
  const starts = spellings
    .map((text) => dependableStart(text, type).slice(0, losesEmoji(type) ? -1 : undefined))
    .flatMap((start) => (ignoresCase(type) ? start : casesOf(start)));
  const distinct: string[] = [];
  for (const start of starts.sort()) {
    // The range of `ab` has that of `abc`.
    if (distinct.length === 0 || !start.startsWith(distinct.at(-1) ?? '')) distinct.push(start);
  }
  if (distinct.includes('') || distinct.length > mostRanges) return undefined;
  return distinct.map((text) => like(value, { place: 'start', text }));
}

/** Every way to write the first few letters in upper and lower case. */
function casesOf(text: string): string[] {
  let cases = [''];
  for (const letter of text) {
    // The other case of ß or İ is no single letter, and the character set may lack that of ÿ.
    const forms = new Set([letter, letter.toLowerCase(), letter.toUpperCase()].filter(({ length }) => length === 1));
    if (/ÿ/iu.test(letter) || cases.length * forms.size > mostCases) break;
    cases = cases.flatMap((start) => [...forms].map((form) => start + form));
  }
  return cases;
}
