import { beforeAll, type RunnerTask } from 'vitest';

// In a file that also tests PostgreSQL, runs only the suites and tests that have MariaDB or MySQL in their names.

const isNamed = ({ name }: RunnerTask): boolean => /mariadb|mysql/i.test(name);
const childrenOf = (task: RunnerTask): RunnerTask[] => (task.type === 'suite' ? task.tasks : []);
const hasNamed = (task: RunnerTask): boolean => isNamed(task) || childrenOf(task).some(hasNamed);

function skipUnnamed(task: RunnerTask): void {
  if (isNamed(task)) return;
  if (!hasNamed(task)) task.mode = 'skip';
  childrenOf(task).forEach(skipUnnamed);
}

// biome-ignore lint/correctness/noEmptyPattern: Vitest requires the first parameter to be destructured.
beforeAll(({}, file) => {
  if (hasNamed(file)) skipUnnamed(file);
});
