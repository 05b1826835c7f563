import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { fileURLToPath } from 'node:url';

export interface Server {
  /** Without a slash at its end. */
  readonly url: string;
  readonly pid: number;
  stop(): Promise<void>;
}

export const inProject = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));

const command = inProject('dist/cli/main.js');

/** Runs the built command. What it prints is progress. */
export async function appsearch(databaseUrl: string, ...args: string[]): Promise<void> {
  const child = spawn(process.execPath, [command, ...args, '--database-url', databaseUrl], { stdio: ['ignore', 2, 2] });
  const [code] = await once(child, 'exit');
  if (code !== 0) throw new Error(`appsearch ${args[0]} failed`);
}

export function serveAppsearch(databaseUrl: string, ...args: string[]): Promise<Server> {
  return startServer([command, 'serve', '--port', '0', ...args], databaseUrl);
}

export function serveBaseline(databaseUrl: string): Promise<Server> {
  return startServer(['--import', 'jiti/register', inProject('bench/baseline-server.ts')], databaseUrl);
}

export async function using<T>(starting: Promise<Server>, work: (server: Server) => Promise<T>): Promise<T> {
  const server = await starting;
  try {
    return await work(server);
  } finally {
    await server.stop();
  }
}

/** The most memory that a process has ever held, in MB. Only Linux tells. */
export function peakMemory(pid: number): number {
  const status = fs.existsSync(`/proc/${pid}/status`) ? fs.readFileSync(`/proc/${pid}/status`, 'utf8') : '';
  return Number(/VmHWM:\s*(\d+)/.exec(status)?.[1]) / 1024;
}

export function startServer(args: readonly string[], databaseUrl: string): Promise<Server> {
  const env = { ...process.env, DATABASE_URL: databaseUrl };
  const child = spawn(process.execPath, args, { env, cwd: inProject(''), stdio: ['ignore', 'pipe', 'pipe'] });
  const exited = once(child, 'exit');
  let said = '';
  return new Promise((resolve, reject) => {
    const hear = (chunk: Buffer): void => {
      if (said.length > 10_000) return;
      said += chunk;
      const url = /http:\/\/127\.0\.0\.1:\d+(\/[\w-]+)?/.exec(said)?.[0];
      const stop = async (): Promise<void> => {
        child.kill();
        await exited;
      };
      if (url) resolve({ url, pid: child.pid as number, stop });
    };
    child.stdout.on('data', hear);
    child.stderr.on('data', hear);
    exited.then(() => reject(new Error(`The server stopped: ${said}`)));
  });
}
