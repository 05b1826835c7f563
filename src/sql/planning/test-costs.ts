// What one test of a value costs, with and without an index.

import type { Estimates } from './estimates.js';
import type { Leaf } from './statistics.js';
import { together, unit, type Way } from './units.js';

/** Microseconds for one value, in the same setting as `unit`: a fixed part, and a part for each character. */
const textCost = {
  /** Comparing without case, as `nickname ILIKE '%bug%'` does. */
  compare: (width: number) => 0.2 + 0.01 * width,
  /** Cutting a text into words or trigrams, as `to_tsvector(adoption_story)` does. */
  parse: (width: number) => 3 + 0.15 * width,
  /** Matching a stored vector. */
  match: 0.4,
};

const phrase = /\S{3} .*\S{3}/;
/** Each word of a phrase is looked for in the sample, so only its first few are. */
const mostWords = 6;

/** Testing one row that is at hand. */
export function testCost(leaf: Leaf, { widthOf }: Estimates): number {
  const width = widthOf(leaf);
  if (leaf.kind === 'words') return leaf.document.stored ? textCost.match : textCost.parse(width);
  if (leaf.kind === 'compare') return leaf.other.path.length * (unit.descend + unit.fetch) + unit.test;
  const { test, attribute } = leaf;
  if (test.kind === 'similar' || (test.kind === 'words' && attribute.type.kind !== 'tsvector'))
    return textCost.parse(width);
  const readsText =
    attribute.type.kind === 'text' ? test.kind !== 'present' : test.kind === 'text' || attribute.jsonPath;
  return readsText || test.kind === 'element' ? textCost.compare(width) : unit.test;
}

/** Finding the rows that pass through an index, if one serves the test. */
export function indexCost(leaf: Exclude<Leaf, { kind: 'compare' }>, estimates: Estimates): Way | undefined {
  const opening = openingCost(leaf, estimates);
  if (opening === undefined) return undefined;
  // An inverted index names candidates, which are tested again.
  const again = opening === unit.invert ? testCost(leaf, estimates) : 0;
  const fetched = estimates.rowsOf(leaf.row.table) * Math.max(estimates.share(leaf), shareWithWords(leaf, estimates));
  return together(opening, fetched * (unit.fetch + again));
}

/** An index of substrings knows no order, so for a phrase it names every row that has its words anywhere. */
function shareWithWords(leaf: Leaf, { share }: Estimates): number {
  if (leaf.kind !== 'test' || leaf.test.kind !== 'text' || !phrase.test(leaf.test.text)) return 0;
  const words = [...new Set(leaf.test.text.split(' '))].filter((word) => word.length >= 3).slice(0, mostWords);
  return words.reduce((all, text) => all * share({ ...leaf, test: { kind: 'text', place: 'anywhere', text } }), 1);
}

/** What it takes to open the index that serves a test, if there is one. */
function openingCost(leaf: Exclude<Leaf, { kind: 'compare' }>, { factsOf }: Estimates): number | undefined {
  const facts = factsOf(leaf.row.table);
  const inverted = (served: boolean): number | undefined => (served ? unit.invert : undefined);
  if (leaf.kind === 'words') {
    const { stored, parts } = leaf.document;
    return inverted((stored ? [stored] : parts.map(({ field }) => field.key)).every((name) => facts.words.has(name)));
  }
  const { test, attribute } = leaf;
  if (attribute.jsonPath || attribute.expression) return undefined;
  switch (test.kind) {
    case 'oneOf':
    case 'range': {
      const served =
        attribute.type.kind === 'text' && test.kind === 'oneOf' && !test.exact
          ? facts.folded.has(attribute.name)
          : facts.ordered.some(([first]) => first === attribute.name);
      return served ? unit.descend * (test.kind === 'oneOf' ? test.values.length : 1) : undefined;
    }
    case 'text':
      if (test.place === 'start' && facts.prefixes?.has(attribute.name)) return unit.descend;
      // A trigram index needs three letters in a row, or the start of a word.
      return inverted(
        facts.substrings.has(attribute.name) && (test.place === 'start' || /[\p{L}\p{N}]{3}/u.test(test.text)),
      );
    case 'pattern':
    case 'similar':
      return inverted(facts.substrings.has(attribute.name));
    case 'words':
      return inverted(facts.words.has(attribute.name));
    default:
      return undefined;
  }
}
