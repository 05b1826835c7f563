import { type Reading, tidy, understood, unreadable } from './reading.js';

const yes = new Set(['true', 't', 'yes', 'y', 'on', '1']);
const no = new Set(['false', 'f', 'no', 'n', 'off', '0']);

export function readBoolean(term: string | number | boolean): Reading<boolean> {
  const word = tidy(String(term));
  if (yes.has(word) || no.has(word)) return understood(yes.has(word));
  return unreadable(String(term), 'is neither yes nor no. Write yes, no, true or false.');
}
