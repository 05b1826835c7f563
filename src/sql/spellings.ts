// An index holds texts as they are stored, not folded. So that it can still serve a search, these list the ways in which
// a term is likely to be stored. They leave out only odd mixtures, such as a word with some wide and some narrow letters.

import { escapeRegExp } from '../query/regexp.js';
import { foldText, lookalikes, plainText } from '../query/same-text.js';
import { likePattern, type TextTest } from './like.js';

/** The spellings of a whole text that are listed at most, for one term and for a list of them. */
const mostWhole = { each: 100, all: 5000 };
/** Each pattern costs a scan of the index, and the planner a pass over its statistics. */
const mostLetterPatterns = 8;
/** The planner prices an index scan by its trigrams, and would rather read a table than scan for many long patterns. */
const longestWide = 12;
const commonLookalikes = 2;

const letterForms: Readonly<Record<string, readonly string[]>> = { i: ['ı', 'İ'], ss: ['ß'], σ: ['ς'] };
const variableLetter = /(i|ss|σ(?!\p{L}))/u;
const separator = new RegExp(`[${[...lookalikes.keys()].join('')}]`, 'g');
const variablePart = new RegExp(`${variableLetter.source.slice(0, -1)}|${separator.source})`, 'u');

const narrowKana = new Map(
  Array.from({ length: 0xff9f - 0xff61 + 1 }, (_, index) => String.fromCharCode(0xff61 + index)).map((narrow) => [
    narrow.normalize('NFKC'),
    narrow,
  ]),
);

/** Texts that are the same as one of the terms, apart from case. Those nearest to the folded term come first. */
export function wholeSpellings(terms: readonly string[]): string[] {
  const most = Math.min(mostWhole.each, Math.floor(mostWhole.all / terms.length));
  const spellings = terms.flatMap((term) => {
    const folded = foldText(term);
    // The database's lower case of I or of a letter outside ASCII may not be ours, so such a term is also given as typed.
    const usual = /\P{ASCII}|I/u.test(term) ? [folded, term, term.normalize('NFD'), plainText(term)] : [folded];
    const rare = most > 1 ? [term.toLocaleLowerCase('tr'), ...writtenThroughout(term), ...withLookalikes(folded)] : [];
    return [...usual, ...rare, ...variationsOf(folded, most)];
  });
  return [...new Set(spellings)];
}

/**
 * LIKE patterns, to be matched without case, that find the other spellings of a term. They may find more than that.
 * `%kirsch%` itself is not among them, but `%kırsch%`, `%kİrsch%` and `%ｋｉｒｓｃｈ%` are.
 */
export function likeSpellings(test: TextTest): string[] {
  const folded = foldText(test.text);
  // A wildcard takes a separator in any spelling, but would cost a short word, as in "Model 3", its trigrams.
  const hasWildcards = hasTrigram(folded) && !/\b\d\d?\b/.test(folded);
  const patternOf = (text: string, isCut = false): string => {
    const place = isCut && test.place === 'end' ? 'anywhere' : test.place;
    const pattern = likePattern({ place, text });
    return hasWildcards ? pattern.replace(separator, '%') : pattern;
  };
  const whole = [test.text, test.text.normalize('NFD'), ...writtenThroughout(test.text)];
  const patterns = [
    ...[...whole, ...(hasWildcards ? [] : withLookalikes(folded))].map((text) => patternOf(text)),
    ...startsOfSpellings(folded).map((start) => patternOf(start.text, start.isCut)),
  ];
  const plain = likePattern({ place: test.place, text: folded });
  return [...new Set(patterns)].filter((pattern) => pattern.replaceAll(/[A-Z]/g, (a) => a.toLowerCase()) !== plain);
}

/**
 * For a short term that can differ only in width, LIKE patterns that find its wide forms and nothing else. They mind case,
 * which makes them many times quicker to test. Undefined for any other term.
 */
export function wideSpellings({ place, text }: TextTest): string[] | undefined {
  const folded = foldText(text);
  if (folded.length > longestWide || /\P{ASCII}/u.test(folded) || variablePart.test(folded)) return undefined;
  const cases = [plainText(text), folded, folded.toUpperCase(), folded.replace(/^./, (first) => first.toUpperCase())];
  const spellings = [text, ...cases.flatMap(writtenThroughout)].filter((spelling) => /\P{ASCII}/u.test(spelling));
  return [...new Set(spellings)].map((spelling) => likePattern({ place, text: spelling }));
}

