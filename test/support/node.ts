import { execFile } from 'node:child_process';
import { promisify } from 'node:util';

/** The URL of a built module, for scripts that run in a process of their own. */
export function built(file: string): string {
  return new URL(`../../dist/${file}`, import.meta.url).href;
}

/** Runs an ES module's source in a new Node process, and returns what it prints. */
export async function runNode(source: string, cwd: string): Promise<string> {
  const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', source], { cwd });
  return stdout.trim();
}
