import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { atEndOfFile } from './cleanup.js';
import { createFolder } from './folders.js';

/** The built command. The global setup builds it before any test runs. */
const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

export interface CliOptions {
  /** By default an empty folder. */
  readonly cwd?: string;
  readonly env?: Record<string, string>;
  readonly input?: string;
}

export interface CliResult {
  readonly code: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

export interface RunningCli {
  readonly child: ChildProcess;
  /** What it has written so far. */
  readonly output: { stdout: string; stderr: string };
  readonly finished: Promise<CliResult>;
}

export function runCli(args: readonly string[], options?: CliOptions): Promise<CliResult> {
  return startCli(args, options).finished;
}

/** Starts `appsearch`, without the developer's own settings. It is stopped when the test file ends. */
export function startCli(args: readonly string[], { cwd = createFolder(), env, input }: CliOptions = {}): RunningCli {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(DATABASE_URL$|PORT$|APPSEARCH_)/.test(name));
  const child = spawn(process.execPath, [MAIN, ...args], { cwd, env: { ...Object.fromEntries(inherited), ...env } });
  child.stdin.end(input);
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'] as const) {
    child[stream].setEncoding('utf8').on('data', (text) => {
      output[stream] += text;
    });
  }
  const finished = once(child, 'close').then(([code]) => ({ code, ...output }));
  atEndOfFile(() => {
    child.kill();
    return finished;
  });
  return { child, output, finished };
}

/** Runs a command that serves, on a free port, and waits until it prints its address. */
export async function serveCli(
  args: readonly string[],
  options?: CliOptions,
): Promise<RunningCli & { origin: string }> {
  const running = startCli([...args, '--port', '0'], options);
  const origin = await new Promise<string>((resolve, reject) => {
    running.child.stdout?.on('data', () => {
      const address = /(http:\/\/\S+:\d+)\//.exec(running.output.stdout)?.[1];
      if (address) resolve(address);
    });
    running.finished.then(({ stderr }) => reject(new Error(`appsearch stopped: ${stderr}`)));
  });
  return { ...running, origin };
}
