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
