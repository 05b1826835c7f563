import ejs from 'ejs';
import { splitKeywords } from '../../query/keywords.js';
import { merged, type Needle, type Span, spansOf } from './spans.js';

/** How `highlight`, `excerpt` and `hits` find and mark their terms. */
export interface HighlightOptions {
  /** Words that an excerpt keeps on each side of a match. By default 10. */
  readonly contextWords?: number;
  /** Whether `cat` marks `Cat`. By default true. */
  readonly ignoreCase?: boolean;
  /** Whether `Bjork` marks `Björk`. By default false. */
  readonly ignoreAccents?: boolean;
  /** Whether `cat` leaves `cats` unmarked. By default false. */
  readonly wholeWords?: boolean;
  /** The CSS class of each `<mark>`. By default `highlight`. */
  readonly className?: string;
}

type Text = string | number | null | undefined;
/** A string is read as a keyword box would read it. The members of a list are taken as they are. */
type Terms = string | readonly string[] | null | undefined;

// Chinese and Japanese put no spaces between words, and a URL can be of any length.
const lettersPerWord = 12;

/**
 * The text as HTML, with each match in a `<mark>`.
 *
 * @example
 * highlight('R&D camp', 'amp'); // R&amp;D c<mark class="highlight">amp</mark>
 */
export function highlight(text: Text, terms: Terms, options: HighlightOptions = {}): string {
  const whole = String(text ?? '');
  return marked(whole, matchesOf(whole, terms, options), options);
}

/** Like `highlight`, but only the words around the matches. With no match it is the start of the text. */
export function excerpt(text: Text, terms: Terms, options: HighlightOptions = {}): string {
  const whole = String(text ?? '');
  const spans = matchesOf(whole, terms, options);
  return markedAround(whole, spans, spans.length > 0 ? spans : [[0, 0]], options);
}

/** How many places `highlight` would mark. */
export function hits(text: Text, terms: Terms, options: HighlightOptions = {}): number {
  return matchesOf(String(text ?? ''), terms, options).length;
}

/** `spans` must be merged. Escaping comes last, so that no term can match inside an entity. */
export function marked(
  text: string,
  spans: readonly Span[],
  { className = 'highlight' }: HighlightOptions = {},
  [from, to]: Span = [0, text.length],
): string {
  const escaped = (start: number, end: number): string => ejs.escapeXML(text.slice(start, end));
  let html = '';
  let done = from;
  for (const span of spans) {
    const [start, end] = [Math.max(span[0], from), Math.min(span[1], to)];
    if (start >= end) continue;
    html += `${escaped(done, start)}<mark class="${ejs.escapeXML(className)}">${escaped(start, end)}</mark>`;
    done = end;
  }
  return html + escaped(done, to);
}

/** The stretches of the text around the `anchors`, with an ellipsis for each part that is left out. */
export function markedAround(
  text: string,
  spans: readonly Span[],
  anchors: readonly Span[],
  options: HighlightOptions = {},
): string {
  const { contextWords = 10 } = options;
  const stretches: [number, number][] = [];
  for (const [start, end] of anchors) {
    const [from, to] = [reach(text, start, -1, contextWords), reach(text, end, 1, contextWords)];
    const last = stretches.at(-1);
    if (last && text.slice(last[1], from).trim() === '') last[1] = Math.max(last[1], to);
    else stretches.push([from, to]);
  }
  const before = text.slice(0, stretches[0]?.[0]).trim() ? '… ' : '';
  const after = text.slice(stretches.at(-1)?.[1]).trim() ? ' …' : '';
  return before + stretches.map((stretch) => marked(text, spans, options, stretch)).join(' … ') + after;
}

/** The index that lies so many words from `index`. The rest of a word that `index` is inside does not count. */
function reach(text: string, index: number, direction: 1 | -1, words: number): number {
  const ahead = (at: number): string => text.charAt(direction > 0 ? at : at - 1);
  const most = (words + 1) * lettersPerWord;
  let at = index;
  let wordEnd = index;
  const skip = (pattern: RegExp): void => {
    while (pattern.test(ahead(at)) && Math.abs(at - index) < most) at += direction;
  };
  if (index > 0 || direction < 0) skip(/\S/);
  for (let count = 0; count < words && Math.abs(at - index) < most; count++) {
    wordEnd = at;
    skip(/\s/);
    skip(/\S/);
  }
  if (!/\S/.test(ahead(at))) return at;
  if (Math.abs(wordEnd - index) > most / 2) return wordEnd;
  // The cut falls inside a long word. It must not part a surrogate pair, nor a letter from its accent.
  while (at > 0 && /[\p{M}\udc00-\udfff]/u.test(text.charAt(at))) at += direction;
  return at;
}

function matchesOf(text: string, terms: Terms, options: HighlightOptions): Span[] {
  const { ignoreCase = true, ignoreAccents = false, wholeWords = false } = options;
  const texts =
    typeof terms === 'string'
      ? splitKeywords(terms).flatMap((keyword) => (keyword.excluded ? [] : keyword.text))
      : (terms ?? []);
  const needles = texts.map((term): Needle => ({ text: term, place: wholeWords ? 'word' : 'anywhere' }));
  return merged(spansOf(text, needles, { ignoreCase, ignoreAccents }));
}
