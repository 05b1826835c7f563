import { execFile, execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const root = new URL('../../', import.meta.url);

/** The URL of a built module, for scripts that run in a process of their own. An inner module is bundled on demand. */
export function built(file: string): string {
  const shipped = new URL(`dist/${file}`, root);
  if (fs.existsSync(shipped)) return shipped.href;
  const own = new URL(`dist/test/${process.pid}/${file}`, root);
  const options = { entryPoints: [`src/${file.replace(/js$/, 'ts')}`], outfile: fileURLToPath(own) };
  const script = `import { build } from 'esbuild'; import { serverOptions } from './scripts/bundle.mjs';
    await build({ ...serverOptions, ...${JSON.stringify(options)} });`;
  if (!fs.existsSync(own)) execFileSync(process.execPath, ['--input-type=module', '-e', script], { cwd: root });
  return own.href;
}

/** Runs an ES module's source in a new Node process, and returns what it prints. */
export async function runNode(source: string, cwd: string): Promise<string> {
  const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', source], { cwd });
  return stdout.trim();
}
