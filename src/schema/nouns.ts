import { pluralize, singularize } from 'inflection';
import { wholly } from './patterns.js';

/** What one of a thing and several of it are called, as inside a sentence: "owner", "owners". */
export interface Noun {
  readonly singular: string;
  readonly plural: string;
}

/** Words that have one form only, or are no English nouns: adjectives, participles, abbreviations, other languages. */
const invariant = wholly(
  '.*(meta|data|media|info|ware)|staff|personnel|crew|stock|usage|content|feedback|progress|attendance|news|series|species',
  'analytics|statistics|metrics|logistics|physics|economics|goods|sms|cms|gps|dns|kudos',
  'criteria|config|auth|misc|temp|tmp|old|new|raw|all|current|latest|recent|active|pending|daily|weekly|monthly|yearly',
  'billing|pricing|shipping|tracking|staging|logging|marketing|accounting|reporting',
  '.{2,}[^e]ed|[^aeiouy]+|.+(ung|ungen|[hk]eit|[hk]eiten|(nd|ss|ng|ll|nt|rt)en)',
);
/** They end in "s" and are singular. */
const singularInS = wholly('.*(ss|sis|xis|[^aen]us)|bonus|alias|atlas|bias|canvas|gas|lens');
/** Plurals that the library's rules, made for Latin and for "wives" and "stories", would cut wrongly. */
const plainPlural = wholly(
  '(cook|mov|calor|zomb|rook|self|hood|t|p|l)ies|.*bases|.*caches|niches|axes',
  '.*(dri|archi|ti|si|wa|sa|mo|ser|cur|lea|val)ves',
  'skus|menus|cpus|gpus|apis|kpis|uris|wikis|emojis|taxis|shoes|toes',
);
const irregularPlural = wholly('.*people|.*children|(wo)?men|feet|teeth|mice|geese');
const preposition = wholly('by|via|to|of|for|per|in|on|at|from|with|without|as');

/** "order items" becomes "order item". A word that is not clearly a plural is left alone: "status", "ship via". */
export const singular: (words: string) => string = inflecting((word) => {
  if (plainPlural.test(word)) return word.slice(0, -1);
  if (word.endsWith('yses')) return word.replace(/es$/, 'is');
  return isPlural(word) ? singularize(word) : word;
});

/** "order item" becomes "order items". A word that is not clearly a singular noun is left alone: "staff", "post meta". */
export const plural: (words: string) => string = inflecting((word) => {
  if (isPlural(word)) return word;
  // The library takes every word in "ta" or "ia" for a Latin plural, makes one of "forum", and turns "cafe" into "caves".
  return /(a|um|afe|ulf)$/.test(word) ? `${word}s` : pluralize(word);
});

export function nounFor(words: string): Noun {
  return { singular: singular(words), plural: plural(words) };
}

/** Whether the words end as "reports to" and "created by" do, and so are no noun. */
export function endsInPreposition(words: string): boolean {
  return words.includes(' ') && preposition.test(words.slice(words.lastIndexOf(' ') + 1));
}

function isPlural(word: string): boolean {
  return plainPlural.test(word) || irregularPlural.test(word) || (word.endsWith('s') && !singularInS.test(word));
}

/** Inflects the head of the phrase: its last word, or the one before a preposition, as in "sales by store". */
function inflecting(inflect: (word: string) => string): (words: string) => string {
  const inflectWord = (word: string): string => {
    const lower = word.toLowerCase();
    if (!/^[a-z]{3,}$/.test(lower) || invariant.test(lower)) return word;
    const inflected = inflect(lower);
    // Capitals stay as they are: "FAQs" and "FAQ".
    return [...inflected].map((letter, at) => (letter === lower[at] ? word[at] : letter)).join('');
  };
  // Inflecting tries dozens of patterns, and every search asks again for the same few names of the catalog.
  const known = new Map<string, string>();
  return (phrase) => {
    const found = known.get(phrase);
    if (found !== undefined) return found;
    const words = phrase.split(' ');
    const end = words.findIndex((word, index) => index > 0 && preposition.test(word));
    const head = endsInPreposition(phrase) ? -1 : (end < 0 ? words.length : end) - 1;
    const inflected = words.map((word, index) => (index === head ? inflectWord(word) : word)).join(' ');
    known.set(phrase, inflected);
    return inflected;
  };
}
