const steps: (() => unknown)[] = [];

/** Runs `step` when the test file ends, later steps first. Unlike `afterAll`, it can be called from anywhere. */
export function atEndOfFile(step: () => unknown): void {
  steps.push(step);
}

export async function cleanUp(): Promise<void> {
  const failures: unknown[] = [];
  for (const step of steps.splice(0).reverse()) {
    try {
      await step();
    } catch (error) {
      failures.push(error);
    }
  }
  if (failures.length > 0) throw new AggregateError(failures, 'Cleaning up failed');
}
