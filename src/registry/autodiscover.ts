import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Jiti } from 'jiti';
import { ConfigurationError } from '../schema/errors.js';

/** Where a folder has several, the later ones are taken to be compiled from the first. */
const moduleNames = ['search.ts', 'search.mts', 'search.cts', 'search.js', 'search.mjs', 'search.cjs'];
const ownManifest = fileURLToPath(new URL('../../package.json', import.meta.url));

const loaded = new Map<string, Promise<unknown>>();
let loader: Promise<Jiti> | undefined;

/** Imports every `search.ts`, `.js` or `.mjs` under a folder, once, and returns their paths. */
export async function autodiscover(folder: string | URL = '.'): Promise<string[]> {
  const root = folder instanceof URL ? fileURLToPath(folder) : path.resolve(folder);
  if (!isFolder(root)) throw new ConfigurationError(`There is no folder ${root} to find search modules in.`);
  const files = modulesUnder(root, new Set());
  for (const file of files) {
    if (!loaded.has(file)) loaded.set(file, load(file));
    await loaded.get(file);
  }
  return files;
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

async function load(file: string): Promise<unknown> {
  loader ??= createLoader();
  const jiti = await loader;
  try {
    // jiti leaves JavaScript to Node, which would register it with whichever copy of the library lies nearest.
    if (!/ts$/.test(file) && findsAnotherCopy(file)) {
      return await jiti.evalModule(fs.readFileSync(file, 'utf8'), {
        filename: file,
        async: true,
        forceTranspile: true,
      });
    }
    return await jiti.import(file);
  } catch (cause) {
    const message = cause instanceof Error ? cause.message : String(cause);
    const reason = message.replace(/\nRequire stack:.*/s, '').replace(/\s*\n\s*/g, ' ');
    throw new ConfigurationError(`${path.relative('.', file)}: ${reason}`, { cause });
  }
}

async function createLoader(): Promise<Jiti> {
  // Search modules are handed the running library as "appsearch". This is no dependency on what it exports.
  const library = '../index.js';
  const [{ createJiti }, appsearch] = await Promise.all([import('jiti'), import(library)]);
  // Without a node_modules nearby, jiti's cache would run code from a folder that every user can write to.
  return createJiti(import.meta.url, { fsCache: false, virtualModules: { appsearch } });
}

function findsAnotherCopy(file: string): boolean {
  try {
    return createRequire(file).resolve('appsearch/package.json') !== ownManifest;
  } catch {
    return false;
  }
}
