import type { ValueTest } from '../query/search.js';

export type TextTest = Omit<Extract<ValueTest, { kind: 'text' }>, 'kind'>;

/** The LIKE pattern of a text test, with a backslash as its escape character. */
export function likePattern({ place, text }: TextTest): string {
  return `${place === 'start' ? '' : '%'}${text.replaceAll(/[\\%_]/g, '\\$&')}${place === 'end' ? '' : '%'}`;
}
