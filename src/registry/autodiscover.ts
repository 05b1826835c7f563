import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { ConfigurationError } from '../schema/errors.js';
import { outputFoldersOf } from './build-output.js';
import { importSearchModule } from './import-module.js';

/** Where a folder has several, the later ones are taken to be compiled from the first. */
const moduleNames = ['search.ts', 'search.mts', 'search.cts', 'search.js', 'search.mjs', 'search.cjs'];

const imported = new Map<string, Promise<unknown>>();

/**
 * Imports every `search.ts`, `.js` or `.mjs` under a folder, once, and returns their paths.
 * A compiled application that names its source folder gets the compiled modules.
 *
 * @example
 * await autodiscover(import.meta.dirname); // __dirname in CommonJS
 */
export async function autodiscover(folder: string | URL = '.'): Promise<string[]> {
  const files = modulesFor(folder instanceof URL ? fileURLToPath(folder) : path.resolve(folder));
  for (const file of files) {
    if (!imported.has(file)) imported.set(file, importSearchModule(file));
    await imported.get(file);
  }
  return files;
}

/** A compiled module is preferred, since its source would import the application's other modules a second time. */
function modulesFor(root: string): string[] {
  if (!isFolder(root)) {
    const lists = outputFoldersOf(root)
      .filter(isFolder)
      .map((output) => modulesUnder(output, new Set()));
    const compiled = lists.find((files) => files.length > 0);
    if (!compiled) throw new ConfigurationError(`There is no folder ${root} to find search modules in.`);
    return compiled;
  }
  const source = fs.realpathSync(root);
  const outputs = outputFoldersOf(source);
  return modulesUnder(source, new Set()).map((file) => {
    const compiledName = path.relative(source, file).replace(/ts$/, 'js');
    return outputs.map((output) => path.join(output, compiledName)).find(fs.existsSync) ?? file;
  });
}

/** The search module that lies directly in a folder. */
export function moduleIn(folder: string): string | undefined {
  return moduleNames.map((name) => path.join(folder, name)).find((file) => fs.existsSync(file) && !isFolder(file));
}

function modulesUnder(location: string, seen: Set<string>): string[] {
  const folder = fs.realpathSync(location);
  if (seen.has(folder)) return [];
  seen.add(folder);
  const own = moduleIn(folder);
  const below = fs
    .readdirSync(folder, { withFileTypes: true })
    .filter((entry) => !entry.isFile() && entry.name !== 'node_modules' && !entry.name.startsWith('.'))
    .map((entry) => path.join(folder, entry.name))
    .filter(isFolder)
    .sort();
  return [...(own ? [own] : []), ...below.flatMap((inner) => modulesUnder(inner, seen))];
}

function isFolder(location: string): boolean {
  return fs.statSync(location, { throwIfNoEntry: false })?.isDirectory() ?? false;
}
