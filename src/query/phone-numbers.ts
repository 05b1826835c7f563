import { spacedName } from '../schema/labels.js';
import type { Keyword } from './keywords.js';
import { plainText } from './same-text.js';
import type { ValueTest } from './search.js';

/** A local number has seven digits, and an international one at most fifteen. */
const length = { least: 7, most: 15 };
const piece = /^\+?[\d()./ -]+$/;
const dateOrAddress = /^(\d{4}([-./])\d\d?\2\d\d?|\d\d?([-./])\d\d?\3\d{4}|\d+\.\d+|\d{1,3}(\.\d{1,3}){3})$/;
/** A country's calling code, whose first digits settle its length, or the 0 that is dialled inside a country. */
const prefix = /^(?:(?:\+|00)(?:[17]|2[07]|3[0-469]|4[013-9]|5[1-8]|6[0-6]|8[1246]|9[0-58]|[2-9]\d\d)0?|0(?=[1-9]))/;
/** With a character beyond U+07FF, such as an en dash, PostgreSQL could use no trigram index for the pattern. */
const punctuation = '[- \u00a0()./]*';

/** Up to so many bare digits are more likely an id, which should not cost a search of every text for a pattern. */
const likelyId = /^\d{1,8}$/;
const phoneColumn = /phone|\b(tel|mobile?|cell|fax|handy|tel[eé]f\w+|whatsapp|msisdn)\b/;

/**
 * For each keyword, the phone number that it is a part of, if it is one. `(202) 555-0143` is two keywords, and both
 * are found in `202.555.0143`.
 */
export function phoneNumbersIn(keywords: readonly Keyword[]): (string | undefined)[] {
  const texts = keywords.map(({ text }) => plainText(text));
  const isJoinable = (index: number): boolean => {
    const keyword = keywords[index];
    return keyword !== undefined && !keyword.excluded && !keyword.phrase && piece.test(texts[index] ?? '');
  };
  return texts.map((text, index) => {
    if (!isJoinable(index)) return piece.test(text) && isPhoneNumber(text) ? text : undefined;
    let [first, last] = [index, index];
    while (isJoinable(first - 1)) first--;
    while (isJoinable(last + 1)) last++;
    return [texts.slice(first, last + 1).join(' '), text].find(isPhoneNumber);
  });
}

/** The test that finds the number in a text column, with any punctuation, and with or without its country's code. */
export function phoneTests(number: string | undefined, column: string): ValueTest[] {
  if (number === undefined || (likelyId.test(number) && !phoneColumn.test(spacedName(column)))) return [];
  const dialled = number.replaceAll(/[^\d+]/g, '');
  const national = dialled.replace(prefix, '');
  const digits = (national.length >= length.least ? national : dialled).replace('+', '');
  return [{ kind: 'pattern', pattern: [...digits].join(punctuation) }];
}

function isPhoneNumber(text: string): boolean {
  const digits = text.replaceAll(/\D/g, '').length;
  return digits >= length.least && digits <= length.most && !dateOrAddress.test(text);
}
