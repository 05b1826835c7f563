import request from 'supertest';
import { expect, it } from 'vitest';
import { runCli, serveCli } from '../support/cli.js';
import { createDatabase } from '../support/database.js';
import { createFolder } from '../support/folders.js';

async function usernames(origin: string, q: string) {
  const { body } = await request(origin).post('/search/api/search').send({ model: 'users', q }).expect(200);
  return body.rows.map((row: any) => row.values.username);
}

it('runs on the embedded database, takes fixtures while running, and keeps them through a kill -9', async () => {
  const fixture = [{ model: 'auth.user', pk: 25, fields: { username: 'newcomer', groups: [2] } }];
  const cwd = createFolder({ 'more.json': JSON.stringify(fixture) });
  const first = await serveCli(['demo'], { cwd });
  expect(first.output.stderr).toMatch(/Creating an empty database.*\nWriting to the embedded database in \.appsearch/);
  expect(await usernames(first.origin, 'newcomer')).toEqual([]);

  expect((await runCli(['loaddata', 'more.json'], { cwd })).code).toBe(0);
  expect(await usernames(first.origin, 'newcomer')).toEqual(['newcomer']);

  first.child.kill('SIGKILL');
  await first.finished;
  const second = await serveCli(['demo'], { cwd });
  expect(await usernames(second.origin, 'newcomer')).toEqual(['newcomer']);
  second.child.kill('SIGINT');
  expect((await second.finished).code).toBe(0);
});

it('refuses a database with tables of its own, even under a name that the demo uses', async () => {
  const { db, url } = await createDatabase('create table users (id int)');
  const { code, stderr } = await runCli(['demo', '--database-url', url, '--port', '0']);
  expect(code).toBe(1);
  expect(stderr).toContain('tables that the demo did not create (users)');
  expect(await db('pg_tables').where({ schemaname: 'public' }).pluck('tablename')).toEqual(['users']);
});

it('will not leave loopback with its published password', async () => {
  // The unusable URL ends each run that passes the guard, before it can listen.
  const attempt = async (APPSEARCH_PASSWORD: string) =>
    (await runCli(['demo', '--host', '0.0.0.0', '--database-url', 'none'], { env: { APPSEARCH_PASSWORD } })).stderr;
  expect(await attempt('')).toContain('password is published');
  expect(await attempt('open-sesame')).toContain('password is published');
  expect(await attempt('my own')).toContain('is not a URL');
});
