import { SearchError } from '../../schema/errors.js';
import { withDeadline } from '../../service/deadline.js';
import type { RequestContext } from '../../service/request-context.js';
import { sql } from '../../sql/fragment.js';
import { readMarkers, withoutMarkers } from './markers.js';
import type { Sought } from './sought.js';
import { fold, type Span, word } from './spans.js';

/** What only the database knows about the texts of a page. */
export interface Analysis {
  /** Empty for a stop word. */
  stemsOf(word: string): readonly string[];
  /** Left out for a pattern that is broken, and so was taken literally. */
  matchesOf(pattern: string, text: string): readonly Span[] | undefined;
}

export interface Passage {
  readonly text: string;
  readonly sought: Sought;
}

const mostWords = 20_000;

/**
 * Stems and patterns are left to the database, where a pattern runs under a time limit and cannot block the server.
 * If it cannot tell in time, the page does with fewer highlights.
 */
export async function analyse(
  ctx: RequestContext,
  passages: readonly Passage[],
  { language, ignoreAccents }: { language: string; ignoreAccents: boolean },
): Promise<Analysis> {
  const plain = (text: string): string => fold(text, { ignoreCase: true, ignoreAccents }).normalize('NFC');
  const stemmed = passages.filter(({ sought }) => sought.words.length > 0);
  const spellings = [
    ...stemmed.flatMap(({ sought }) => sought.words),
    ...stemmed.flatMap(({ text }) => text.match(word) ?? []),
  ];
  const words = [...new Set([...new Set(spellings)].slice(0, mostWords).map(plain))];
  const patterns = new Set(passages.flatMap(({ sought }) => sought.patterns));
  const stems = new Map<string, string[]>();
  const matches = new Map<string, Span[]>();
  const broken = new Set<string>();

  const { lexicon } = ctx.service.engine.dialect;
  if (words.length + patterns.size > 0) {
    await withDeadline(ctx, ctx.service.settings.limits.hintBudget)
      .read('search', async (session) => {
        for (const pattern of patterns) if (await session.patternError(pattern)) broken.add(pattern);
        const pairs = passages.flatMap(({ text, sought }) =>
          sought.patterns.filter((pattern) => !broken.has(pattern)).map((pattern) => ({ pattern, text })),
        );
        const marking = lexicon.marked(pairs.map(({ pattern, text }) => [withoutMarkers(text), pattern]));
        const [cells = []] = await session.rows(sql`SELECT ${lexicon.stems(words, language)}, ${marking}`);
        const [found, texts] = cells.map((cell) => JSON.parse(cell ?? '[]')) as [string[][], string[]];
        for (const [index, each] of words.entries()) stems.set(each, found[index] ?? []);
        for (const [index, { pattern, text }] of pairs.entries())
          matches.set(`${pattern}\0${text}`, readMarkers(texts[index] ?? '').spans);
      })
      .catch((error: unknown) => {
        if (!(error instanceof SearchError)) throw error;
      });
  }
  return {
    stemsOf: (spelling) => stems.get(plain(spelling)) ?? [plain(spelling)],
    matchesOf: (pattern, text) => (broken.has(pattern) ? undefined : (matches.get(`${pattern}\0${text}`) ?? [])),
  };
}
