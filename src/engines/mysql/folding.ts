// `foldText` in SQL. Folding is slow, so it is done only for the few values that hold something to fold.

import { foldText, type Replacement, replacementsFor } from '../../query/same-text.js';
import type { Folding } from '../../sql/dialect.js';
import { type Sql, sql } from '../../sql/fragment.js';
import { literal } from './quoting.js';

/** A text in utf8mb4, folded as far as a comparison with certain terms needs it. */
export interface Folded {
  /** Whether folding does more to the text than LOWER does. */
  readonly isUnusual: Sql;
  /** Equal to a folded term, and LIKE one, exactly if it should be. */
  readonly text: Sql;
  /** For a regular expression that ignores case. Its accents stay. */
  readonly inAnyCase: Sql;
}

/** Under `ignoreAccents` the collation ignores accents, but LIKE goes letter by letter. */
const ligatures: readonly Replacement[] = [
  ['æ', 'ae'],
  ['œ', 'oe'],
];

/** Left out, `terms` may be anything, as where two columns are compared. */
export function fold(text: Sql, { ignoreAccents }: Folding, terms?: readonly string[]): Folded {
  const { characters, letters } = replacementsFor(terms);
  const replacements = [...characters, ...letters, ...(terms || ignoreAccents ? [] : compositions())];
  const sought = classOf(replacements.map(([from]) => from.at(-1) ?? ''));
  const isUnusual = sql`(LENGTH(${text}) > CHAR_LENGTH(${text}) AND ${text} COLLATE utf8mb4_bin REGEXP ${sought})`;
  const replaced = replacedIn(lowered(text), replacements);
  const folded = sql`IF(${isUnusual}, ${replaced}, ${lowered(text)})`;
  return {
    isUnusual,
    text: ignoreAccents ? withoutAccents(folded) : folded,
    inAnyCase: sql`IF(${isUnusual}, ${replaced}, ${text} COLLATE utf8mb4_bin)`,
  };
}

/** What `fold` may give for a text that is the same as the term. The server cannot compose letters, so there may be two. */
export function foldedTerms(term: string, { ignoreAccents }: Folding): string[] {
  const folded = ignoreAccents
    ? ligatures.reduce((text, pair) => text.replaceAll(...pair), foldText(term))
    : foldText(term);
  const spellings = [folded, folded.normalize('NFD')];
  if (!ignoreAccents) return [...new Set(spellings)];
  // To the collation `é` is `e`, so a second spelling is needed only where it is longer, as in Korean.
  const [composed = '', decomposed = ''] = spellings.map((text) => text.replaceAll(/[\u0300-\u036f]/g, ''));
  return decomposed.length > composed.length ? [composed, decomposed] : [composed];
}

/** The collation chooses the table of cases, and the default one lacks many letters. */
function lowered(text: Sql): Sql {
  return sql`LOWER(${text} COLLATE utf8mb4_unicode_520_ci) COLLATE utf8mb4_bin`;
}

function withoutAccents(text: Sql): Sql {
  const unmarked = sql`REGEXP_REPLACE(${text}, ${literal('[\u0300-\u036f]')}, ${literal('')})`;
  return sql`(${replacedIn(unmarked, ligatures)} COLLATE utf8mb4_unicode_520_ci)`;
}

/** Of a text in lower case. Several characters that become the same are replaced in one step. */
function replacedIn(text: Sql, replacements: readonly Replacement[]): Sql {
  const inLowerCase = new Map(replacements.map(([from, to]) => [from.toLowerCase(), to.toLowerCase()]));
  const pairs = [...inLowerCase].filter(([from, to]) => from !== to);
  const othersOf = (to: string): string[] =>
    pairs.flatMap((pair) => (pair[1] === to && pair[0].length === 1 ? pair[0] : []));
  return pairs.reduce((inner, [from, to]) => {
    const others = othersOf(to);
    if (others.length < 3 || !others.includes(from)) return sql`REPLACE(${inner}, ${literal(from)}, ${literal(to)})`;
    return from === others[0] ? sql`REGEXP_REPLACE(${inner}, ${classOf(others)}, ${literal(to)})` : inner;
  }, text);
}

/** A regular expression for any of some characters outside ASCII, with neighbours written as ranges. */
function classOf(characters: readonly string[]): Sql {
  const codes = new Set(characters.map((character) => character.charCodeAt(0)));
  const parts = [...codes]
    .toSorted((a, b) => a - b)
    .map((code) => (codes.has(code - 1) && codes.has(code + 1) ? '-' : String.fromCharCode(code)));
  return literal(`[${parts.join('').replaceAll(/-+/g, '-')}]`);
}

/** The accented letters of European languages and the voiced kana, each from its two parts. */
function compositions(): Replacement[] {
  const ranges = [
    [0xe0, 0x17f],
    [0x3ac, 0x3ce],
    [0x439, 0x457],
    [0x304c, 0x30fa],
  ] as const;
  return ranges
    .flatMap(([first, last]) =>
      Array.from({ length: last - first + 1 }, (_, index) => String.fromCharCode(first + index)),
    )
    .map((letter): Replacement => [letter.normalize('NFD'), letter])
    .filter(([parts, letter]) => parts.length === 2 && letter === letter.toLowerCase());
}
