import { setImmediate } from 'node:timers/promises';
import type { Search } from '../../query/search.js';
import { nearest } from '../../schema/nearest.js';
import type { RequestContext } from '../../service/request-context.js';
import { languageOf } from '../../sql/lower-keywords.js';
import type { ResultRow } from '../rows/projection.js';
import { type Analysis, analyse, type Passage } from './analysis.js';
import { marked, markedAround } from './markup.js';
import { soughtByColumn } from './sought.js';
import { merged, type Needle, type Span, spansOf, wordSpans } from './spans.js';

/** By column key, the cells of one row that have a match, as HTML. A list has `null` for a value without one. */
export type Highlights = Readonly<Record<string, string | readonly (string | null)[]>>;

/** One value of a row, and where the search matched it. */
export interface Match {
  readonly key: string;
  /** Its place, in a cell that is a list. */
  readonly index?: number;
  readonly text: string;
  readonly spans: readonly Span[];
}

const longestWhole = 200;
const mostStretches = 3;
/** After so much text, other requests get their turn. */
const charactersAtOnce = 50_000;

/** One for each row. Only full text and patterns need the database, which is then asked once for the whole page. */
export async function highlightsFor(
  ctx: RequestContext,
  search: Search,
  rows: readonly ResultRow[],
): Promise<Highlights[]> {
  const matches = await matchesIn(ctx, search, rows);
  return rows.map((row, index) => highlightsOf(row, matches[index] ?? []));
}

export async function matchesIn(ctx: RequestContext, search: Search, rows: readonly ResultRow[]): Promise<Match[][]> {
  const columns = [...soughtByColumn(search)];
  const passages = rows.map(({ values }) =>
    columns.flatMap(([key, sought]) => textsOf(values[key]).map((value) => ({ ...value, key, sought }))),
  );
  const { ignoreAccents } = search;
  const analysis = await analyse(ctx, passages.flat(), { language: languageOf(search.view), ignoreAccents });
  const matches: Match[][] = [];
  let characters = 0;
  for (const ofRow of passages) {
    const found: Match[] = [];
    for (const passage of ofRow) {
      characters += passage.text.length;
      if (characters > charactersAtOnce) {
        await setImmediate();
        characters = passage.text.length;
      }
      const spans = spansIn(passage, analysis, ignoreAccents);
      if (spans.length > 0) found.push({ ...passage, spans });
    }
    matches.push(found);
  }
  return matches;
}

export function highlightsOf({ values }: ResultRow, matches: readonly Match[]): Highlights {
  const cells = new Map<string, string | (string | null)[]>();
  for (const match of matches) {
    const { key, index } = match;
    if (index === undefined) cells.set(key, htmlOf(match));
    else {
      if (!cells.has(key))
        cells.set(
          key,
          (values[key] as unknown[]).map(() => null),
        );
      (cells.get(key) as (string | null)[])[index] = htmlOf(match);
    }
  }
  return Object.fromEntries(cells);
}

function textsOf(value: unknown): Pick<Match, 'text' | 'index'>[] {
  if (!Array.isArray(value)) return typeof value === 'string' ? [{ text: value }] : [];
  return value.flatMap((text, index) => (typeof text === 'string' ? { text, index } : []));
}

function spansIn({ text, sought }: Passage, analysis: Analysis, ignoreAccents: boolean): Span[] {
  const stems = new Set(sought.words.flatMap(analysis.stemsOf));
  // Stop words alone, and broken patterns, were looked for as they are.
  const literals = [
    ...(stems.size === 0 ? sought.words : []),
    ...sought.patterns.filter((pattern) => !analysis.matchesOf(pattern, text)),
  ];
  const needles = [...sought.needles, ...literals.map((each): Needle => ({ text: each, place: 'anywhere' }))];
  const isSought = (word: string): boolean =>
    (stems.size > 0 && analysis.stemsOf(word).some((stem) => stems.has(stem))) ||
    nearest(word, sought.similar) !== undefined;
  return merged([
    ...spansOf(text, needles, { ignoreCase: true, ignoreAccents }),
    ...(stems.size + sought.similar.length > 0 ? wordSpans(text, isSought) : []),
    ...sought.patterns.flatMap((pattern) => analysis.matchesOf(pattern, text) ?? []),
  ]);
}

/** A long text shows where each of a few different matches first stands. */
function htmlOf({ text, spans }: Match): string {
  if (text.length <= longestWhole) return marked(text, spans);
  const firsts = new Map<string, Span>();
  for (const [start, end] of spans) {
    const spelling = text.slice(start, end).toLowerCase();
    if (!firsts.has(spelling)) firsts.set(spelling, [start, Math.min(end, start + longestWhole)]);
  }
  return markedAround(text, spans, [...firsts.values()].slice(0, mostStretches));
}
