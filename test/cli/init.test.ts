import fs from 'node:fs';
import path from 'node:path';
import request from 'supertest';
import { beforeAll, expect, it } from 'vitest';
import { runCli, serveCli } from '../support/cli.js';
import { awkwardSql, createDatabase } from '../support/database.js';
import { createFolder } from '../support/folders.js';

let env: Record<string, string>;
const filesIn = (folder: string) =>
  fs
    .readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.ts'))
    .sort();

beforeAll(async () => {
  const { url } = await createDatabase(`
    create table authors (id int primary key, name text, password text);
    create table tags (id int primary key, word text);
    create table books (id int primary key, title text, author_id int references authors);
    create table book_tags (book_id int references books, tag_id int references tags, primary key (book_id, tag_id))`);
  env = { DATABASE_URL: url };
});

it('writes a module for each table but junctions, with related names and without secrets', async () => {
  const cwd = createFolder();
  await runCli(['init'], { cwd, env });
  expect(filesIn(cwd)).toEqual(['search/authors/search.ts', 'search/books/search.ts', 'search/tags/search.ts']);
  expect(fs.readFileSync(path.join(cwd, 'search/books/search.ts'), 'utf8')).toBe(`import { search } from 'appsearch';

search.register('books', {
  searchFields: ['id', 'title', 'author_id', { author: ['name'] }, { tags: ['word'] }],
  displayFields: ['id', 'title', 'author.name'],
  keywordFields: ['title', '=id', 'author.name'],
});
`);
  expect(fs.readFileSync(path.join(cwd, 'search/authors/search.ts'), 'utf8')).not.toContain('password');
});

it('keeps the modules that are there, whatever their folders are called', async () => {
  const mine = `import { search } from 'appsearch'; search.register('authors');`;
  const cwd = createFolder({ 'src/books/search.ts': mine });
  await runCli(['init', 'authors', 'books', '--search', 'src'], { cwd, env });
  expect(filesIn(cwd)).toEqual(['src/books-2/search.ts', 'src/books/search.ts']);
  expect(fs.readFileSync(path.join(cwd, 'src/books/search.ts'), 'utf8')).toBe(mine);
});

it('writes nothing when a table is unknown', async () => {
  const cwd = createFolder();
  const { code, stderr } = await runCli(['init', 'authors', 'boks'], { cwd, env });
  expect([code, filesIn(cwd)]).toEqual([1, []]);
  expect(stderr).toMatch(/no table "boks".*"books"/);
});

it('writes modules that work as written, for awkward names and types too', async () => {
  const { url } = await createDatabase(`${awkwardSql};
    create table "../it's" ("=sum" text, "a\\b" text); create table node_modules (id int)`);
  const options = { cwd: createFolder(), env: { DATABASE_URL: url } };
  await runCli(['init'], options);
  expect(fs.readdirSync(options.cwd)).toEqual(['search']);
  const { origin } = await serveCli(['serve', '--search', 'search'], options);
  const models = (await request(origin).get('/api/models')).body.choices.map((choice: any) => choice.value);
  expect(models).toEqual(expect.arrayContaining(["../it's", 'node_modules', 'people', 'tickets']));
  for (const model of models) await request(origin).post('/api/search').send({ model }).expect(200);

  const where = { field: 'assignee.name', op: 'starts_with', value: 'ada' };
  const { body } = await request(origin).post('/api/search').send({ model: 'tickets', where });
  expect(body.rows.map((row: any) => row.id)).toEqual(['2', '9007199254740993']);
});