/** The ways in which the words of a full-text query may have been stored. With a `-word` each would undo the others. */
export function wordSpellings(query: string): string[] {
  const text = plainText(query);
  if (/(^|\s)-/.test(text)) return [text];
  const folded = foldText(query);
  const others = [query, text.normalize('NFD'), folded, folded.replaceAll('ss', 'ß')];
  return [...new Set([text, ...others.filter((other) => other !== text.toLowerCase())])];
}

/** A regular expression for the term in its likely spellings, to be matched without case. */
export function spellingPattern(term: string): string {
  const parts = foldText(term)
    .split(variablePart)
    .map((part, index) => (index % 2 === 0 ? escapeRegExp(part) : `(?:${[part, ...otherForms(part)].join('|')})`));
  const whole = [term, term.normalize('NFD'), ...writtenThroughout(term)].map(escapeRegExp);
  return `(?:${[...new Set([parts.join(''), ...whole])].join('|')})`;
}

/** Whether it has three letters or digits in a row, without which an index of substrings is of no use. */
export function hasTrigram(text: string): boolean {
  return /[\p{L}\p{N}]{3}/u.test(text);
}

/** The term as a keyboard or program writes all of its text: decomposed, wide, or in narrow katakana. */
function writtenThroughout(term: string): string[] {
  const text = plainText(term);
  const widened = (characters: RegExp): string =>
    text.replace(characters, (ascii) => (ascii === ' ' ? '\u3000' : String.fromCharCode(ascii.charCodeAt(0) + 0xfee0)));
  const kana = [...text.normalize('NFD')].map((character) => narrowKana.get(character) ?? character).join('');
  return [
    foldText(term).normalize('NFD'),
    widened(/[ -~]/g),
    widened(/[a-z\d]/gi),
    widened(/\d/g),
    widened(/[!-/:-@[-`{-~]/g),
    kana.normalize('NFC'),
  ];
}

/** The text with all of its apostrophes curly, with all of its spaces no-break, and so on. */
function withLookalikes(folded: string): string[] {
  return [...lookalikes].flatMap(([plain, forms]) =>
    forms.slice(0, commonLookalikes).map((form) => folded.replaceAll(plain, form)),
  );
}

function otherForms(part: string): readonly string[] {
  return letterForms[part] ?? lookalikes.get(part)?.slice(0, 4) ?? [];
}

/** The text with one of its parts spelt otherwise, then with two, and so on. */
function variationsOf(folded: string, most: number): string[] {
  const parts = folded.split(variablePart);
  const found = [{ parts, from: 1 }];
  for (const { parts: spelt, from } of found) {
    for (let index = from; index < parts.length && found.length < most; index += 2) {
      for (const form of otherForms(parts[index] ?? '')) {
        found.push({ parts: spelt.with(index, form), from: index + 2 });
      }
    }
  }
  return found.map((variation) => variation.parts.join(''));
}

/**
 * Starts that between them cover every spelling of the text's letters. Each is cut soon after its first unusual letter,
 * which is rare enough to find few rows, so that their number grows with the letters and not with their combinations.
 */
function startsOfSpellings(folded: string): { text: string; isCut: boolean }[] {
  const [head = '', ...parts] = folded.split(variableLetter);
  const cut: string[] = [];
  let open = [head];
  for (let index = 0; index < parts.length; index += 2) {
    const [letter = '', following = ''] = parts.slice(index);
    const [plain = '', ...unusual] = open;
    if (cut.length + open.length > mostLetterPatterns && hasTrigram(plain)) {
      return [...cut, ...open].map((text) => ({ text, isCut: true }));
    }
    const isRare = (text: string): boolean => hasTrigram(text) || cut.length + open.length > mostLetterPatterns;
    cut.push(...unusual.filter(isRare));
    open = [plain, ...unusual.filter((text) => !cut.includes(text))].flatMap((start) =>
      [letter, ...(letterForms[letter] ?? [])].map((form) => start + form + following),
    );
  }
  return [...cut.map((text) => ({ text, isCut: true })), ...open.map((text) => ({ text, isCut: false }))];
}
