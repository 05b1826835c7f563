import type { Search } from '../../query/search.js';
import type { RequestContext } from '../../service/request-context.js';
import { scaledCount } from './rounding.js';
import { fromSample } from './sample.js';

/** About how many records match, rounded. Undefined where the exact count is quick, or a sample says too little. */
export function estimateCount(ctx: RequestContext, search: Search): Promise<number | undefined> {
  return fromSample(ctx, search, { costPerMatch: 0, matchesWanted: 0 }, (_, sample) =>
    scaledCount(sample, sample.matches),
  );
}
