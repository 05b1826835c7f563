import { splitKeywords } from '../../../query/keywords.js';
import { foldText } from '../../../query/same-text.js';
import type { Folding } from '../../../sql/dialect.js';
import { foldedTerms } from '../folding.js';
import { formsOf, stem, stopWords } from './english.js';

/** Words that follow each other. Each is a list of its folded forms, and an empty list stands for any word. */
export type Phrase = readonly (readonly string[])[];

/** A text has the words if it passes every demand of some alternative. */
export type Alternative = readonly { readonly phrase: Phrase; readonly excluded: boolean }[];

// The server's index also counts an underscore as part of a word.
const letters = '\\p{L}\\p{N}\\p{M}_';

/** Other languages have neither stems nor stop words here. */
function isEnglish(language: string): boolean {
  return language === 'english';
}

/** Of a word in lower case. A stop word has none. */
export function stemsOf(word: string, language: string): string[] {
  if (!isEnglish(language)) return [word];
  return stopWords.has(word) ? [] : [stem(word)];
}

/** Empty where the text holds no word to look for. */
export function phraseOf(text: string, language: string): Phrase {
  const words = (foldText(text).match(new RegExp(`[${letters}]+`, 'gu')) ?? []).map((word) => {
    if (!isEnglish(language)) return [word];
    return stopWords.has(word) ? [] : formsOf(word);
  });
  const counts = ({ length }: readonly string[]): boolean => length > 0;
  return words.slice(Math.max(0, words.findIndex(counts)), words.findLastIndex(counts) + 1);
}

/** Reads "phrases", `or` and `-word`. Empty where the text holds no word to look for. */
export function alternativesIn(query: string, language: string): Alternative[] {
  const alternatives: Alternative[number][][] = [[]];
  for (const { text, excluded } of splitKeywords(query)) {
    const phrase = phraseOf(text, language);
    if (/^or$/i.test(text) && !excluded && !/^"or"$/i.test(query)) alternatives.push([]);
    else if (phrase.length > 0) alternatives.at(-1)?.push({ phrase, excluded });
  }
  return alternatives.filter(({ length }) => length > 0);
}

/** A regular expression for the phrase in folded text. Its words hold nothing that would need escaping. */
export function patternOf(phrase: Phrase, folding: Folding): string {
  const { ignoreAccents } = folding;
  const words = phrase.map((forms) => {
    const spellings = ignoreAccents ? forms.map(withAnyAccents) : forms.flatMap((form) => foldedTerms(form, folding));
    return forms.length > 0 ? sharingStart(spellings, ignoreAccents) : `[${letters}]+`;
  });
  return `(?<![${letters}])${words.join(`[^${letters}]+`)}(?![${letters}])`;
}

/** `danc(?:e|ing)`: the server skips quickly to a plain start, and not to one of several. */
function sharingStart(spellings: readonly string[], haveClasses: boolean): string {
  const split = spellings.map((spelling) => spelling.match(haveClasses ? /\[.*?\]\\p\{M\}\*|./gu : /./gu) ?? []);
  const [first = []] = split;
  const differing = first.findIndex((piece, index) => split.some((other) => other[index] !== piece));
  const shared = differing < 0 ? first.length : differing;
  return `${first.slice(0, shared).join('')}(?:${split.map((pieces) => pieces.slice(shared).join('')).join('|')})`;
}

export function withoutAccents(word: string): string {
  const stroked: Readonly<Record<string, string>> = { ø: 'o', ł: 'l', đ: 'd', ħ: 'h' };
  return word
    .normalize('NFD')
    .replaceAll(/[\u0300-\u036f]/g, '')
    .replaceAll(/[øłđħ]/g, (letter) => stroked[letter] ?? letter)
    .normalize('NFC');
}

/** By plain letter, its accented forms in the Latin, Greek and Cyrillic alphabets. */
const accented = new Map<string, string>();
for (const [first, last] of [
  [0xe0, 0x45f],
  [0x1e00, 0x1eff],
] as const) {
  for (let code = first; code <= last; code++) {
    const letter = String.fromCodePoint(code);
    const plain = withoutAccents(letter);
    if (plain !== letter && /\p{Ll}/u.test(letter)) accented.set(plain, (accented.get(plain) ?? '') + letter);
  }
}

function withAnyAccents(word: string): string {
  return [...withoutAccents(word)].map((letter) => `[${letter}${accented.get(letter) ?? ''}]\\p{M}*`).join('');
}
