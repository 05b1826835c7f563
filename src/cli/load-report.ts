import { describeFault, FixtureError, mostFaults } from '../fixtures/faults.js';
import type { LoadProgress, LoadReport } from '../fixtures/options.js';
import { progressBar } from './progress.js';

/** Runs a load, and writes its progress, its notices and its faults to standard error. `lastStep` follows the reading. */
export async function reportingLoad(
  lastStep: string,
  load: (onProgress: (progress: LoadProgress) => void) => Promise<LoadReport>,
): Promise<LoadReport> {
  const bar = progressBar(process.stderr);
  const onProgress = ({ step, read, total }: LoadProgress): void =>
    bar.update(step === 'survey' ? 'Finding types' : read < total ? 'Reading' : lastStep, read, total);
  try {
    const report = await load(onProgress).finally(bar.stop);
    for (const notice of report.notices) console.error(notice);
    return report;
  } catch (error) {
    if (!(error instanceof FixtureError)) throw error;
    const { length } = error.faults;
    for (const fault of error.faults) console.error(describeFault(fault));
    const faults = length > 1 ? `these ${length} faults` : 'this fault';
    throw new Error(
      `Nothing was loaded, because of ${faults}${length === mostFaults ? ', and there may be more' : ''}.`,
    );
  }
}
