import { distance } from 'fastest-levenshtein';
import type { Search } from '../../query/search.js';
import { SearchError } from '../../schema/errors.js';
import { withDeadline } from '../../service/deadline.js';
import type { RequestContext } from '../../service/request-context.js';
import { fold, word } from '../highlights/spans.js';
import { readPage } from '../rows/page.js';
import { textsLike } from './similar-texts.js';

/** One way to spell some of the typed words, and how far that is from what was typed. */
interface Respelling {
  readonly words: ReadonlyMap<string, string>;
  readonly cost: number;
}

const correctable = /^[\p{L}\p{M}]{3,40}$/u;
const mostWords = 5;
const mostTries = 6;

/**
 * The nearest other spelling of the query's keywords with which the query finds something. It is a hint: where
 * the database lacks the means, or cannot tell within `limits.hintBudget`, there is none.
 */
export async function nearestSpelling(ctx: RequestContext, query: unknown): Promise<string | undefined> {
  const search = await ctx.check(query);
  const typed = search.keywords.flatMap(({ text, excluded }) => (excluded ? [] : (text.match(word) ?? [])));
  const words = [...new Set(typed)].filter((each) => correctable.test(each)).slice(0, mostWords);
  if (words.length === 0 || !search.view.features.has('similarity')) return undefined;

  const { hintBudget } = ctx.service.settings.limits;
  const checking = withDeadline(ctx, hintBudget);
  const texts = await textsLike(ctx, search, words, hintBudget * 0.6);
  const original = query as { q: string };
  try {
    for (const respelling of respellingsOf(words, texts, search)) {
      const q = original.q.normalize('NFC').replaceAll(word, (each) => respelling.words.get(each) ?? each);
      const tried = await ctx.check({ ...original, q, cursor: null, limit: 1, count: 'none' });
      if ((await readPage(checking, { ...tried, columns: [] })).rows.length > 0) return q;
    }
  } catch (error) {
    if (!(error instanceof SearchError)) throw error;
  }
  return undefined;
}

/** The likeliest first. Each changes at least one word. */
function respellingsOf(words: readonly string[], texts: readonly string[], { ignoreAccents }: Search): Respelling[] {
  const vocabulary = new Set(texts.flatMap((text) => text.normalize('NFC').toLowerCase().match(word) ?? []));
  let respellings: Respelling[] = [{ words: new Map(), cost: 0 }];
  for (const typed of words) {
    const plain = (text: string): string => fold(text, { ignoreCase: true, ignoreAccents }).normalize('NFC');
    const others = [...vocabulary]
      .filter((other) => plain(other) !== plain(typed))
      .map((other) => ({ other, cost: slipsBetween(typed, other) }))
      .filter(({ cost }) => cost <= Math.max(1.5, typed.length / 3));
    // A word that the data holds is most likely meant. One that it does not is kept only as a last resort.
    const costOfKeeping = texts.some((text) => plain(text).includes(plain(typed))) ? 0 : typed.length;
    respellings = respellings
      .flatMap((earlier) => [
        { ...earlier, cost: earlier.cost + costOfKeeping },
        ...others.map(({ other, cost }) => ({
          words: new Map(earlier.words).set(typed, other),
          cost: earlier.cost + cost,
        })),
      ])
      .sort((a, b) => a.cost - b.cost)
      .slice(0, mostTries + 1);
  }
  return respellings.filter((respelling) => respelling.words.size > 0).slice(0, mostTries);
}

/** The edit distance, in which a wrong accent counts for little and two swapped letters as one slip. */
function slipsBetween(typed: string, other: string): number {
  const [a = '', b = ''] = [typed, other].map((text) => fold(text, { ignoreCase: true, ignoreAccents: true }));
  const edits = distance(a, b);
  const sameLetters = edits === 2 && [...a].sort().join() === [...b].sort().join();
  return sameLetters ? 0.9 : edits || 0.1;
}
