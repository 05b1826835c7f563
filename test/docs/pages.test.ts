import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, it } from 'vitest';
import * as library from '../../src/index.js';
import { settingNames } from '../../src/registry/settings-schema.js';
import { createDatabase } from '../support/database.js';
import { createFolder } from '../support/folders.js';

const project = fileURLToPath(new URL('../..', import.meta.url));
const read = (file) => fs.readFileSync(path.join(project, file), 'utf8');
const pages = [
  'README.md',
  ...fs
    .readdirSync(path.join(project, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const examplesIn = (page) => [...read(page).matchAll(/^```ts\n(.*?)^```/gms)].map(([, code]) => code);

/** An application that has appsearch installed. */
function application(files) {
  const folder = createFolder({ ...files, 'package.json': '{ "type": "module" }' });
  fs.mkdirSync(path.join(folder, 'node_modules'));
  fs.symlinkSync(project, path.join(folder, 'node_modules/appsearch'));
  for (const name of ['knex', 'express', 'jiti', '@types'])
    fs.symlinkSync(path.join(project, 'node_modules', name), path.join(folder, 'node_modules', name));
  return folder;
}

describe('the docs', () => {
  it.each(pages)('link from %s only to files and headings that exist', (page) => {
    const anchorsOf = (file) =>
      [...read(file).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
        title
          .toLowerCase()
          .replaceAll(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      );
    const broken = [...read(page).matchAll(/\]\((?!\w+:)([^)#]*)(?:#([^)]*))?\)/g)].filter(([, target, anchor]) => {
      const file = target ? path.join(path.dirname(page), target) : page;
      return !fs.existsSync(path.join(project, file)) || (anchor && !anchorsOf(file).includes(anchor));
    });
    expect(broken.map(([link]) => link)).toEqual([]);
  });

  it('are all listed in the README', () => {
    expect(pages.slice(1).filter((page) => !read('README.md').includes(`(${page})`))).toEqual([]);
  });

  it('name every export, every setting of a model and every source folder', () => {
    const missing = (names, page) => names.filter((name) => !read(page).includes(`\`${name}`));
    expect(missing(Object.keys(library), 'docs/library.md')).toEqual([]);
    expect(missing(settingNames, 'docs/models.md')).toEqual([]);
    const folders = fs
      .readdirSync(path.join(project, 'src'), { withFileTypes: true })
      .filter((entry) => entry.isDirectory());
    expect(
      missing(
        folders.map(({ name }) => `src/${name}`),
        'docs/code-map.md',
      ),
    ).toEqual([]);
  });

  it('have examples that compile under "strict"', () => {
    const examples = ['docs/guide.md', 'docs/models.md'].flatMap(examplesIn);
    const folder = application({
      ...Object.fromEntries(examples.map((code, index) => [`example-${index}.ts`, code])),
      'host.d.ts': "declare const app: import('express').Express; declare const knex: import('knex').Knex;",
      'tsconfig.json': JSON.stringify({
        compilerOptions: {
          strict: true,
          module: 'nodenext',
          target: 'es2022',
          noEmit: true,
          skipLibCheck: true,
          types: ['node'],
        },
      }),
    });
    expect(examples.length).toBeGreaterThan(5);
    execFileSync(path.join(project, 'node_modules/.bin/tsc'), ['--noCheck'], { cwd: project });
    expect(() =>
      execFileSync(path.join(project, 'node_modules/.bin/tsc'), { cwd: folder, stdio: 'inherit' }),
    ).not.toThrow();
  });
});

it("runs the guide's application", async () => {
  const { url } = await createDatabase(read('test/support/garage.sql'));
  const folder = application({
    ...Object.fromEntries(examplesIn('docs/guide.md').map((code) => [/^\/\/ (\S+)/.exec(code)![1], code])),
    'main.js': `
      import express from 'express';
      import connect from 'knex';
      import { createJiti } from 'jiti';
      Object.assign(globalThis, { app: express(), knex: connect({ client: 'pg', connection: '${url}' }) });
      const jiti = createJiti(import.meta.url, { fsCache: false });
      await jiti.import('./app.ts');
      const { rows, summary, classics } = await jiti.import('./report.ts');
      const server = app.listen(0, '127.0.0.1', async () => {
        const { choices } = await (await fetch('http://127.0.0.1:' + server.address().port + '/search/api/fields?model=cars')).json();
        console.log(JSON.stringify([rows.map((row) => row.url), summary, classics.map((car) => car.nickname), choices.map((field) => field.value)]));
        process.exit();
      });`,
  });
  expect(JSON.parse(execFileSync(process.execPath, ['main.js'], { cwd: folder, encoding: 'utf8' }))).toEqual([
    ['/cars/1'],
    'matching “bug”, where has any owner where (Group name = staff)',
    ['Ladybug'],
    ['year', 'nickname', 'make.name', 'comments.title', 'comments.content'],
  ]);
});
