import fs from 'node:fs';
import path from 'node:path';

/**
 * The path of the first of these programs that is installed, for `describe.skipIf(!program)`.
 * A missing program is a message on a developer's machine and a failure in CI.
 */
export function findProgram(...names: string[]): string | undefined {
  const folders = [...(process.env.PATH ?? '').split(path.delimiter), '/usr/sbin', '/usr/local/sbin'];
  const found = names.flatMap((name) => folders.map((folder) => path.resolve(folder, name))).find(isExecutable);
  if (found) return found;
  if (process.env.CI) throw new Error(`${names[0]} is not installed, and CI may not skip its tests.`);
  console.warn(`Skipping the tests that need ${names[0]}, which is not installed.`);
  return undefined;
}

function isExecutable(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}
