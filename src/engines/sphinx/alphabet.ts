// Left to itself, Sphinx takes every letter outside English and Russian for a space.

/** The alphabets that have two cases: Latin, Greek, Cyrillic and Armenian. */
const cased = [
  [0xc0, 0x587],
  [0x1e00, 0x1fff],
] as const;
/** Hebrew, Arabic, the scripts of India, Georgian and Korean, without their punctuation. */
const uncased = 'U+5D0..U+5F2, U+620..U+669, U+66E..U+6D3, U+900..U+963, U+966..U+DFF, U+10D0..U+10FA, U+AC00..U+D7A3';

/** Thai, Japanese and Chinese put no spaces between words, so each character counts as one. */
export const unspaced = 'U+E01..U+E5B, U+3041..U+30FF, U+3400..U+9FFF, U+20000..U+2FA1F';

/** The lines of a `charset_table`, which maps every letter to the one that it is indexed as. */
export function alphabet(ignoreAccents: boolean): string[] {
  const code = (letter: string): string => `U+${letter.codePointAt(0)?.toString(16).toUpperCase()}`;
  const entries = cased
    .flatMap(([first, last]) =>
      Array.from({ length: last - first + 1 }, (_, step) => String.fromCodePoint(first + step)),
    )
    .filter((letter) => /\p{L}/u.test(letter))
    .map((letter) => {
      const lower = letter.toLowerCase().replace('ς', 'σ');
      const [from, to] = [code(letter), code(ignoreAccents ? lower.normalize('NFD') : lower)];
      return from === to ? from : `${from}->${to}`;
    });
  const lines = ['0..9, A..Z->a..z, a..z', uncased];
  for (let start = 0; start < entries.length; start += 8) lines.push(entries.slice(start, start + 8).join(', '));
  return lines;
}
