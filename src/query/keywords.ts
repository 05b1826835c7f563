import { withoutInvisibles } from './same-text.js';

export interface Keyword {
  text: string;
  /** It was written `-word`: records that have it are left out. */
  excluded: boolean;
  /** It was written in quotes. */
  phrase: boolean;
}

// A quote opens only at the start of a term. A single quote closes only at the end of a word, as it is an apostrophe
// anywhere else. Either kind runs to the end if it is never closed.
const doubleQuoted = '["“”„«»]([^"“”«»]*)["“”«»]?';
const singleQuoted = String.raw`['‘’‚](.*?)(?:['‘’](?![\p{L}\p{N}])|$)`;
// The minus of `-18` or `-2.5°C` is the number's sign, and excludes nothing.
const minus = String.raw`-(?=[^\s-])(?![.,]?\d[\d.,]*(?:%|°\p{L}?)?(?!\S))`;
const invisibleAtEdge = /(?<!\S)\p{Cf}+|(?<!\p{Cf})\p{Cf}+(?!\S)/gu;
const term = new RegExp(String.raw`(${minus})?(?:${doubleQuoted}|${singleQuoted}|(\S+))`, 'gsu');

/** Splits what was typed into a keyword box. Any text can be split: there are no syntax errors. */
export function splitKeywords(q: string): Keyword[] {
  return [
    ...q
      .replace(/\p{Cc}/gu, ' ')
      .replace(invisibleAtEdge, '')
      .matchAll(term),
  ]
    .map(([, sign, double, single, word]) => ({
      // The comma of "Smith, John" is no part of the name.
      text: (double ?? single ?? word?.replace(/(?<=\p{L}|\p{N})[,;]$/u, '') ?? '').trim(),
      excluded: sign !== undefined,
      phrase: word === undefined,
    }))
    .filter(({ text }) => withoutInvisibles(text) !== '');
}
