import { type Reading, tidy, understood, unreadable } from './reading.js';

// With the words of each language that the page is shown in.
const yes = new Set(['true', 't', 'yes', 'y', 'on', '1', 'ja', 'oui', 'sí', 'si']);
const no = new Set(['false', 'f', 'no', 'n', 'off', '0', 'nein', 'non']);

export function readBoolean(term: string | number | boolean): Reading<boolean> {
  const word = tidy(String(term));
  if (yes.has(word) || no.has(word)) return understood(yes.has(word));
  return unreadable(String(term), 'value.notABoolean');
}
