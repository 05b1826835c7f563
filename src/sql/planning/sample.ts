import { splitKeywords } from '../../query/keywords.js';
import type { Bound, ValueTest } from '../../query/search.js';
import { type ColumnType, isNumeric } from '../../schema/column-type.js';

/**
 * A column's values in some thousand random rows, in lower case. The database's own statistics keep a hundred,
 * which cannot tell a term in one row of a million from a term in one row of two hundred.
 */
export interface Sample {
  readonly values: readonly (string | null)[];
  /** The values in one string, in which a substring is found many times faster. */
  readonly text: string;
}

export const sampleRows = 4000;
export const longestSampledText = 1000;

/** Long texts make a smaller sample, since every search reads through it. */
const mostCharacters = 300_000;
/** So many hits settle an estimate. */
const enoughHits = 30;

export function sampleOf(cells: readonly (string | null)[]): Sample {
  // Neighbouring rows are alike. Taken in strides, any start of the list is a fair sample too.
  const stride = 61;
  const values: (string | null)[] = [];
  let characters = 0;
  for (let start = 0; start < stride && characters < mostCharacters; start++) {
    for (let index = start; index < cells.length; index += stride) {
      values.push(cells[index]?.toLowerCase() ?? null);
      characters += cells[index]?.length ?? 0;
    }
  }
  return { values, text: `\0${values.join('\0')}\0` };
}

/** The share of rows that pass, where a sample can tell. What it never saw counts as half a hit. */
export function shareIn(sample: Sample, type: ColumnType, test: ValueTest): number | undefined {
  const { values } = sample;
  if (values.length === 0) return undefined;
  const needles = needlesOf(test);
  if (needles) return Math.min(1, ...needles.map((needle) => shareOfNeedle(sample, needle.toLowerCase())));
  const passes = matcherOf(type, test);
  if (!passes) return undefined;
  let hits = 0;
  let seen = 0;
  while (seen < values.length && hits < enoughHits * 4) {
    const value = values[seen++];
    if (typeof value === 'string' && passes(value)) hits++;
  }
  return Math.max(hits, 0.5) / seen;
}

/** Substrings that a matching value holds all of. */
function needlesOf(test: ValueTest): string[] | undefined {
  switch (test.kind) {
    case 'text':
      return [`${test.place === 'start' ? '\0' : ''}${test.text}${test.place === 'end' ? '\0' : ''}`];
    case 'words':
      // The start of a word stands in for its stem.
      return splitKeywords(test.text).flatMap(({ text, excluded }) =>
        excluded || text === 'or' ? [] : text.replace(/(?<=\w{4})(ing|ed|es|s|e|y)$/i, ''),
      );
    case 'similar':
      return [test.text.slice(0, 5)];
    case 'pattern': {
      // A user's pattern never runs here, where it could block the server. Its longest plain stretch stands in.
      const stretches = test.pattern.includes('|')
        ? []
        : test.pattern
            .replaceAll(/\[[^\]]*\]\*/g, '')
            .replaceAll(/\[[^\]]*\]|\\.|.[?*{]/g, '.')
            .split(/[^\p{L}\p{N} ]/u);
      const longest = stretches.reduce((best, stretch) => (stretch.length > best.length ? stretch : best), '');
      return longest.length >= 3 ? [longest] : undefined;
    }
    default:
      return undefined;
  }
}

function shareOfNeedle({ values, text }: Sample, needle: string): number {
  let hits = 0;
  for (let at = text.indexOf(needle); at >= 0; at = text.indexOf(needle, at)) {
    at = text.indexOf('\0', at + 1);
    if (at < 0) break;
    if (++hits === enoughHits) return hits / Math.max(hits, (values.length * at) / text.length);
  }
  return Math.max(hits, 0.5) / values.length;
}

function matcherOf(type: ColumnType, test: ValueTest): ((value: string) => boolean) | undefined {
  const keyOf = (text: string): string | number => {
    if (type.kind === 'boolean') return Number(text[0] === 't' || text === '1');
    return isNumeric(type) ? Number(text) : text;
  };
  switch (test.kind) {
    case 'present':
      return () => true;
    case 'filled':
      return (value) => value.trim() !== '' && value !== '{}';
    case 'oneOf': {
      const wanted = new Set(test.values.map((value) => keyOf(value.toLowerCase())));
      const [only] = wanted;
      return wanted.size === 1 ? (value) => keyOf(value) === only : (value) => wanted.has(keyOf(value));
    }
    case 'range': {
      if (type.kind === 'interval') return undefined;
      const keyed = (bound?: Bound) => bound && { key: keyOf(bound.value), inclusive: bound.inclusive };
      const [from, to] = [keyed(test.from), keyed(test.to)];
      return (value) => {
        const key = keyOf(value);
        return (
          (!from || key > from.key || (from.inclusive && key === from.key)) &&
          (!to || key < to.key || (to.inclusive && key === to.key))
        );
      };
    }
    default:
      return undefined;
  }
}
