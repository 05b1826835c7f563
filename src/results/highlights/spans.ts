import { foldText, plainText } from '../../query/same-text.js';

/** `text.slice(start, end)`. */
export type Span = readonly [start: number, end: number];

export interface Comparing {
  readonly ignoreCase: boolean;
  readonly ignoreAccents: boolean;
}

/** A text to look for, and where it must stand. */
export interface Needle {
  readonly text: string;
  readonly place: 'anywhere' | 'word' | 'start' | 'end' | 'whole';
}

export const word = /[\p{L}\p{N}][\p{L}\p{N}\p{M}]*/gu;

const letterWithAccents = /\P{M}\p{M}*|\p{M}+/gu;
const endsInWord = /[\p{L}\p{N}\p{M}]$/u;
const startsWithWord = /^[\p{L}\p{N}]/u;

// Unicode does not split these into a letter and an accent, but people and databases read them so.
const plainLetters: Readonly<Record<string, string>> = Object.fromEntries(
  'ø:o Ø:O ł:l Ł:L đ:d Đ:D ð:d Ð:D ħ:h Ħ:H ı:i æ:ae Æ:AE œ:oe Œ:OE þ:th Þ:TH ß:ss'
    .split(' ')
    .map((pair) => pair.split(':')),
);

/** The form in which two spellings of one text are equal. It is decomposed, so that each letter can be folded alone. */
export function fold(text: string, { ignoreCase, ignoreAccents }: Comparing): string {
  const cased = (ignoreCase ? foldText(text) : plainText(text)).normalize('NFD');
  if (!ignoreAccents) return cased;
  return cased.replaceAll(/[\u0300-\u036f]/g, '').replaceAll(/\P{ASCII}/gu, (letter) => plainLetters[letter] ?? letter);
}

/** Every place where a needle stands. No span parts a letter from its accents. */
export function spansOf(text: string, needles: readonly Needle[], comparing: Comparing): Span[] {
  if (needles.length === 0) return [];
  const { folded, origin } = foldedWithOrigins(text, comparing);
  const spans: Span[] = [];
  for (const { text: needle, place } of needles) {
    const wanted = fold(needle, comparing);
    for (let at = wanted ? folded.indexOf(wanted) : -1; at >= 0; at = folded.indexOf(wanted, at + 1)) {
      const [start, end] = [origin(at), origin(at + wanted.length)];
      if (start !== undefined && end !== undefined && standsAt(text, [start, end], place)) spans.push([start, end]);
    }
  }
  return spans;
}

/** The words of the text that pass. */
export function wordSpans(text: string, passes: (word: string) => boolean): Span[] {
  return [...text.matchAll(word)].flatMap(({ 0: found, index }): Span[] =>
    passes(found) ? [[index, index + found.length]] : [],
  );
}

/** In order, with those that overlap made one. */
export function merged(spans: readonly Span[]): Span[] {
  const result: [number, number][] = [];
  for (const [start, end] of spans.toSorted((a, b) => a[0] - b[0])) {
    const last = result.at(-1);
    if (last && start < last[1]) last[1] = Math.max(last[1], end);
    else if (end > start) result.push([start, end]);
  }
  return result;
}

/** Folding changes lengths. `origin` leads back from an index of the folded text, unless that lies inside a letter. */
function foldedWithOrigins(
  text: string,
  comparing: Comparing,
): { folded: string; origin(index: number): number | undefined } {
  if (!/\P{ASCII}/u.test(text)) return { folded: fold(text, comparing), origin: (index) => index };
  const known = new Map<string, string>();
  const origins: number[] = [];
  let folded = '';
  for (const { 0: letter, index } of text.matchAll(letterWithAccents)) {
    if (!known.has(letter)) known.set(letter, fold(letter, comparing));
    origins[folded.length] = index;
    folded += known.get(letter);
  }
  origins[folded.length] = text.length;
  return { folded, origin: (index) => origins[index] };
}

function standsAt(text: string, [start, end]: Span, place: Needle['place']): boolean {
  if (place === 'anywhere') return true;
  if (place !== 'word') return (place === 'end' || start === 0) && (place === 'start' || end === text.length);
  return !endsInWord.test(text.slice(Math.max(0, start - 2), start)) && !startsWithWord.test(text.slice(end, end + 2));
}
