import { type Reading, tidy, understood, unreadable } from './reading.js';

/** Reads bytes written in hexadecimal, after `\x` or `0x` or as a UUID, into the form that they are shown in. */
export function readBinary(term: string): Reading<string> {
  const digits = tidy(term).replaceAll(/^(\\x|0x)|[- ]/g, '');
  const isEmpty = digits === '' && !term.includes('x');
  return /^([\da-f]{2})*$/.test(digits) && !isEmpty ? understood(`\\x${digits}`) : unreadable(term, 'value.notBinary');
}
