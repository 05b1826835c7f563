import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, it } from 'vitest';
import { createFolder } from '../support/folders.js';
import { built, runNode } from '../support/node.js';

const registers = (table: string) => `import { search } from 'appsearch'; search.register('${table}');`;

const modules = {
  'src/cars/search.ts': `import { ModelSearch, type Row, search } from 'appsearch';
    import { table } from './table.js';
    class CarSearch extends ModelSearch { age(car: Row): number { return Number(car.year); } }
    search.register(table, CarSearch);`,
  'src/cars/table.ts': `export const table: string = 'cars';`,
  'src/deep/er/search.mjs': registers('makes'),
  'src/research.ts': registers('near_miss'),
  'src/node_modules/other/search.js': registers('dependency'),
  'src/.cache/search.js': registers('hidden'),
};

function installed(folder: string): string {
  fs.mkdirSync(path.join(folder, 'node_modules'));
  fs.symlinkSync(fileURLToPath(new URL('../..', import.meta.url)), path.join(folder, 'node_modules/appsearch'));
  return folder;
}

/** Discovers twice, in a process of its own, and gives the registered tables or the error. */
function discover(folder: string, before = ''): Promise<string> {
  const script = `import { autodiscover, search } from '${built('index.js')}';
    ${before}
    try {
      await Promise.all([autodiscover('src'), autodiscover('src')]);
      console.log(search.entries().map(([table]) => table).sort().join());
    } catch (error) { console.log(error.name + ': ' + error.message); }`;
  return runNode(script, folder);
}

describe.each([
  ['an ES-module', '{"type":"module"}', registers('users')],
  ['a CommonJS', '{}', `require('appsearch').search.register('users');`],
])('in %s project', (_, manifest, users) => {
  const files = { ...modules, 'package.json': manifest, 'src/users/search.js': users };

  it('loads every search module once', async () => {
    expect(await discover(installed(createFolder(files)))).toBe('cars,makes,users');
  });

  it('works where appsearch is not installed', async () => {
    expect(await discover(createFolder(files))).toBe('cars,makes,users');
  });

  it('registers with the running library where the project has another copy', async () => {
    const copy = {
      'node_modules/appsearch/package.json': '{"main":"index.js"}',
      'node_modules/appsearch/index.js': 'exports.search = { register() {} };',
    };
    expect(await discover(createFolder({ ...files, ...copy }))).toBe('cars,makes,users');
  });

  it('does not run a JavaScript module again that the application has imported', async () => {
    const before = `await import('./src/users/search.js');`;
    expect(await discover(installed(createFolder(files)), before)).toBe('cars,makes,users');
  });
});

it('runs a module once when another module imports it', async () => {
  const folder = createFolder({
    'src/a/search.ts': `import '../b/search.js'; ${registers('a')}`,
    'src/b/search.ts': registers('b'),
  });
  expect(await discover(folder)).toBe('a,b');
});

it('passes over the compiled twin of a module, and follows a looping link once', async () => {
  const folder = createFolder({ 'src/search.ts': registers('source'), 'src/search.js': registers('compiled') });
  fs.symlinkSync('.', path.join(folder, 'src/loop'));
  expect(await discover(folder)).toBe('source');
});

it.each([
  ['a syntax error', 'const = 1;', /Unexpected token.*search\.ts:1:6$/],
  ['an exception', `throw new Error('first\\nsecond');`, /first second$/],
  ['a missing import', `import 'absent';`, /Cannot find module 'absent'$/],
])('names the file with %s in one line', async (_, source, reason) => {
  const answer = await discover(createFolder({ 'src/cars/search.ts': source }));
  expect(answer).toMatch(/^ConfigurationError: src\/cars\/search\.ts: [^\n]+$/);
  expect(answer).toMatch(reason);
});

it('says so when the folder does not exist', async () => {
  expect(await discover(createFolder())).toMatch(/^ConfigurationError: There is no folder .*src to find/);
});

it('knows the path aliases of tsconfig.json, and gets by where that file cannot be read', async () => {
  const paths = { '@/*': ['./src/*'] };
  const aliased = createFolder({
    'tsconfig.json': JSON.stringify({ compilerOptions: { paths } }),
    'src/table.ts': `export const table = 'cars';`,
    'src/search.ts': `import { search } from 'appsearch'; import { table } from '@/table.js'; search.register(table);`,
  });
  expect(await discover(aliased)).toBe('cars');
  const pruned = createFolder({ 'tsconfig.json': '{ "extends": "absent" }', 'src/search.ts': registers('makes') });
  expect(await discover(pruned)).toBe('makes');
});

describe.each(['dist', 'build/src'])('in an application that is compiled to %s', (output) => {
  const compiled = {
    'package.json': '{"type":"module"}',
    [`${output}/cars/search.js`]: registers('compiled'),
    [`${output}/bin/start.js`]: `import { autodiscover, search } from 'appsearch';
      await autodiscover(process.argv[2]).catch((error) => console.log(error.message));
      console.log(search.entries().map(([table]) => table).join());`,
  };
  const start = (files: Record<string, string>, folder: string) =>
    execFileSync(process.execPath, [`${output}/bin/start.js`, folder], {
      cwd: installed(createFolder(files)),
      encoding: 'utf8',
    }).trim();

  it('takes the compiled modules for their sources, and none that the compiler has left behind', () => {
    const files = { 'src/cars/search.ts': registers('source'), [`${output}/old/search.js`]: registers('deleted') };
    expect(start({ ...compiled, ...files }, 'src')).toBe('compiled');
  });

  it('finds them where the sources are not deployed, but not under a misspelt name', () => {
    expect(start(compiled, 'src')).toBe('compiled');
    expect(start(compiled, 'scr')).toMatch(/^There is no folder .*scr to find search modules in\.$/);
  });
});
