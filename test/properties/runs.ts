import { strategies } from '../support/strategies.js';

/** `npm test` has the short runs, and the files named `*.slow.test.ts` the long ones. */
export type Runs = 'short' | 'long';

/** The seed is fixed so that a run can be repeated. PROPERTY_SEED chooses another. */
export const seed = Number(process.env.PROPERTY_SEED ?? 1);

/** The fast-check settings of one property. PROPERTY_RUNS replaces every property's usual number of runs. */
export function runs(usual: number): { seed: number; numRuns: number } {
  return { seed, numRuns: Number(process.env.PROPERTY_RUNS ?? usual) };
}

/** The same for a property that has a short and a long run. The long one repeats no case of the short one. */
export function runsOf(length: Runs, usual: Record<Runs, number>): { seed: number; numRuns: number; unbiased: true } {
  // Without `unbiased`, fast-check would favour the first few choices of every list.
  return { ...runs(usual[length]), seed: seed + (length === 'long' ? 1000 : 0), unbiased: true };
}

/** Each kind of plan gets data of its own. */
export const eachPlan = [undefined, ...strategies].map((plan, index, plans) => ({
  plan,
  title: plan ?? 'chosen',
  seed: seed * plans.length + index,
}));

/** One plan's share of a property's runs. */
export function shareOf(length: Runs, planSeed: number, usual: Record<Runs, number>): ReturnType<typeof runsOf> {
  const all = runsOf(length, usual);
  return { ...all, seed: all.seed * eachPlan.length + planSeed, numRuns: Math.ceil(all.numRuns / eachPlan.length) };
}
