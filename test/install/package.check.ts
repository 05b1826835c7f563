import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import request from 'supertest';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { readManifest, urlOf } from '../../src/engines/postgres/embedded/manifest.js';
import { atEndOfFile } from '../support/cleanup.js';
import { createFolder } from '../support/folders.js';
import { freePort } from '../support/ports.js';
import { hostFiles } from './host.js';

const root = fileURLToPath(new URL('../..', import.meta.url));
// Under `npm run`, these would lead the inner commands back to this project.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(DATABASE_URL|APPSEARCH_.*|npm_config_local_prefix)$/.test(name)),
);
const { devDependencies, peerDependencies } = manifest;
const tools = [`typescript@${devDependencies.typescript}`, `@types/node@${devDependencies['@types/node']}`];
const oldestPeers = Object.entries(peerDependencies).map(([name, range]) => `${name}@${range.slice(1)}`);

async function run(cwd: string, command: string, ...args: string[]): Promise<string> {
  const { stdout } = await promisify(execFile)(command, args, { cwd, env }).catch((error) => {
    throw new Error(`${error.message}${error.stdout}`);
  });
  return stdout;
}

const install = (cwd: string, ...args: string[]) =>
  run(cwd, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', ...args);

/** Starts a server in a process group of its own, since npx does not pass signals on, and waits until it answers. */
async function serve(cwd: string, port: number, [command, ...args]: string[], more = {}): Promise<string> {
  const child = spawn(command!, args, { cwd, env: { ...env, ...more }, detached: true });
  child.stderr.pipe(process.stderr);
  const closed = once(child, 'close');
  atEndOfFile(() => child.exitCode === null && process.kill(-child.pid!) && closed);
  const origin = `http://127.0.0.1:${port}`;
  const answers = () =>
    fetch(origin).then(
      () => true,
      () => child.exitCode !== null,
    );
  await vi.waitUntil(answers, { timeout: 300_000, interval: 250 });
  return origin;
}

async function pack(): Promise<string> {
  const folder = createFolder();
  await run(root, 'npm', 'pack', '--pack-destination', folder);
  const archive = path.join(folder, fs.readdirSync(folder)[0]!);
  await run(root, 'npx', 'publint', 'run', '--strict', archive);
  return archive;
}

describe.each([
  [
    'npm pack, with install scripts off and the oldest peers',
    async () => [await pack(), '--ignore-scripts', ...oldestPeers],
    // The declarations of Knex 3.0 have faults of their own.
    ['--skipLibCheck'],
  ],
  ['git', async () => [`git+${pathToFileURL(root)}`], []],
])('installed into an empty folder from %s', (_, source, compilerFlags) => {
  const folder = createFolder({ 'package.json': '{"type":"module"}' });
  let demo: string;

  const saabs = async (origin: string) => {
    const where = { field: 'make.name', op: 'eq', value: 'saab' };
    const { body } = await request(origin).post('/search/api/search').send({ model: 'cars', where }).expect(200);
    return body.rows.map((row: any) => row.values['make.name']);
  };

  beforeAll(async () => {
    await install(folder, ...(await source()));
    const port = await freePort();
    demo = await serve(folder, port, ['npx', '--no', 'appsearch', 'demo', '--port', `${port}`]);
  });

  it('runs the demo, with its script and styles', async () => {
    expect(await saabs(demo)).toEqual(Array(50).fill('Saab'));
    const { text } = await request(demo).get('/search?model=cars').expect(200);
    const assets = [...text.matchAll(/<(?:script|link)[^>]+(?:src|href)="([^"]+)"/g)].map((match) => match[1]!);
    expect(assets.join()).toMatch(/appsearch\.js/);
    for (const asset of assets) expect((await fetch(new URL(asset, demo))).status, asset).toBe(200);
  });

  it('leaves the application with one Express and one Knex', async () => {
    const paths = await run(folder, 'npm', 'ls', '--all', '--parseable', 'express', 'knex');
    expect(
      paths
        .trim()
        .split('\n')
        .map((found) => path.relative(folder, found))
        .sort(),
    ).toEqual(['node_modules/express', 'node_modules/knex']);
  });

  it("type-checks the README's example, and serves it under the application's own layout", async () => {
    for (const [name, content] of Object.entries(hostFiles)) {
      fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
      fs.writeFileSync(path.join(folder, name), content);
    }
    await install(folder, '--ignore-scripts', ...tools);
    await run(folder, 'npx', '--no', '--', 'tsc', ...compilerFlags);

    const embedded = path.join(folder, '.appsearch');
    const databasePort = Number(fs.readFileSync(path.join(embedded, 'postgres/postmaster.pid'), 'utf8').split('\n')[3]);
    const port = await freePort();
    const settings = { PORT: `${port}`, DATABASE_URL: urlOf(readManifest(embedded)!, databasePort) };
    const host = await serve(folder, port, ['node', 'dist/app.js'], settings);
    expect(await saabs(host)).toEqual(Array(50).fill('Saab'));
    expect((await request(host).get('/framed?model=cars').expect(200)).text).toMatch(/own layout.*href="\/cars\/1"/s);
  });
});
