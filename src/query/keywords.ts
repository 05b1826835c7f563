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
const term = new RegExp(String.raw`(-(?=[^\s-]))?(?:${doubleQuoted}|${singleQuoted}|(\S+))`, 'gsu');

/** Splits what was typed into a keyword box. Any text can be split: there are no syntax errors. */
export function splitKeywords(q: string): Keyword[] {
  return [...q.replace(/\p{Cc}/gu, ' ').matchAll(term)]
    .map(([, minus, double, single, word]) => ({
      text: (double ?? single ?? word ?? '').trim(),
      excluded: minus !== undefined,
      phrase: word === undefined,
    }))
    .filter(({ text }) => text !== '');
}
