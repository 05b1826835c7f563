import { describe, expect, it } from 'vitest';
import { openSearch, Registry } from '../../src/index.js';
import { everyTable } from '../../src/registry/models.js';
import { openService } from '../../src/service/service.js';
import { createDatabase } from '../support/database.js';

const { db } = await createDatabase(`
  CREATE TABLE users (id int PRIMARY KEY, name text, password text, salary int, photo bytea);
  CREATE TABLE session (sid text PRIMARY KEY, user_id int REFERENCES users, expire date);
  CREATE TABLE visits (id int PRIMARY KEY, page text, visitor text REFERENCES session);
  CREATE TABLE invitations (word text PRIMARY KEY, email text);
  CREATE TABLE devices (id bytea PRIMARY KEY, name text);
  INSERT INTO users VALUES (1, 'Wren', 'LIVE-hash', 100, 'x');
  INSERT INTO session VALUES ('LIVE-1', 1, '2030-01-01'), ('LIVE-2', 1, '2030-01-02');
  INSERT INTO visits VALUES (1, '/home', 'LIVE-1');
  INSERT INTO invitations VALUES ('LIVE-3', 'wren@example.org');
  INSERT INTO devices VALUES ('\\x01', 'Gate')`);

const run = async (options, query) => (await openSearch({ db, registry: everyTable, ...options })).run(query);
const columnsOf = async (options, model) => (await run(options, { model })).columns.map(({ key }) => key);
const unknown = (code) => ({ errors: [{ code }] });

it('leaves secrets and binary data out of the default columns, but not a binary key', async () => {
  expect([await columnsOf({}, 'users'), await columnsOf({}, 'devices')]).toEqual([
    ['id', 'name', 'salary'],
    ['id', 'name'],
  ]);
});

it.each([
  ['every table', everyTable],
  ['registered models', new Registry().register('session').register('visits')],
])('keeps a secret key, and the foreign keys to it, out of rows and cursors of %s', async (_name, registry) => {
  const sessions = await run({ registry }, { model: 'session', limit: 1 });
  const visits = await run({ registry }, { model: 'visits' });
  expect([sessions.rows[0]?.id, visits.rows[0]?.values]).toEqual([null, { id: 1, page: '/home' }]);
  expect(JSON.stringify(sessions) + Buffer.from(sessions.next!, 'base64url')).not.toContain('LIVE');
  expect((await run({ registry }, { model: 'visits', q: 'LIVE-1' })).rows).toEqual([]);
});

it('offers a secret key that a model names', async () => {
  const registry = new Registry().register('session', { displayFields: ['sid'] });
  expect((await run({ registry }, { model: 'session' })).rows.map(({ id }) => id)).toEqual(['LIVE-1', 'LIVE-2']);
});

describe('exclude', () => {
  it('leaves columns out of the default fields and keywords', async () => {
    const registry = new Registry().register('users', { exclude: ['salary', 'name', 'id'], displayFields: ['name'] });
    await expect(run({ registry }, { model: 'users', sort: ['salary'] })).rejects.toMatchObject(
      unknown('unknown_field'),
    );
    expect((await run({ registry }, { model: 'users', q: 'wren' })).rows).toEqual([]);
    expect((await run({ registry }, { model: 'users' })).rows).toMatchObject([{ id: '1', values: { name: 'Wren' } }]);
  });

  it('hides a key that is no serial number', async () => {
    const registry = new Registry().register('invitations', { exclude: ['word'] });
    expect(JSON.stringify(await run({ registry }, { model: 'invitations' }))).not.toContain('LIVE');
  });

  it('must name columns', async () => {
    await expect(run({ registry: new Registry().register('users', { exclude: ['salery'] }) }, {})).rejects.toThrow(
      'exclude: the table "users" has no column "salery". Did you mean "salary"?',
    );
  });
});

describe('--show and --hide', () => {
  it('overrule the guess, and the longer pattern wins', async () => {
    expect(await columnsOf({ overrides: { show: ['users.pass*'], hide: ['*.salary'] } }, 'users')).toEqual([
      'id',
      'name',
      'password',
    ]);
    expect(await columnsOf({ overrides: { show: ['users.name'], hide: ['users'] } }, 'users')).toEqual(['name']);
  });

  it('hide a table from the menu and from every path', async () => {
    const options = { overrides: { hide: ['users'] } };
    await expect(run(options, { model: 'users' })).rejects.toMatchObject(unknown('unknown_model'));
    await expect(run(options, { model: 'session', columns: ['user.name'] })).rejects.toMatchObject(
      unknown('unknown_field'),
    );
    expect((await run(options, { model: 'session', q: 'wren' })).rows).toEqual([]);
  });

  it('hide a column that a model names', async () => {
    const registry = new Registry().register('users', { displayFields: ['name', 'salary'] });
    expect(await columnsOf({ registry, overrides: { hide: ['users.salary'] } }, 'users')).toEqual(['name']);
  });

  it.each([
    ['users.salery', 'Did you mean "users.salary"?'],
    ['salary', 'For that column in every table, write "*.salary".'],
  ])('refuse %s, which matches nothing', async (pattern, hint) => {
    await expect(run({ overrides: { hide: [pattern] } }, {})).rejects.toThrow(`matches no table or column. ${hint}`);
  });

  it('leave the notice to what was guessed', async () => {
    const { notices } = await openService({
      db,
      registry: everyTable,
      overrides: { show: ['*.photo'], hide: ['*.salary'] },
    });
    expect(notices).toEqual([expect.stringContaining(': session.sid, users.password, visits.visitor. ')]);
  });
});
