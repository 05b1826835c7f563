import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import request from 'supertest';
import { beforeAll, describe, expect, inject, it } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { readManifest, urlOf } from '../../src/engines/postgres/embedded/manifest.js';
import { filesIn } from '../support/docs.js';
import { createFolder } from '../support/folders.js';
import { install, root, run, serve, tsconfigWith, writeFiles } from './projects.js';

const { devDependencies, peerDependencies } = manifest;
const tools = [`typescript@${devDependencies.typescript}`, `@types/node@${devDependencies['@types/node']}`];
const oldestPeers = Object.entries(peerDependencies).map(([name, range]) => `${name}@${/[\d.]+/.exec(range)}`);

/** A small application around the README's TypeScript, exactly as it stands. */
function hostFiles(): Record<string, string | object> {
  const readme = filesIn('README.md');
  return {
    'tsconfig.json': tsconfigWith(),
    'views/layout.ejs': '<!doctype html><title>Host</title><h1>The host’s own layout</h1><%- search %>',
    'src/cars/search.ts': readme['src/cars/search.ts']!,
    'src/host.ts': `
      import express from 'express';
      import createKnex from 'knex';
      export const app = express().set('view engine', 'ejs');
      export const knex = createKnex({ client: 'pg', connection: process.env.DATABASE_URL });`,
    'src/app.ts': `
      import { app, knex } from './host.js';
      ${readme['src/app.ts']}
      app.use('/framed', await SearchView.router({ db: knex, template: 'layout' }));
      app.listen(Number(process.env.PORT), '127.0.0.1');`,
  };
}

async function saabs(origin: string) {
  const where = { field: 'make.name', op: 'eq', value: 'saab' };
  const { body } = await request(origin).post('/search/api/search').send({ model: 'cars', where }).expect(200);
  return body.rows.map((row: any) => row.values['make.name']);
}

it('has a manifest that publint accepts', async () => {
  expect(await run(root, ['publint', 'run', '--strict', inject('archive')])).toMatch(/All good|Suggestions/);
});

it('ships nothing internal in its declarations', async () => {
  const declarations = await run(root, [
    'sh',
    '-c',
    `tar -xzOf "$0" --wildcards '*.d.ts' | grep -c -e @internal -e 'class Searcher'`,
    inject('archive'),
  ]);
  expect(declarations.trim()).toBe('1');
});

describe.each([
  [
    'npm pack, with install scripts off and the oldest peers',
    () => [inject('archive'), '--ignore-scripts', ...oldestPeers, '@types/express@4'],
    // The declarations of Knex 3.0 have faults of their own.
    ['--skipLibCheck'],
  ],
  ['git', () => [`git+${pathToFileURL(root)}`], []],
])('installed into an empty folder from %s', (_, source, compilerFlags) => {
  const folder = createFolder({ 'package.json': '{"type":"module"}' });
  let demo: string;

  beforeAll(async () => {
    await install(folder, ...source());
    ({ origin: demo } = await serve(folder, ['npx', '--no', 'appsearch', 'demo']));
  });

  it('runs the demo, with its script and styles', async () => {
    expect(await saabs(demo)).toEqual(Array(50).fill('Saab'));
    const { text } = await request(demo).get('/search?model=cars').expect(200);
    const assets = [...text.matchAll(/<(?:script|link)[^>]+(?:src|href)="([^"]+)"/g)].map((match) => match[1]!);
    expect(assets.join()).toMatch(/appsearch\.js/);
    for (const asset of assets) expect((await fetch(new URL(asset, demo))).status, asset).toBe(200);
  });

  it('leaves the application with one Express and one Knex', async () => {
    const paths = await run(folder, ['npm', 'ls', '--all', '--parseable', 'express', 'knex']);
    expect(
      paths
        .trim()
        .split('\n')
        .map((found) => path.relative(folder, found))
        .sort(),
    ).toEqual(['node_modules/express', 'node_modules/knex']);
  });

  it("type-checks the README's example, and serves it under the application's own layout", async () => {
    writeFiles(folder, hostFiles());
    await install(folder, '--ignore-scripts', ...tools);
    await run(folder, ['tsc', ...compilerFlags]);

    const embedded = path.join(folder, '.appsearch');
    const databasePort = Number(fs.readFileSync(path.join(embedded, 'postgres/postmaster.pid'), 'utf8').split('\n')[3]);
    const DATABASE_URL = urlOf(readManifest(embedded)!, databasePort);
    const { origin } = await serve(folder, ['node', 'dist/app.js'], { DATABASE_URL });
    expect(await saabs(origin)).toEqual(Array(50).fill('Saab'));
    expect((await request(origin).get('/framed?model=cars').expect(200)).text).toMatch(/own layout.*href="\/cars\/1"/s);
  });
});
