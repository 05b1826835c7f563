import { setTimeout } from 'node:timers/promises';
import { indexNeeds } from '../../results/indexes/needs.js';
import { openService } from '../../service/service.js';
import type { SearchOptions } from '../../service/settings.js';
import { smallTable } from '../../sql/planning/statistics.js';
import { describeFailure } from '../failure.js';

const headStart = 500;

/**
 * Builds the indexes of a copy's large tables while it is being searched. Searches are right without them, so a
 * failure is only reported, and not at all once `stopped`.
 */
export async function indexCopy(options: SearchOptions, stopped: AbortSignal): Promise<void> {
  const report = (error: unknown): void => {
    if (!stopped.aborted) console.error(`An index could not be built: ${describeFailure(error)}`);
  };
  try {
    // Whoever has been waiting for the page gets the first answer without competition.
    await setTimeout(headStart, undefined, { signal: stopped });
    // A load takes only a small sample for the planner, and none of a small table.
    await options.db.raw('VACUUM ANALYZE');
    const service = await openService({ ...options, onNotice() {} });
    const { indexing } = service.engine;
    const advice = await indexing.advise(await indexNeeds(service, { minRows: smallTable }));
    if (advice.length === 0) return;
    console.error(`Building ${advice.length} ${advice.length === 1 ? 'index' : 'indexes'}. You can search meanwhile.`);
    for (const item of advice) if (!stopped.aborted) await indexing.build(item, () => {}).catch(report);
    if (!stopped.aborted) console.error('The indexes are ready.');
  } catch (error) {
    report(error);
  }
}
