import type { Keyword } from './keywords.js';
import { plainText } from './same-text.js';

/** A local number has seven digits, and an international one at most fifteen. */
const length = { least: 7, most: 15 };
const piece = /^\+?[\d()./ -]+$/;
const dateOrAddress = /^(\d{4}([-./])\d\d?\2\d\d?|\d\d?([-./])\d\d?\3\d{4}|\d+\.\d+|\d{1,3}(\.\d{1,3}){3})$/;
/** A country's calling code, whose first digits settle its length, or the 0 that is dialled inside a country. */
const prefix = /^(?:(?:\+|00)(?:[17]|2[07]|3[0-469]|4[013-9]|5[1-8]|6[0-6]|8[1246]|9[0-58]|[2-9]\d\d)0?|0(?=[1-9]))/;
const punctuation = '[-\u2010-\u2013 \u00a0()./]{0,3}';

/**
 * For each keyword, a regular expression for the phone number that it is a part of, if it is one.
 * `(202) 555-0143` is two keywords, and both are found in `202.555.0143`.
 */
export function phonePatterns(keywords: readonly Keyword[]): (string | undefined)[] {
  const texts = keywords.map(({ text }) => plainText(text));
  const isJoinable = (index: number): boolean => {
    const keyword = keywords[index];
    return keyword !== undefined && !keyword.excluded && !keyword.phrase && piece.test(texts[index] ?? '');
  };
  return texts.map((text, index) => {
    if (!isJoinable(index)) return piece.test(text) ? patternOf(text) : undefined;
    let [first, last] = [index, index];
    while (isJoinable(first - 1)) first--;
    while (isJoinable(last + 1)) last++;
    return patternOf(texts.slice(first, last + 1).join(' ')) ?? patternOf(text);
  });
}

function patternOf(text: string): string | undefined {
  const dialled = text.replaceAll(/[^\d+]/g, '');
  const digits = dialled.replace('+', '');
  if (digits.length < length.least || digits.length > length.most || dateOrAddress.test(text)) return undefined;
  const national = dialled.replace(prefix, '');
  return [...(national.length >= length.least ? national.replace('+', '') : digits)].join(punctuation);
}
