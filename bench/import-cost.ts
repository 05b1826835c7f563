import { execFileSync } from 'node:child_process';
import { inProject } from './processes.js';
import { type Figure, progress } from './report.js';

const rounds = 9;

/** Seconds of processor time that a new process spends on importing the packages. */
function secondsToImport(packages: readonly string[]): number {
  const script = `const before = process.cpuUsage();
    for (const name of ${JSON.stringify(packages)}) await import(name);
    const { user, system } = process.cpuUsage(before);
    console.log((user + system) / 1e6);`;
  return Number(execFileSync(process.execPath, ['--input-type=module', '-e', script], { cwd: inProject('') }));
}

/** The target of 0.6 s was set where Express, Knex and pg took 0.35 s, hence the ratio. */
export function importCost(): Figure {
  progress('importing the package');
  const median = (times: number[]): number => times.toSorted((a, b) => a - b)[rounds >> 1] as number;
  const times = Array.from({ length: rounds }, (): [number, number] => [
    secondsToImport(['appsearch']),
    secondsToImport(['express', 'knex', 'pg']),
  ]);
  const [ours, peers] = [median(times.map(([own]) => own)), median(times.map(([, theirs]) => theirs))];
  return {
    name: 'Importing the package, over importing Express, Knex and pg',
    measured: `${(ours / peers).toFixed(2)} (${ours.toFixed(2)} against ${peers.toFixed(2)} s of CPU)`,
    target: '≤ 1.7, < 0.6 s',
    met: ours / peers <= 1.7 && ours < 0.6,
  };
}
