import type { Search } from '../../query/search.js';
import type { Source } from '../../registry/field.js';
import { keyOfSource } from '../../registry/paths.js';
import { SearchError } from '../../schema/errors.js';
import { withDeadline } from '../../service/deadline.js';
import type { RequestContext } from '../../service/request-context.js';
import { type Look, selectSimilar } from '../../sql/similar-texts.js';
import { fullTextFields } from '../highlights/sought.js';
import { runSearch } from '../prepared-search.js';

// A loose look alone would fill its few places with poor matches, and a strict one misses a slip in a short word.
const likenesses = [0.55, 0.25];
const withIndex = likenesses.map((likeness): Look => ({ likeness }));
// Without an index the test costs tens of microseconds a row, so only the start of a large table gets it in full.
const withoutIndex: readonly Look[] = [
  ...likenesses.map((likeness) => ({ likeness, rows: 3000 })),
  { likeness: 0.4, rows: 100_000, byHalves: true },
];

/** Values of the keyword fields that this user may see and that hold something like one of the words. */
export async function textsLike(
  ctx: RequestContext,
  search: Search,
  words: readonly string[],
  milliseconds: number,
): Promise<string[]> {
  const { similarFrom } = ctx.service.engine.dialect.lexicon;
  if (!similarFrom) return [];
  const fields = [...search.view.keywordFields.map(({ field }) => field), ...fullTextFields(search)];
  const all = fields.flatMap((field) => field.sources).filter(({ attribute }) => attribute.type.kind === 'text');
  const sources = [...new Map(all.map((source): [string, Source] => [keyOfSource(source), source])).values()];
  const bare = { ...search, where: undefined, keywords: [], sort: [], columns: [] };
  const deadline = performance.now() + milliseconds;

  const texts: string[] = [];
  for (const [index, source] of sources.entries()) {
    // A slow field may take half of the time that is left, and keeps what it has found by then.
    const allowed = (deadline - performance.now()) / Math.min(2, sources.length - index);
    await runSearch(withDeadline(ctx, allowed), bare, { paths: [source.path] }, async ({ session, lowered }) => {
      const facts = await session.facts(source.path.at(-1)?.target ?? lowered.root.table);
      const indexed = facts.substrings.has(source.attribute.name);
      for (const look of indexed ? withIndex : withoutIndex) {
        await session.rows(similarFrom(look.likeness));
        for (const [text] of await session.rows(selectSimilar(lowered, source, words, look))) texts.push(text ?? '');
      }
    }).catch((error: unknown) => {
      if (!(error instanceof SearchError)) throw error;
    });
  }
  return texts;
}
