import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Jiti } from 'jiti';
import { ConfigurationError } from '../schema/errors.js';
import { entryScript } from './build-output.js';

/** Jest hands this to every module that it loads. */
declare const jest: unknown;

const ownManifest = fileURLToPath(new URL('../../package.json', import.meta.url));
const typeScript = /\.[cm]?ts$/;
/** Node raises these before it has run any of the module, so another loader can still have a turn. */
const notLoadable = /^ERR_(UNKNOWN_FILE_EXTENSION|MODULE_NOT_FOUND|UNSUPPORTED_(TYPESCRIPT_SYNTAX|DIR_IMPORT))$/;

/**
 * Imports a search module with the application's own loader where that can, so that what the module imports (a Knex
 * pool, say) is not evaluated a second time. Otherwise jiti compiles it.
 */
export async function importSearchModule(file: string): Promise<void> {
  try {
    const library = libraryManifestFor(file);
    if (library === ownManifest && (await importedByHost(file))) return;
    const jiti = await jitiFor(file);
    if (typeScript.test(file) || library === undefined || library === ownManifest) await jiti.import(file);
    // jiti leaves JavaScript to Node, which would register it with the other copy of the library.
    else await jiti.evalModule(fs.readFileSync(file, 'utf8'), { filename: file, async: true, forceTranspile: true });
  } catch (cause) {
    const message = cause instanceof Error ? cause.message : String(cause);
    const reason = message.replace(/\nRequire stack:.*/s, '').replace(/\s*\n\s*/g, ' ');
    throw new ConfigurationError(`${path.relative('.', file)}: ${reason}`, { cause });
  }
}

async function importedByHost(file: string): Promise<boolean> {
  const require = createRequire(file);
  // ts-node and tsx hook into `require`, and Jest replaces it.
  if (typeof jest !== 'undefined' || ('.ts' in require.extensions && isCommonJs(file))) {
    require(file);
    return true;
  }
  // jiti leaves JavaScript to Node anyway.
  if (!typeScript.test(file) || !typeScript.test(entryScript() ?? '')) return false;
  try {
    await import(pathToFileURL(file).href);
    return true;
  } catch (error) {
    if (notLoadable.test(Object(error).code)) return false;
    throw error;
  }
}

/** One for each `tsconfig.json`, whose path aliases it knows. They share one cache of modules. */
const loaders = new Map<string | undefined, Jiti>();

async function jitiFor(file: string): Promise<Jiti> {
  // Search modules are handed the running library as "appsearch". This is no dependency on what it exports.
  // The backticks keep the linter from counting it as a cycle, while a bundler still follows it.
  const [{ createJiti }, appsearch] = await Promise.all([import('jiti'), import(`../index.js`)]);
  const tsconfig = nearest('tsconfig.json', file);
  // Without a node_modules nearby, jiti's cache would run code from a folder that every user can write to.
  const options = { fsCache: false, virtualModules: { appsearch } };
  let jiti = loaders.get(tsconfig);
  try {
    jiti ??= createJiti(import.meta.url, { ...options, tsconfigPaths: tsconfig ?? false });
  } catch {
    // It may extend a package that is not deployed. A module that does use an alias then fails with its name.
    jiti = createJiti(import.meta.url, options);
  }
  loaders.set(tsconfig, jiti);
  return jiti;
}

/** The `package.json` of the copy of appsearch that the file would import by itself. */
function libraryManifestFor(file: string): string | undefined {
  try {
    return createRequire(file).resolve('appsearch/package.json');
  } catch {
    return undefined;
  }
}

function isCommonJs(file: string): boolean {
  const explicit = /\.([cm])[jt]s$/.exec(file)?.[1];
  if (explicit) return explicit === 'c';
  const manifest = nearest('package.json', file);
  return !manifest || JSON.parse(fs.readFileSync(manifest, 'utf8')).type !== 'module';
}

function nearest(name: string, below: string): string | undefined {
  const folder = path.dirname(below);
  if (folder === below) return undefined;
  const file = path.join(folder, name);
  return fs.existsSync(file) ? file : nearest(name, folder);
}
