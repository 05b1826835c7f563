import type { ValueTest } from '../query/search.js';

export type TextTest = Omit<Extract<ValueTest, { kind: 'text' }>, 'kind'>;

/** The LIKE pattern of a text test, with a backslash as its escape character. */
export function likePattern({ place, text }: TextTest): string {
  return `${place === 'start' ? '' : '%'}${text.replaceAll(/[\\%_]/g, '\\$&')}${place === 'end' ? '' : '%'}`;
}

/** Stored text may spell an accent as one character or as two, so a term looks for both. */
export function spellingsOf(text: string): string[] {
  return [...new Set(sigmaSpellings(text).flatMap((each) => [each.normalize('NFC'), each.normalize('NFD')]))];
}

/**
 * In lower case a Greek sigma is ς at the end of a word and σ elsewhere. Not every collation knows that,
 * and the end of a term need not be the end of a word.
 */
function sigmaSpellings(text: string): string[] {
  const medial = text.replaceAll(/[Σς]/g, 'σ');
  const final = medial.replaceAll(/σ(?!\p{L})/gu, 'ς');
  return [text, medial, final, final.replace(/ς$/, 'σ')];
}
