import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import pg from 'pg';
import { beforeAll, describe, expect, it } from 'vitest';
import { openEmbedded } from '../../../../src/engines/postgres/embedded/index.js';
import { isAlive } from '../../../../src/engines/postgres/embedded/lock.js';
import { atEndOfFile } from '../../../support/cleanup.js';
import { createFolder } from '../../../support/folders.js';
import { built } from '../../../support/node.js';

// The parent has mode 0700, so under root the server's account cannot walk to its data.
const folder = path.join(createFolder(), 'my data');
const manifestFile = path.join(folder, 'database.json');
const pidFile = path.join(folder, 'postgres/postmaster.pid');
const serverPid = () => Number.parseInt(fs.readFileSync(pidFile, 'utf8'), 10);

async function query(url: string, text: string) {
  const client = new pg.Client(url);
  try {
    await client.connect();
    return (await client.query({ text, rowMode: 'array' })).rows?.flat();
  } finally {
    await client.end();
  }
}

async function openAndQuery(text = 'select note from kept', location = folder) {
  const { url, close } = await openEmbedded(location);
  return query(url, text).finally(close);
}

async function startOwner() {
  const source = `import { openEmbedded } from '${built('engines/postgres/embedded/index.js')}';
    console.log((await openEmbedded(process.argv[1])).url); process.stdin.resume();`;
  const owner = spawn(process.execPath, ['--input-type=module', '-e', source, folder]);
  atEndOfFile(() => owner.kill());
  const url = String((await once(owner.stdout, 'data'))[0]).trim();
  return { url, kill: () => owner.kill('SIGKILL') && once(owner, 'exit') };
}

beforeAll(() => openAndQuery(`create table kept as select 'still here' as note; create extension pg_trgm`));

it('keeps its data between runs, and leaves no server behind', async () => {
  expect(await openAndQuery()).toEqual(['still here']);
  expect(fs.existsSync(pidFile)).toBe(false);
});

it('listens on loopback only, and wants the password that only its owner can read', async () => {
  const { url, close } = await openEmbedded(folder);
  const where = `select current_setting('listen_addresses'), current_setting('unix_socket_directories')`;
  expect(await query(url, where)).toEqual(['127.0.0.1', '']);
  const guessed = Object.assign(new URL(url), { password: 'appsearch' }).href;
  await expect(query(guessed, 'select 1')).rejects.toThrow('password authentication failed');
  expect(fs.statSync(manifestFile).mode & 0o777).toBe(0o600);
  await close();
});

it('folds case, sorts and finds trigrams outside ASCII', async () => {
  const text = `select lower('ÉЖ'), 'é' < 'f', cardinality(show_trgm('жук'))`;
  expect(await openAndQuery(text)).toEqual(['éж', true, 4]);
});

it('lets a second process join, and keeps running when that one leaves', async () => {
  const owner = await startOwner();
  const guest = await openEmbedded(folder);
  await guest.close();
  expect(guest.url).toBe(owner.url);
  expect(await query(owner.url, 'select note from kept')).toEqual(['still here']);
  await owner.kill();
});

it('starts one server when two ask at once', async () => {
  const [first, second] = await Promise.all([openEmbedded(folder), openEmbedded(folder)]);
  expect(second.url).toBe(first.url);
  await first.close();
});

describe('after a kill -9', () => {
  it('of its owner, the server stops by itself', async () => {
    const owner = await startOwner();
    const server = serverPid();
    await owner.kill();
    await expect.poll(() => isAlive(server)).toBe(false);
    expect(await openAndQuery()).toEqual(['still here']);
  });

  it('of the server too, it recovers what was committed', async () => {
    const owner = await startOwner();
    await query(owner.url, `create table late as select 'committed' as note`);
    process.kill(serverPid(), 'SIGKILL');
    await owner.kill();
    expect(await openAndQuery('select note from late')).toEqual(['committed']);
  });

  it('it replaces a server that has outlived its owner', async () => {
    const owner = await startOwner();
    const orphan = serverPid();
    fs.rmSync(path.join(folder, 'owner.pid'));
    expect(await openAndQuery()).toEqual(['still here']);
    await expect.poll(() => isAlive(orphan)).toBe(false);
    await owner.kill();
  });

  it('it spares a program that has been given the old process ids', async () => {
    const bystander = spawn(process.execPath, ['-e', 'process.stdin.resume()']);
    atEndOfFile(() => bystander.kill());
    const { close } = await openEmbedded(folder);
    const record = fs.readFileSync(pidFile, 'utf8').replace(/^\d+/, `${bystander.pid}`);
    await close();
    fs.writeFileSync(pidFile, record);
    fs.writeFileSync(path.join(folder, 'owner.pid'), `${bystander.pid}`);
    fs.utimesSync(path.join(folder, 'owner.pid'), 0, 0);
    expect(await openAndQuery()).toEqual(['still here']);
    expect(isAlive(bystander.pid!)).toBe(true);
  });
});

it('opens a copy of its folder', async () => {
  const copy = path.join(createFolder(), 'copy');
  fs.cpSync(folder, copy, { recursive: true });
  expect(await openAndQuery('select note from kept', copy)).toEqual(['still here']);
});

it.each([
  [{ format: 2 }, 'written by a later release'],
  [{ postgres: 12 }, 'holds data of PostgreSQL 12'],
  [{ password: null }, 'database.json is damaged'],
])('refuses a folder recorded as %o, and leaves it whole', async (change, message) => {
  const original = fs.readFileSync(manifestFile, 'utf8');
  fs.writeFileSync(manifestFile, JSON.stringify({ ...JSON.parse(original), ...change }));
  await expect(openEmbedded(folder)).rejects.toThrow(message);
  fs.writeFileSync(manifestFile, original);
  expect(await openAndQuery()).toEqual(['still here']);
});
