import { createRequire } from 'node:module';

let stemmer: typeof import('porter2') | undefined;

/** The stemmer is loaded on first use, to keep importing the package cheap. */
export function stem(word: string): string {
  stemmer ??= createRequire(import.meta.url)('porter2') as typeof import('porter2');
  return stemmer.stem(word);
}

/** Words too common to search for: pronouns, auxiliaries, articles, conjunctions, prepositions and the like. */
export const stopWords: ReadonlySet<string> = new Set(
  `a about above after again against all am an and any are as at be because been before being below between both but by
  can did do does doing don down during each few for from further had has have having he her here hers herself him
  himself his how i if in into is it its itself just me more most my myself no nor not now of off on once only or other
  our ours ourselves out over own s same she should so some such t than that the their theirs them themselves then there
  these they this those through to too under until up very was we were what when where which while who whom why will
  with you your yours yourself yourselves`.split(/\s+/),
);

const endings = `s e es ed ing ings y ies ied ly ely edly ingly ily ful eful fully efully ness eness iness
  er ers al als ally ic ics ical ically ion ions ation ations ate ates ated ating ator ators ive ives ively ity ities
  able ably ability ible ant ants ance ances ent ents ently ence ences ency ment ments ement ements ous ously ism
  ize izes ized izing ization`.split(/\s+/);

/**
 * The word and the others that share its stem: dance, dances, danced, dancing. The server's index holds words as they
 * were written, so the stemming is done backward: endings are tried, and kept where they lead to the same stem.
 */
export function formsOf(word: string): string[] {
  if (!/^[a-z]{2,}$/.test(word)) return [word];
  const root = stem(word);
  const regular = ['', ...endings].map((ending) => root + ending);
  const doubled = ['ed', 'ing'].map((ending) => root + root.at(-1) + ending);
  const shortened = ['y', 'ying', 'ed', 'ing'].map((ending) => root.slice(0, -1) + ending);
  const forms = [...regular, ...doubled, ...shortened].filter((form) => stem(form) === root && !stopWords.has(form));
  return [...new Set([word, ...forms])];
}
