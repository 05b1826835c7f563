import type { ValueTest } from '../query/search.js';

/** The LIKE pattern of a text test, with a backslash as its escape character. */
export function likePattern({ place, text }: Omit<Extract<ValueTest, { kind: 'text' }>, 'kind'>): string {
  return `${place === 'start' ? '' : '%'}${text.replaceAll(/[\\%_]/g, '\\$&')}${place === 'end' ? '' : '%'}`;
}

/** Stored text may spell an accent as one character or as two, so a term looks for both. */
export function spellingsOf(text: string): string[] {
  return [...new Set([text.normalize('NFC'), text.normalize('NFD')])];
}
