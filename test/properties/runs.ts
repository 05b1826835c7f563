/**
 * The fast-check settings of one property. The seed is fixed so that a run can be repeated:
 * PROPERTY_SEED chooses another, and PROPERTY_RUNS replaces every property's usual number of runs.
 */
export function runs(usual: number): { seed: number; numRuns: number } {
  return { seed, numRuns: Number(process.env.PROPERTY_RUNS ?? usual) };
}

export const seed = Number(process.env.PROPERTY_SEED ?? 1);
