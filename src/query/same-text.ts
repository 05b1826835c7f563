// The one definition of "the same text": two texts are the same if `foldText` gives the same for both.
// Engines repeat its steps in SQL from the tables here, for conditions, groups and distinct counts alike.

/** A text and what stands for it once folded. */
export type Replacement = readonly [from: string, to: string];

/** The steps of folding, in their order. Between the two lists the text is composed (NFC) and put in lower case. */
export interface Replacements {
  /** Each replaces one character by one, or by none. */
  readonly characters: readonly Replacement[];
  /** Lower-case letters and ligatures that stand for other letters. */
  readonly letters: readonly Replacement[];
}

function span(first: number, last: number): string[] {
  return Array.from({ length: last - first + 1 }, (_, index) => String.fromCharCode(first + index));
}

/** Soft hyphens, zero-width spaces and joiners, marks of direction, variation selectors and the byte order mark. */
const invisibles = [
  ...['\u00ad', '\u061c', '\ufe0e', '\ufe0f', '\ufeff'],
  ...span(0x200b, 0x200f),
  ...span(0x202a, 0x202e),
  ...span(0x2060, 0x2064),
  ...span(0x2066, 0x2069),
];

/** What keyboards, phones and word processors write for each plain character, the commonest first. */
export const lookalikes: ReadonlyMap<string, readonly string[]> = new Map([
  [' ', ['\u00a0', '\u3000', '\u202f', ...span(0x2000, 0x200a), '\u205f']],
  ["'", [...'’‘´ʼʻ′']],
  ['"', [...'”“„″']],
  ['-', ['\u2013', '\u2011', '\u2010', '\u2212', '\u2012']],
]);

/** Full-width ASCII and currency signs, and half-width katakana. */
const otherWidths = [...span(0xff01, 0xff5e), ...span(0xff61, 0xff9f), ...'￠￡￥￦'];

const punctuation = new Map([...lookalikes].flatMap(([plain, forms]) => forms.map((form) => [form, plain] as const)));
const characters = new Map<string, string>([
  ...invisibles.map((character) => [character, ''] as const),
  ...punctuation,
  ...otherWidths.map((character) => {
    const usual = character.normalize('NFKC');
    return [character, punctuation.get(usual) ?? usual] as const;
  }),
  ['ẞ', 'ß'],
]);

const letters = new Map([
  ['ß', 'ss'],
  ['ı', 'i'],
  // The lower case of İ.
  ['i\u0307', 'i'],
  ['ς', 'σ'],
  ...[...'ﬀﬁﬂﬃﬄ'].map((ligature) => [ligature, ligature.normalize('NFKC')] as const),
]);

const all: Replacements = { characters: [...characters], letters: [...letters] };
const anyCharacter = new RegExp([...characters.keys()].join('|'), 'g');
const anyLetter = new RegExp([...letters.keys()].join('|'), 'g');
const anyInvisible = new RegExp(invisibles.join('|'), 'g');

/** The form in which texts are compared: `Weiß’ ＡＢＣ` and `WEISS' abc` both give `weiss' abc`. */
export function foldText(text: string): string {
  return plainText(text)
    .toLowerCase()
    .replace(anyLetter, (letter) => letters.get(letter) ?? letter);
}

/** The text with plain punctuation, usual widths and composed letters. Its case stays. */
export function plainText(text: string): string {
  return text.replace(anyCharacter, (character) => characters.get(character) ?? character).normalize('NFC');
}

export function withoutInvisibles(text: string): string {
  return text.replace(anyInvisible, '');
}

/**
 * The replacements that can decide whether a text holds one of the terms. For `Oak` those are the wide forms of its
 * three letters, and the invisible characters. Without terms, all of them.
 */
export function replacementsFor(terms?: readonly string[]): Replacements {
  if (!terms) return all;
  const wanted = new Set(foldText(terms.join('\n')).normalize('NFD'));
  const matters = ([, to]: Replacement): boolean => to === '' || partsOf(to).some((part) => wanted.has(part));
  return { characters: all.characters.filter(matters), letters: all.letters.filter(matters) };
}

const knownParts = new Map<string, string[]>();

/** What a replacement leaves in a folded and decomposed text. */
function partsOf(replacement: string): string[] {
  const parts = knownParts.get(replacement) ?? [...foldText(replacement).normalize('NFD')];
  knownParts.set(replacement, parts);
  return parts;
}
