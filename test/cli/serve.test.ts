import type { Knex } from 'knex';
import request from 'supertest';
import { beforeAll, describe, expect, inject, it } from 'vitest';
import { runCli, serveCli } from '../support/cli.js';
import { awkwardSql, createDatabase, runScript } from '../support/database.js';
import { createFolder } from '../support/folders.js';

let db: Knex;
let url: string;
type Server = Awaited<ReturnType<typeof serveCli>>;

const serve = (args: string[] = [], env = {}) => serveCli(['serve', '--database-url', url, ...args], { env });
const post = ({ origin }: Server, query: object) => request(origin).post('/api/search').send(query);
const ids = (reply: request.Response) => reply.body.rows.map((row: any) => row.id);
const logOf = ({ output }: Server) =>
  output.stderr
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line));

beforeAll(async () => {
  ({ db, url } = await createDatabase(awkwardSql));
});

describe('with no configuration', () => {
  let server: Server;
  beforeAll(async () => {
    server = await serve(['--allow-host', 'Search.example']);
  });

  it('searches every table, on loopback', async () => {
    expect(server.origin).toMatch(/^http:\/\/127\.0\.0\.1:/);
    expect(
      ids(await post(server, { model: 'people', where: { field: 'name', op: 'contains', value: 'quill' } })),
    ).toEqual(['1']);
  });

  it('has the page at its root, with security headers', async () => {
    const page = await request(server.origin).get('/?model=people&q=quill').expect(200);
    expect(page.text).toContain('Ada');
    // The keyword also finds those whose manager is shown as Ada Quill, but nobody further down.
    expect(page.text).toContain('Орлова');
    expect(page.text).not.toContain('Dev Rao');
    expect(page.headers['content-security-policy']).toContain("default-src 'self'");
    expect(page.headers['x-content-type-options']).toBe('nosniff');
  });

  it.each([
    ['localhost:8080', 200],
    ['[::1]:8080', 200],
    ['search.example', 200],
    ['other.example', 403],
    ['127.0.0.1.other.example', 403],
  ])('answers the host name %s with %i', async (host, status) => {
    expect((await request(server.origin).get('/api/models').set('Host', host)).status).toBe(status);
  });
});

it('serves only the models of --search', async () => {
  const folder = createFolder({ 'search.ts': `import { search } from 'appsearch'; search.register('people');` });
  const { body } = await request((await serve(['--search', folder])).origin).get('/api/models');
  expect(body.choices.map((choice: any) => choice.value)).toEqual(['people']);
});

it('says at start-up what it hides, and takes --show, --hide, --no-guess-relations and --language', async () => {
  const { url: own } = await createDatabase(`
    create table users (id int primary key, password text, pin text, salary int);
    create table api_keys (id int primary key, key text, user_id int);
    create table audit_log (id int)`);
  const flags = ['--show', 'users.pin', '--hide', 'audit_*,*.salary', '--no-guess-relations', '--language', 'de'];
  const server = await serveCli(['serve', '--database-url', own, ...flags]);
  await expect.poll(() => server.output.stderr).toContain('binary data: api_keys.key, users.password. ');
  expect((await post(server, { model: 'users' })).body.columns.map(({ key }: any) => key)).toEqual(['id', 'pin']);
  await post(server, { model: 'audit_log' }).expect(400);
  await post(server, { model: 'api_keys', columns: ['user.id'] }).expect(400);
  expect((await request(server.origin).get('/')).text).toContain('lang="de"');
});

it('sends searches to --replica', async () => {
  const replica = await createDatabase(`${awkwardSql}; update people set team = 'copied' where id = 4`);
  expect(ids(await post(await serve(['--replica', replica.url]), { model: 'people', q: 'copied' }))).toEqual(['4']);
});

it('reads dates by --locale and cuts days by --time-zone', async () => {
  const server = await serve(['--locale', 'en-GB', '--time-zone', 'Europe/Berlin']);
  expect(
    ids(await post(server, { model: 'tickets', where: { field: 'opened_at', op: 'eq', value: '01/04/2024' } })),
  ).toEqual(['3']);
});

