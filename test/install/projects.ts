import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { vi } from 'vitest';
import { atEndOfFile } from '../support/cleanup.js';
import { freePort } from '../support/ports.js';

export const root = fileURLToPath(new URL('../..', import.meta.url));

// Under `npm run`, these would lead the inner commands back to this project.
const inherited = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(DATABASE_URL|APPSEARCH_.*|npm_config_local_prefix)$/.test(name)),
);

const envIn = (cwd: string, more: object) => ({
  ...inherited,
  PATH: [cwd, path.dirname(cwd)]
    .map((folder) => path.join(folder, 'node_modules/.bin'))
    .concat(process.env.PATH ?? '')
    .join(path.delimiter),
  ...more,
});

/** Runs a program, also one that is installed in `cwd` or its parent, and gives what it prints. */
export async function run(cwd: string, [command, ...args]: string[], env = {}): Promise<string> {
  const { stdout } = await promisify(execFile)(command!, args, { cwd, env: envIn(cwd, env) }).catch((error) => {
    throw new Error(`${error.message}${error.stdout}`);
  });
  return stdout;
}

export const install = (cwd: string, ...args: string[]) =>
  run(cwd, ['npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', ...args]);

export function writeFiles(folder: string, files: Record<string, string | object>): void {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), typeof content === 'string' ? content : JSON.stringify(content));
  }
}

export function tsconfigWith(options: object = {}): object {
  const usual = { strict: true, module: 'nodenext', target: 'es2022', types: ['node'], rootDir: 'src', outDir: 'dist' };
  return { compilerOptions: { ...usual, ...options }, include: ['src'] };
}

export interface RunningServer {
  readonly origin: string;
  /** Sends SIGTERM, and gives the exit code. */
  stop(): Promise<number | null>;
}

/** Starts a server that listens on `PORT`, and waits until it answers. Its own process group takes npx along. */
export async function serve(cwd: string, [command, ...args]: string[], env = {}): Promise<RunningServer> {
  const port = await freePort();
  const child = spawn(command!, args, { cwd, env: envIn(cwd, { PORT: `${port}`, ...env }), detached: true });
  child.stderr.pipe(process.stderr);
  child.stdout.resume();
  const closed = once(child, 'close');
  const running = () => child.exitCode === null && child.signalCode === null;
  const stop = async () => {
    if (running()) process.kill(-child.pid!);
    return (await closed)[0];
  };
  atEndOfFile(stop);
  const origin = `http://127.0.0.1:${port}`;
  const answers = () =>
    fetch(origin).then(
      () => true,
      () => !running(),
    );
  await vi.waitUntil(answers, { timeout: 300_000, interval: 250 });
  return { origin, stop };
}
