import { type Reading, tidy, understood, unreadable } from './reading.js';

const shape = /^([\da-f]{8})-?([\da-f]{4})-?([\da-f]{4})-?([\da-f]{4})-?([\da-f]{12})$/;

/** Reads a UUID in any case, with or without its dashes, braces or `urn:uuid:`, into the usual form. */
export function readUuid(term: string): Reading<string> {
  const groups = shape.exec(tidy(term).replace(/^urn:uuid:|^\{(.*)\}$/, '$1'));
  if (!groups) return unreadable(term, 'value.notAUuid');
  return understood(groups.slice(1).join('-'));
}
