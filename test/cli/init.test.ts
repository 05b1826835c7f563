import fs from 'node:fs';
import path from 'node:path';
import request from 'supertest';
import { beforeAll, describe, expect, it } from 'vitest';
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

describe('on a schema without foreign keys', () => {
  const cwd = createFolder();
  let url: string;
  let stdout: string;
  const moduleOf = (table: string) => fs.readFileSync(path.join(cwd, `search/${table}/search.ts`), 'utf8');

  beforeAll(async () => {
    ({ url } = await createDatabase(`
      create table schema_migrations (version text primary key);
      create table users (id int primary key, first_name text, last_name text, api_key text);
      create table posts (id int primary key, lock_version int, updated_at date, cached_html text, legacy_id int, pinned bool,
        locked bool, settings jsonb, deleted_at date, user_id int, status text, title text, published_on date, price numeric);
      create table comments (id int primary key, subject_type text, subject_id int, body text);
      create table likes (id int primary key, thing_type text, thing_id int);
      insert into users values (1, 'Wren', 'Hale', 'LIVE');
      insert into posts (id, user_id, title, deleted_at) values (1, 1, 'Seeds', null), (2, 1, 'Soil', '2024-01-01');
      insert into comments values (1, 'Post', 1, 'Thanks'), (2, 'App\\Models\\User', 1, 'Welcome')`));
    ({ stdout } = await runCli(['init', '--hide', 'posts.legacy_id'], { cwd, env: { DATABASE_URL: url } }));
  });

  it("skips a framework's tables, and says what it has left out", () => {
    expect(filesIn(cwd).map((file) => file.split('/')[1])).toEqual(['comments', 'likes', 'posts', 'users']);
    expect(stdout).toContain('binary data: users.api_key. ');
    expect(moduleOf('users') + moduleOf('posts')).not.toMatch(/api_key|legacy_id/);
  });

  it('writes down the guessed and the generic relations', () => {
    expect(moduleOf('posts')).toContain(`user: { table: 'users', from: 'user_id' },`);
    expect(moduleOf('users')).toContain(`posts: { table: 'posts', to: 'user_id' },`);
    expect(moduleOf('comments')).toContain(`generic: { type: 'subject_type', id: 'subject_id', targets: {`);
    expect(moduleOf('likes')).toContain(`// thing: { generic: { type: 'thing_type', id: 'thing_id',`);
  });

  it('shows the columns that name and describe a record, wherever they stand', () => {
    const shown = /displayFields: \[(.*?)\],\n {2}keywordFields/s
      .exec(moduleOf('posts'))![1]!
      .replaceAll(/\s+/g, ' ')
      .trim();
    expect(shown).toMatch(
      /^'id', 'title', .*\['User', 'user.first_name\+last_name'\], 'status', 'published_on', 'price'/,
    );
    expect(shown).not.toMatch(/lock_version|cached_html|settings|deleted_at/);
  });

  it('writes modules that work with no guessing, and leave out deleted records', async () => {
    const { origin } = await serveCli(['serve', '--search', 'search', '--no-guess-relations'], {
      cwd,
      env: { DATABASE_URL: url },
    });
    const found = async (model: string, query: object) =>
      (
        await request(origin)
          .post('/api/search')
          .send({ model, ...query })
      ).body.rows.map((row: any) => row.id);
    expect(await found('posts', { q: 'hale' })).toEqual(['1']);
    expect(await found('comments', { where: { field: 'subject.posts.title', op: 'eq', value: 'seeds' } })).toEqual([
      '1',
    ]);
    expect(await found('users', { where: { field: 'comments.body', op: 'eq', value: 'welcome' } })).toEqual(['1']);
    expect(await found('users', { where: { field: 'comments.body', op: 'eq', value: 'thanks' } })).toEqual([]);
  });
});

it("reads the targets of Django's generic keys from its content types", async () => {
  const { url } = await createDatabase(`
    create table django_content_type (id int primary key, app_label text, model text);
    create table blog_post (id int primary key, title text);
    create table blog_note (id int primary key, content_type_id int references django_content_type, object_id int);
    insert into django_content_type values (7, 'blog', 'post'), (8, 'blog', 'note');
    insert into blog_note values (1, 7, 1)`);
  const cwd = createFolder();
  await runCli(['init', 'blog_note'], { cwd, env: { DATABASE_URL: url } });
  expect(fs.readFileSync(path.join(cwd, 'search/blog_note/search.ts'), 'utf8')).toContain(
    `object: { generic: { type: 'content_type_id', id: 'object_id', targets: { blog_post: '7' } } },`,
  );
});
