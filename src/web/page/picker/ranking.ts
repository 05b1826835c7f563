import { nearest } from '../../../schema/nearest.js';
import { singular } from '../../../schema/nouns.js';

/** Something that can be found by typing. Its words have been through `wordsIn`. */
export interface Findable {
  /** What it is called. A foreign key has several names: its own, its relation's and its table's. */
  readonly names: readonly Words[];
  /** The names of the relations that lead to it. */
  readonly context: Words;
  /** Further words that may be typed with it, such as "total" and "sum" for an aggregate. */
  readonly furtherWords?: Words;
  /** What it costs before any word is compared: its distance, and how seldom it is meant. */
  readonly cost: number;
  /** What it costs where none of its own words was typed. By default `costs.unnamed`. */
  readonly costUnnamed?: number;
}

export type Words = readonly string[];

/** In the unit of `distanceOf`: one to-one relation. */
const costs = {
  startOfWord: 0.3,
  insideWord: 2.5,
  inContext: 0.2,
  /** For each word of its name that was not typed, up to two: "country" means Country before Billing country. */
  untyped: 0.7,
  /** Only its path was typed: "employee" seldom means the employee's city. */
  unnamed: 4,
  furtherName: 0.2,
};
const shortestInside = 3;

/** A label's or a typed text's words, without case and accents. */
export function wordsIn(text: string): string[] {
  const parted = text.replaceAll(/(\p{Ll})(\p{Lu})/gu, '$1 $2');
  return (
    parted
      .normalize('NFD')
      .replaceAll(/\p{M}/gu, '')
      .toLowerCase()
      .match(/[\p{L}\p{N}]+/gu) ?? []
  );
}

/** Those that have every typed word, the likeliest first. Where none has, misspelt words are corrected. */
export function ranked<T extends Findable>(items: readonly T[], typed: Words): T[] {
  const found = matching(items, typed);
  if (found.length > 0) return found;
  const known = new Set(items.flatMap(({ names, context }) => [...names.flat(), ...context]));
  const corrected = typed.map((word) => (/^\p{L}{4,}$/u.test(word) && nearest(word, known, mostEdits(word))) || word);
  return corrected.join() === typed.join() ? [] : matching(items, corrected);
}

function mostEdits(word: string): number {
  return word.length < 6 ? 1 : 2;
}

function matching<T extends Findable>(items: readonly T[], typed: Words): T[] {
  // "orders" finds "order", and "countries" finds "country".
  const forms = typed.map((word) => [...new Set([word, singular(word)])]);
  return items
    .map((item) => ({
      item,
      cost: item.cost + Math.min(...item.names.map((name, n) => costOf(item, name, forms) + n * costs.furtherName)),
    }))
    .filter(({ cost }) => cost < Number.POSITIVE_INFINITY)
    .sort((a, b) => a.cost - b.cost)
    .map(({ item }) => item);
}

function costOf({ context, furtherWords = [], costUnnamed }: Findable, name: Words, typed: readonly Words[]): number {
  const named = new Set<number>();
  let sum = 0;
  for (const forms of typed) {
    const starts = (word: string): boolean => forms.some((form) => word.startsWith(form));
    const holds = (word: string): boolean => forms.some((form) => form.length >= shortestInside && word.includes(form));
    const whole = name.findIndex((word) => forms.includes(word));
    const place = whole >= 0 ? whole : name.findIndex(starts);
    if (place >= 0) {
      named.add(place);
      sum += whole >= 0 ? 0 : costs.startOfWord;
    } else if (context.some(starts) || furtherWords.some(starts)) sum += costs.inContext;
    else if (name.some(holds)) {
      named.add(name.findIndex(holds));
      sum += costs.insideWord;
    } else return Number.POSITIVE_INFINITY;
  }
  if (named.size === 0) return sum + (costUnnamed ?? costs.unnamed);
  return sum + costs.untyped * Math.min(2, name.length - named.size);
}
