import { pluralize, singularize } from 'inflection';

/** `first_name` and `firstName` become "first name". Acronyms keep their capitals. */
export function wordsOf(name: string): string {
  const words = name
    .replaceAll(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .split(/[\s_.]+/)
    .filter(Boolean);
  const spelt = words.map((word) => {
    if (/^(id|url|uuid|ip|sku)$/i.test(word)) return word.toUpperCase();
    return /^\p{Lu}{2,}$/u.test(word) && /\p{Ll}/u.test(name) ? word : word.toLowerCase();
  });
  return spelt.join(' ') || name;
}

export function capitalized(text: string): string {
  return text.replace(/^\p{Ll}/u, (letter) => letter.toUpperCase());
}

/** A label as it reads inside a sentence. */
export function uncapitalized(text: string): string {
  return text.replace(/^\p{Lu}(?!\p{Lu})/u, (letter) => letter.toLowerCase());
}

export const singular: (words: string) => string = inflecting(singularize);
export const plural: (words: string) => string = inflecting((word) => pluralize(singularize(word)));

/** Inflects the noun: the last word, or the one before "by" or "via". */
function inflecting(inflect: (word: string) => string): (words: string) => string {
  // Inflecting tries dozens of patterns, and every search asks again for the same few names of the catalog.
  const known = new Map<string, string>();
  return (words) => {
    const inflected = known.get(words) ?? words.replace(/\b[a-z]{3,}(?= (?:by|via) |$)/, (noun) => inflect(noun));
    known.set(words, inflected);
    return inflected;
  };
}

/** A name in lower case with a space between its words, for matching: `APIKey` and `api_key` both give "api key". */
export function spacedName(name: string): string {
  return name
    .replaceAll(/(?<=[\p{Ll}\d])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll}{2})/gu, ' ')
    .replaceAll(/[^\p{L}\p{M}\p{N}]+/gu, ' ')
    .trim()
    .toLowerCase();
}
