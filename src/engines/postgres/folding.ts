// `foldText` in SQL. Folding is slow, so it is done only for the few values that hold something to fold.

import { foldText, type Replacement, type Replacements, replacementsFor } from '../../query/same-text.js';
import type { ColumnType } from '../../schema/column-type.js';
import type { Folding, Operand } from '../../sql/dialect.js';
import { type Sql, sql, verbatim } from '../../sql/fragment.js';
import { defaultCollation, type Installation } from './installation.js';
import { literal } from './quoting.js';
import { asText, type TextForms } from './text.js';

/** A value, folded as far as a comparison with certain terms needs it. */
export interface Folded {
  /** Whether folding may do more to the value than `lower` does. */
  readonly isUnusual: Sql;
  readonly text: Sql;
}

export interface Folder {
  /** Left out, `terms` may be anything. */
  fold(operand: Operand, folding: Folding, terms?: readonly string[]): Folded;
  /** The same for two values exactly if they are the same text. */
  keyOf(operand: Operand, folding: Folding, terms?: readonly string[]): Sql;
  /** What `fold` gives for a stored text that is the same as the term. */
  foldedTerms(term: string): string[];
  /** Whether the column's own collation, and so its indexes, know the case of ASCII letters only. */
  hasAsciiCase(type: ColumnType): boolean;
}

/** The capitals of Latin, Greek and Cyrillic, for a database that knows the case of none. */
const alphabets = Array.from({ length: 0x430 - 0xc0 }, (_, index) => String.fromCharCode(0xc0 + index))
  .filter((letter) => letter < '\u0180' || letter >= '\u0386')
  .join('');

export function folderFor(installation: Installation, forms: TextForms): Folder {
  const { encoding, asciiCollations, dotlessCollations } = installation;
  const isUnicode = encoding === 'UTF8';
  const collationOf = ({ ownCollation }: ColumnType): string => ownCollation ?? String(defaultCollation);
  const hasAsciiCase = (type: ColumnType): boolean => asciiCollations.has(collationOf(type));

  const replacementsOf = (type: ColumnType, terms?: readonly string[]): Replacements => {
    const { characters, letters } = replacementsFor(terms);
    if (!hasAsciiCase(type) || type.collation || installation.collation) return { characters, letters };
    return { characters, letters: [...lowerCases(terms ? `${foldText(terms.join(''))}iς` : alphabets), ...letters] };
  };
  const replaced = (text: Sql, [from, to]: Replacement): Sql => sql`replace(${text}, ${literal(from)}, ${literal(to)})`;
  const translated = (text: Sql, characters: readonly Replacement[]): Sql => {
    // Under SQL_ASCII every byte counts as a character.
    if (encoding === 'SQL_ASCII') return characters.reduce(replaced, text);
    const deletionsLast = characters.toSorted(([, a], [, b]) => b.length - a.length);
    const [from, to] = [0, 1].map((side) => legible(deletionsLast.map((pair) => pair[side]).join('')));
    return sql`translate(${text}, ${from as Sql}, ${to as Sql})`;
  };
  /** A constant in which invisible characters and odd spaces are escaped, where the encoding allows that. */
  const legible = (text: string): Sql => {
    if (!isUnicode) return literal(text);
    const escaped = text
      .replaceAll(/['\\]/g, '$&$&')
      .replaceAll(/(?! )[?\p{C}\p{M}\p{Z}]/gu, (odd) => `\\u${odd.charCodeAt(0).toString(16).padStart(4, '0')}`);
    return verbatim(`E'${escaped}'`);
  };

  const fold: Folder['fold'] = (operand, folding, terms) => {
    const { characters, letters } = replacementsOf(operand.type, terms);
    const foldedTerms = terms?.map(foldText);
    const stored = forms.collated(asText(operand), operand, []);
    const translation = translated(stored, characters);
    const composed = isUnicode ? sql`normalize(${translation})` : translation;
    const text = letters.reduce(replaced, sql`lower(${forms.termOf(composed, operand, folding)})`);

    const isDotless = dotlessCollations.has(collationOf(operand.type));
    const capitals = [...(letters.length > 0 ? 'İΣ' : ''), ...(isDotless ? 'I' : '')];
    const unusual = [...characters, ...letters].map(([from]) => from.at(-1) ?? '');
    const members = [...new Set([...unusual, ...capitals])].sort();
    const pattern = legible(`[${isUnicode ? asRanges(members) : members.join('')}]`);
    // As a function, since the planner would try an index for `~`, and spend time on estimating it.
    const holdsAny = sql`substring(${stored} FROM ${pattern}) IS NOT NULL`;
    if (!isUnicode) return { isUnusual: holdsAny, text };
    const needsComposing = foldedTerms?.some((term) => /\P{ASCII}/u.test(term)) ?? true;
    const isUnusual = needsComposing ? sql`(${holdsAny} OR ${stored} IS NOT NORMALIZED)` : holdsAny;
    // Comparing lengths is the quickest way to pass over ASCII, unless it means writing a value as text twice more.
    const isComputed = operand.type.kind !== 'text' || operand.type.holder !== undefined;
    return {
      isUnusual:
        isDotless || isComputed ? isUnusual : sql`octet_length(${stored}) > length(${stored}) AND ${isUnusual}`,
      text,
    };
  };

  return {
    fold,
    hasAsciiCase,
    keyOf(operand, folding, terms) {
      const { isUnusual, text } = fold(operand, folding, terms);
      return sql`(CASE WHEN ${isUnusual} THEN ${text} ELSE lower(${forms.textOf(operand, folding)}) END)`;
    },
    foldedTerms(term) {
      const folded = foldText(term);
      // Such a database cannot compose letters.
      return encoding === 'SQL_ASCII' ? [...new Set([folded, folded.normalize('NFD')])] : [folded];
    },
  };
}

/** Sorted characters as the inside of a bracket expression, in which `abcd` is `a-d`. */
function asRanges(characters: readonly string[]): string {
  const follows = (index: number): boolean =>
    characters[index]?.charCodeAt(0) === (characters[index - 1]?.charCodeAt(0) ?? Number.NaN) + 1;
  const ends = characters.map((character, index) => (follows(index) && follows(index + 1) ? '-' : character));
  return ends.join('').replaceAll(/-+/g, '-');
}

function lowerCases(letters: string): Replacement[] {
  const capitals = [...new Set(`${letters.toUpperCase()}İ`)].filter((letter) => letter > '\x7f');
  return capitals.flatMap((capital): Replacement[] =>
    capital.toLowerCase() === capital ? [] : [[capital, capital.toLowerCase()]],
  );
}
