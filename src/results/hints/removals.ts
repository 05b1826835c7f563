import { splitKeywords } from '../../query/keywords.js';
import type { Query } from '../../query/schemas.js';
import type { Criterion } from '../../query/search.js';
import { describe, summaryOf } from '../../query/summary.js';
import { type QueryWords, queryWords } from '../../query/words.js';
import type { Condition } from '../../schema/condition.js';
import { type Problem, SearchError } from '../../schema/errors.js';
import type { RequestContext } from '../../service/request-context.js';
import { countMatches } from '../rows/count.js';

/** One thing to leave out of a search that finds nothing. */
export interface Advice {
  readonly path: Problem['path'];
  /** The condition or the keyword, in words. */
  readonly label: string;
  /** How many records match without it. */
  readonly count: number;
  /** The search without it. */
  readonly query: Query;
}

/** Each costs a count. */
const mostTried = 12;

/** The conditions and keywords whose removal, one at a time, finds something. The smallest change comes first. */
export async function adviceFor(ctx: RequestContext, given: Query, words: QueryWords = queryWords): Promise<Advice[]> {
  const search = await ctx.check(given);
  const { cursor: _, where, q, ...rest } = given;
  const asked = (parts: Pick<Query, 'where' | 'q'>): Query => ({
    ...rest,
    ...(parts.where && { where: parts.where }),
    ...(parts.q && { q: parts.q }),
  });
  const typed = splitKeywords(q ?? '').map(
    ({ text, excluded, phrase }) => (excluded ? '-' : '') + (phrase ? `"${text}"` : text),
  );
  const candidates = [
    ...(where && search.where ? removalsFrom(where, search.where, ['where']) : []).map(({ path, removed, left }) => ({
      path,
      label: describe(removed, words),
      query: asked({ where: left, q }),
    })),
    ...search.keywords.map((keyword, index) => ({
      path: ['q'],
      label: summaryOf({ keywords: [keyword] }, words),
      query: asked({ where, q: typed.toSpliced(index, 1).join(' ') }),
    })),
  ];

  const advice: Advice[] = [];
  const deadline = Date.now() + ctx.service.settings.limits.timeout;
  // The latest conditions are the likeliest to have emptied the result.
  for (const candidate of candidates.slice(-mostTried)) {
    const count = Date.now() < deadline ? await countOf(ctx, candidate.query) : 0;
    if (count > 0) advice.push({ ...candidate, count });
  }
  return advice.sort((a, b) => a.count - b.count);
}

/** A wider search can be too slow, or lack the condition that its model requires. It is no advice then. */
async function countOf(ctx: RequestContext, query: Query): Promise<number> {
  try {
    return await countMatches(ctx, await ctx.check(query));
  } catch (error) {
    const code = error instanceof SearchError ? error.errors[0]?.code : undefined;
    if (code === 'timeout' || code === 'invalid_query') return 0;
    throw error;
  }
}

interface Removal {
  readonly path: Problem['path'];
  readonly removed: Criterion;
  readonly left?: Condition;
}

/** Only the removal of a member of an `and` widens a search. The criterion has the same shape as its condition. */
function removalsFrom(condition: Condition, criterion: Criterion, path: Problem['path']): Removal[] {
  if (!('and' in condition) || criterion.kind !== 'and') return [{ path, removed: criterion }];
  return condition.and.flatMap((member, index) =>
    removalsFrom(member, criterion.parts[index] as Criterion, [...path, 'and', index]).map((removal) => {
      const and = condition.and.toSpliced(index, 1, ...(removal.left ? [removal.left] : []));
      return { ...removal, left: and.length > 1 ? { and } : and[0] };
    }),
  );
}
