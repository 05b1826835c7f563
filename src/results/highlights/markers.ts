import { matchEnd, matchStart } from '../../sql/lexicon.js';
import type { Span } from './spans.js';

const markers = new RegExp(`[${matchStart}${matchEnd}]`, 'g');

/** The text, at the same length, with nothing in it that would pass for a marker. */
export function withoutMarkers(text: string): string {
  return text.replaceAll(markers, ' ');
}

/** Takes apart a text in which an engine has marked its matches. */
export function readMarkers(markedText: string): { text: string; spans: Span[] } {
  const places = [...markedText.matchAll(markers)].map(({ index }, earlier) => index - earlier);
  const spans = places.flatMap((start, index): Span[] =>
    index % 2 === 0 ? [[start, places[index + 1] ?? start]] : [],
  );
  return { text: markedText.replaceAll(markers, ''), spans };
}
