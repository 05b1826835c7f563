import fs from 'node:fs';
import path from 'node:path';
import request from 'supertest';
import { beforeAll, describe, expect, inject, it } from 'vitest';
import { createDatabase } from '../support/database.js';
import { examplesIn, filesIn, readPage } from '../support/docs.js';
import { createFolder } from '../support/folders.js';
import { install, run, serve, tsconfigWith, writeFiles } from './projects.js';

// TypeScript 5 is what ts-node, ts-jest and "module": "commonjs" with its default resolution need.
const packages = `
  typescript@5 @types/node@20 @types/pg@8 express@5 pg@8 tsx@4 ts-node@10 esbuild@0.28 pnpm@10 jest@30 ts-jest@29 @types/jest@30
  prisma@7 @prisma/client@7 @prisma/adapter-pg@7 drizzle-orm@0.45 fastify@5 @fastify/express@4
  @nestjs/core@11 @nestjs/common@11 @nestjs/platform-express@11 reflect-metadata@0.2 rxjs@7`;

const workspace = createFolder({ 'package.json': '{}' });
const carSearch = filesIn('README.md')['src/cars/search.ts']!;
let env: { DATABASE_URL: string };

beforeAll(async () => {
  env = { DATABASE_URL: (await createDatabase(readPage('test/support/garage.sql'))).url };
  await install(workspace, '--ignore-scripts', inject('archive'), ...packages.trim().split(/\s+/));
  writeFiles(workspace, filesIn('docs/hosts.md'));
});

/** A project inside the workspace, with the README's search module and any files that the docs give for it. */
function project(name: string, type: 'module' | 'commonjs', options = {}, files = {}): string {
  const folder = path.join(workspace, name);
  writeFiles(folder, {
    'package.json': { type },
    'tsconfig.json': tsconfigWith({ skipLibCheck: true, ...options }),
    'src/cars/search.ts': carSearch,
    ...files,
  });
  return folder;
}

async function compileAndServe(folder: string, more = {}) {
  await run(folder, ['tsc']);
  return serve(folder, ['node', 'dist/app.js'], { ...env, ...more });
}

/** The API finds the right cars, and the page and its script are served. */
async function expectSearch(origin: string, headers = {}): Promise<void> {
  const query = { model: 'cars', where: { field: 'nickname', op: 'eq', value: 'ladybug' } };
  const { body } = await request(origin).post('/search/api/search').set(headers).send(query).expect(200);
  expect(body.rows.map((row: any) => row.url)).toEqual(['/cars/2']);
  const { text } = await request(origin).get('/search?model=cars').set(headers).expect(200);
  const script = new URL(/<script[^>]+src="([^"]+)"/.exec(text)![1]!, `${origin}/search`);
  expect((await fetch(script, { headers })).status).toBe(200);
}

describe('the recipe for', () => {
  it('a URL searches, and lets the process end', async () => {
    const server = await compileAndServe(project('url', 'module'));
    await expectSearch(server.origin);
    expect(await server.stop()).toBe(0);
  });

  it('Prisma shares its pool', async () => {
    const schema = `
      generator client {
        provider = "prisma-client"
        output = "src/generated"
      }
      datasource db {
        provider = "postgresql"
      }
      model Car {
        id Int @id
        @@map("cars")
      }`;
    const folder = project('prisma', 'module', {}, { 'schema.prisma': schema });
    // Generating needs neither the check for updates nor the migration engine, which it would download.
    await run(folder, ['prisma', 'generate'], {
      CHECKPOINT_DISABLE: '1',
      PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
    });
    const { origin } = await compileAndServe(folder);
    await expectSearch(origin);
    const { body } = await request(origin).post('/search/api/search').send({ model: 'cars', count: 'exact' });
    await request(origin).get('/count').expect(200, `${body.count}`);
  });

  it('Drizzle shares its pool', async () => {
    const app = `
      import { SearchView } from 'appsearch';
      import { drizzle } from 'drizzle-orm/node-postgres';
      import express from 'express';
      import './cars/search.js';
      const db = drizzle(process.env.DATABASE_URL!);
      express().use('/search', await SearchView.router({ db: db.$client })).listen(Number(process.env.PORT), '127.0.0.1');`;
    await expectSearch((await compileAndServe(project('drizzle', 'module', {}, { 'src/app.ts': app }))).origin);
  });

  it('NestJS is covered by its guards', async () => {
    const app = `
      import { Module } from '@nestjs/common';
      import { NestFactory } from '@nestjs/core';
      import { SearchController } from './search.controller';
      @Module({ controllers: [SearchController] })
      class AppModule {}
      NestFactory.create(AppModule).then((app) => {
        app.useGlobalGuards({ canActivate: (context) => context.switchToHttp().getRequest().get('x-staff') === 'yes' });
        return app.listen(Number(process.env.PORT), '127.0.0.1');
      });`;
    const options = {
      module: 'commonjs',
      experimentalDecorators: true,
      emitDecoratorMetadata: true,
      esModuleInterop: true,
    };
    const { origin } = await compileAndServe(project('nest', 'commonjs', options, { 'src/app.ts': app }));
    await expectSearch(origin, { 'x-staff': 'yes' });
    for (const route of ['/search', '/search/', '/search/api/models']) await request(origin).get(route).expect(403);
  });

  it('Fastify is covered by its hooks', async () => {
    const { origin } = await compileAndServe(project('fastify', 'module'), { TOKEN: 'sesame' });
    await expectSearch(origin, { authorization: 'Bearer sesame' });
    for (const route of ['/search', '/search/api/models']) await request(origin).get(route).expect(403);
  });

  it('a bundler needs no sources', async () => {
    const folder = project('bundle', 'module');
    await run(folder, ['sh', '-c', examplesIn('docs/hosts.md', 'sh')[0]!]);
    fs.rmSync(path.join(folder, 'src'), { recursive: true });
    await expectSearch((await serve(folder, ['node', 'dist/app.js'], env)).origin);
  });
});