it('asks for the password everywhere but /healthz, and logs neither it nor what was searched for', async () => {
  const server = await serve([], { APPSEARCH_PASSWORD: 'sésame:open' });
  const get = (path: string) => request(server.origin).get(path);
  await get('/api/models')
    .expect(401)
    .expect('WWW-Authenticate', /^Basic/);
  await get('/api/models').auth('anyone', 'sésame').expect(401);
  await get('/?model=people&q=private').auth('anyone', 'sésame:open').expect(200);
  await get('/healthz').expect(200, { status: 'ok' });
  server.child.kill();
  await server.finished;

  const requests = logOf(server).filter(({ msg }) => msg === 'request');
  expect(requests.map(({ path, status }) => `${status} ${path}`)).toEqual([
    '401 /api/models',
    '401 /api/models',
    '200 /',
    '200 /healthz',
  ]);
  expect(server.output.stdout + server.output.stderr).not.toMatch(/sésame|private|Basic|postgres:\/\/\w+:/);
});

it('goes beyond loopback only with a password or --no-password', async () => {
  // The unusable URL ends each run that passes the guard, before it can listen.
  const attempt = async (args: string[], env = {}) =>
    (await runCli(['serve', '--host', '0.0.0.0', '--database-url', 'none', ...args], { env })).stderr;
  expect(await attempt([])).toContain('Set APPSEARCH_PASSWORD');
  expect(await attempt([], { APPSEARCH_PASSWORD: '' })).toContain('Set APPSEARCH_PASSWORD');
  expect(await attempt([], { APPSEARCH_PASSWORD: 'x' })).toContain('is not a URL');
  expect(await attempt(['--no-password'])).toContain('is not a URL');
});

it('lets a running search finish on SIGTERM, and logs it as slow', async () => {
  const server = await serve(['--slow', '0.001', '--timeout', '100']);
  const lock = await db.transaction();
  await lock.raw('lock table people');
  const reply = post(server, { model: 'people', where: { field: 'id', op: 'eq', value: 2 } }).then(ids);
  await expect
    .poll(() => db('pg_stat_activity').where({ datname: new URL(url).pathname.slice(1), wait_event_type: 'Lock' }))
    .not.toEqual([]);

  server.child.kill('SIGTERM');
  await expect
    .poll(() =>
      request(server.origin)
        .get('/healthz')
        .then(
          () => 'open',
          () => 'closed',
        ),
    )
    .toBe('closed');
  await lock.rollback();
  expect(await reply).toEqual(['2']);
  expect((await server.finished).code).toBe(0);
  expect(logOf(server)).toContainEqual(expect.objectContaining({ level: 'warn', msg: 'slow search', model: 'people' }));
});

it('stops a search at --timeout', async () => {
  const server = await serve(['--timeout', '0.2']);
  const lock = await db.transaction();
  await lock.raw('lock table people');
  const reply = await post(server, { model: 'people' });
  await lock.rollback();
  expect([reply.status, reply.body.errors[0].code]).toEqual([504, 'timeout']);
});

it('says how to add a missing extension, and reports on /healthz whether the database answers', async () => {
  const bare = await createDatabase('create table notes (id int)', { extensions: false });
  const server = await serveCli(['serve', '--database-url', bare.url]);
  await expect.poll(() => server.output.stderr).toContain('CREATE EXTENSION pg_trgm');

  const name = new URL(bare.url).pathname.slice(1);
  const health = async () => (await request(server.origin).get('/healthz')).status;
  await runScript(inject('serverUrl'), `alter database ${name} allow_connections false`);
  await db.raw('select pg_terminate_backend(pid) from pg_stat_activity where datname = ?', [name]);
  await expect.poll(health).toBe(503);
  await post(server, { model: 'notes' });
  await expect.poll(() => logOf(server)).toContainEqual(expect.objectContaining({ level: 'error', cause: '55000' }));
  await runScript(inject('serverUrl'), `alter database ${name} allow_connections true`);
  await expect.poll(health).toBe(200);
});
