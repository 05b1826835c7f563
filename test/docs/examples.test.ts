import { execFile, execFileSync, spawn } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { beforeAll, expect, it, onTestFinished, vi } from 'vitest';
import * as library from '../../src/index.js';
import { createDatabase } from '../support/database.js';
import { examplesIn, filesIn, pages, readPage } from '../support/docs.js';
import { createFolder } from '../support/folders.js';
import { freePort } from '../support/ports.js';

const project = fileURLToPath(new URL('../..', import.meta.url));
const tsc = path.join(project, 'node_modules/.bin/tsc');

/** An application that has appsearch installed. */
function application(files: Record<string, string>): string {
  const folder = createFolder({ ...files, 'package.json': '{ "type": "module" }' });
  fs.mkdirSync(path.join(folder, 'node_modules'));
  fs.symlinkSync(project, path.join(folder, 'node_modules/appsearch'));
  for (const name of ['knex', 'express', 'pg', '@types'])
    fs.symlinkSync(path.join(project, 'node_modules', name), path.join(folder, 'node_modules', name));
  return folder;
}

/** What the compiler has against the application. */
function compile(cwd: string, ...flags: string[]): Promise<string> {
  return promisify(execFile)(tsc, ['--skipLibCheck', ...flags], { cwd }).then(
    () => '',
    (error) => error.stdout || error.message,
  );
}

beforeAll(() => void execFileSync(tsc, ['--noCheck'], { cwd: project }));

/** What an excerpt may use without saying where it comes from. */
const surroundings = `
  ${Object.keys(library)
    .map((name) => `declare const ${name}: typeof import('appsearch').${name};`)
    .join('\n')}
  type SearchContext<User = unknown> = import('appsearch').SearchContext<User>;
  type Row = import('appsearch').Row;
  type User = { id: number; tenant: string; tenantId: number; dealerId: number; isAdmin: boolean; isManager: boolean };
  declare namespace Knex { type QueryBuilder = import('knex').Knex.QueryBuilder }
  declare const app: import('express').Express;
  declare const db: import('knex').Knex, knex: typeof db;
  declare const searches: import('appsearch').Searches;
  declare const user: User, car: { id: number };
  interface JQuery {
    appsearch(options?: Record<string, (...values: any[]) => unknown>): JQuery;
  }`;

it('has only examples that compile, those in TypeScript under "strict"', async () => {
  // The guide is run below, and the install tests run the recipes for hosts.
  const excerpts = pages
    .filter((page) => !['docs/guide.md', 'docs/hosts.md'].includes(page))
    .flatMap((page) =>
      ['ts', 'js'].flatMap((language) =>
        examplesIn(page, language).map((code, index) => [`${page}-${index + 1}.${language}`, code]),
      ),
    );
  expect(excerpts.length).toBeGreaterThan(20);
  const compilerOptions = { module: 'nodenext', target: 'es2022', types: ['node', 'jquery'], noEmit: true };
  const folder = application({
    ...Object.fromEntries(excerpts),
    'surroundings.d.ts': surroundings,
    'wrong.ts': "search.register('cars', { searchFields: 7 });",
    'tsconfig.json': JSON.stringify({ compilerOptions: { ...compilerOptions, strict: true, allowJs: true } }),
  });
  expect((await compile(folder)).match(/^\S.*/gm)).toEqual([expect.stringMatching(/^wrong\.ts/)]);
});

it("runs the guide's application, with no file but the guide's", async () => {
  const { url } = await createDatabase(readPage('test/support/garage.sql'));
  const files = filesIn('docs/guide.md');
  expect(Object.keys(files)).toHaveLength(examplesIn('docs/guide.md').length + 1);
  const cwd = application(files);
  expect(await compile(cwd)).toBe('');

  const env = { ...process.env, DATABASE_URL: url, PORT: `${await freePort()}` };
  expect(execFileSync(process.execPath, ['dist/report.js'], { cwd, env, encoding: 'utf8' }).split('\n')).toEqual([
    expect.stringMatching(/^matching “bug”, where has any owner where \(Group name (=|is) staff\) \[ '\/cars\/1' \]$/),
    "[ 'Ladybug' ]",
    '',
  ]);

  const server = spawn(process.execPath, ['dist/app.js'], { cwd, env, stdio: 'inherit' });
  onTestFinished(() => void server.kill());
  const reply = await vi.waitFor(() => fetch(`http://localhost:${env.PORT}/search/api/fields?model=cars`), 60_000);
  expect((await reply.json()).choices.map((field: any) => field.value)).toEqual([
    'year',
    'nickname',
    'make.name',
    'comments.title',
    'comments.content',
  ]);
});