/** Prints how often the module that both the application and a search module import was evaluated, and a result. */
const counting = (ownFolder: string, pool: string) => ({
  'src/pool.ts': `export const counter = globalThis as { pools?: number }; counter.pools = (counter.pools ?? 0) + 1;`,
  'src/cars/search.ts': `import '${pool}';\n${carSearch}`,
  'src/app.ts': `
    import { autodiscover, openSearch } from 'appsearch';
    import { counter } from './pool.js';
    autodiscover(${ownFolder}).then(async () => {
      const searches = await openSearch({ db: process.env.DATABASE_URL! });
      const { rows } = await searches.run({ model: 'cars', q: 'ladybug' }).finally(searches.close);
      console.log(JSON.stringify([counter.pools, rows.map((row) => row.url)]));
    });`,
});
const once = '[1,["/cars/2"]]\n';

describe('autodiscover evaluates the application once', () => {
  const paths = { '@/*': ['./src/*'] };

  it.each([
    ['module', 'import.meta.dirname'],
    ['commonjs', '__dirname'],
  ] as const)('under tsx, with path aliases, in a project of the type %s', async (type, ownFolder) => {
    const folder = project(`tsx-${type}`, type, { paths }, counting(ownFolder, '@/pool.js'));
    expect(await run(folder, ['tsx', 'src/app.ts'], env)).toBe(once);
  });

  it('under ts-node', async () => {
    const files = counting('__dirname', '../pool');
    files['src/app.ts'] = files['src/app.ts'].replace('./pool.js', './pool');
    const folder = project('ts-node', 'commonjs', { module: 'commonjs', esModuleInterop: true }, files);
    expect(await run(folder, ['ts-node', 'src/app.ts'], env)).toBe(once);
  });

  it.each(['commonjs', 'node16', 'nodenext'])('compiled with "module": "%s", without its sources', async (module) => {
    // Checking the declarations once is enough.
    const options = { module, esModuleInterop: true, skipLibCheck: module !== 'node16' };
    const folder = project(module, 'commonjs', options, counting('__dirname', '../pool.js'));
    await run(folder, ['tsc']);
    fs.rmSync(path.join(folder, 'src'), { recursive: true });
    expect(await run(folder, ['node', 'dist/app.js'], env)).toBe(once);
  });
});

it('gives require and import one registry', async () => {
  const script = "import('appsearch').then(({ search }) => console.log(search === require('appsearch').search))";
  expect(await run(workspace, ['node', '-e', script])).toBe('true\n');
});

describe('Jest', () => {
  const test = `
    it('searches', async () => {
      await autodiscover(__dirname);
      const router = await SearchView.router({ db: process.env.DATABASE_URL });
      const server = require('express')().use(router).listen(0, '127.0.0.1');
      await require('node:events').once(server, 'listening');
      const page = await fetch('http://127.0.0.1:' + server.address().port + '/?model=cars&q=ladybug');
      expect(await page.text()).toContain('Ladybug');
      server.close();
      await router.close();
    }, 60000);`;
  const passed = async (folder: string, ...args: string[]) =>
    JSON.parse(await run(folder, ['jest', '--json', ...args], env)).numPassedTests;

  it('runs it with the default configuration', async () => {
    const folder = path.join(workspace, 'jest');
    writeFiles(folder, {
      'package.json': {},
      'cars/search.js': "require('appsearch').search.register('cars');",
      'app.test.js': `const { autodiscover, SearchView } = require('appsearch');${test}`,
    });
    expect(await passed(folder)).toBe(1);
  });

  it('runs it with ts-jest', async () => {
    const source = `import { autodiscover, SearchView } from 'appsearch';${test.replace('_URL', '_URL!')}`;
    const options = { module: 'commonjs', esModuleInterop: true, types: ['node', 'jest'] };
    expect(
      await passed(project('ts-jest', 'commonjs', options, { 'src/app.test.ts': source }), '--preset=ts-jest'),
    ).toBe(1);
  });
});

it('finds pg under pnpm without hoisting', async () => {
  const folder = createFolder({ 'package.json': '{}' });
  const pnpm = path.join(workspace, 'node_modules/.bin/pnpm');
  await run(folder, [pnpm, 'add', '--config.hoist=false', '--ignore-scripts', '--prefer-offline', inject('archive')]);
  // The command's shim in `.bin` would set NODE_PATH.
  const command = ['node', 'node_modules/appsearch/dist/cli/main.js', 'search', 'cars', 'id = 2', '--format', 'json'];
  expect(JSON.parse(await run(folder, command, env))).toMatchObject([{ nickname: 'Ladybug' }]);
});
