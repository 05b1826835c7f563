import fs from 'node:fs';
import { beforeAll, expect, it } from 'vitest';
import { createProgram } from '../../src/cli/program.js';
import { runCli } from '../support/cli.js';
import { createDatabase } from '../support/database.js';
import { createFolder } from '../support/folders.js';
import { freePort, listen } from '../support/ports.js';

let url: string;
const changed = (change: Partial<URL>) => Object.assign(new URL(url), change).href;
const read = (file: string) => fs.readFileSync(new URL(`../../${file}`, import.meta.url), 'utf8');

beforeAll(async () => {
  ({ url } = await createDatabase(
    `create table notes (id int primary key, body text); insert into notes values (1, 'here')`,
  ));
});

async function failure(args: string[], files: Record<string, string> = {}) {
  const { code, stdout, stderr } = await runCli(args, { cwd: createFolder(files) });
  expect({ code, stdout }).toEqual({ code: 1, stdout: '' });
  expect(stderr).toMatch(/^appsearch: [^\n]+\n$/);
  return stderr;
}

it('takes the database from the flag, else the environment, else .env', async () => {
  const wrong = changed({ pathname: 'absent' });
  const found = async (flag: string[], variable: string, file: string) => {
    const options = { cwd: createFolder({ '.env': `DATABASE_URL=${file}` }), env: { DATABASE_URL: variable } };
    return (await runCli(['search', 'notes', '--format', 'json', ...flag], options)).stdout;
  };
  const answers = [
    await found(['--database-url', url], wrong, wrong),
    await found([], url, wrong),
    await found([], '', url),
  ];
  for (const answer of answers) expect(JSON.parse(answer)).toEqual([{ id: 1, body: 'here' }]);
});

it.each([[''], ['localhost:5432'], ['postgres://me:hun/ter2@127.0.0.1/db']])('refuses %j as a URL', async (text) => {
  const line = await failure(['serve', '--database-url', text]);
  expect(line).toContain('--database-url is not a URL');
  expect(line).not.toContain('ter2');
});

it('names a server that is down, without the password', async () => {
  const port = await freePort();
  expect(
    await failure(['serve', '--database-url', `postgres://me:hunter2@127.0.0.1:${port}/db?password=hunter2`]),
  ).toBe(
    `appsearch: Cannot connect to postgres://me@127.0.0.1:${port}/db?password=*** (from --database-url): connect ECONNREFUSED 127.0.0.1:${port}\n`,
  );
});

it('names a refused login and a missing database', async () => {
  const stranger = changed({ username: 'stranger', password: 'hunter2' });
  expect(await failure(['serve', '--database-url', stranger])).toMatch(/(failed for user|role) "stranger"/);
  expect(await failure(['init', '--database-url', changed({ pathname: 'absent' })])).toContain(
    '"absent" does not exist',
  );
});

it('names a busy port', async () => {
  const { port } = new URL(await listen(() => undefined));
  expect(await failure(['serve', '--database-url', url, '--port', port])).toContain(`port ${port}: the port is in use`);
});

it.each([
  [['serve', '--port', 'http'], 'from 0 to 65535'],
  [['serve', '--timeout', '0'], 'number of seconds'],
  [['serve', '--prot', '1'], 'Did you mean --port?'],
  [['serve', '--time-zone', 'Mars/Olympus'], 'Mars/Olympus'],
  [['serve', '--locale', 'not a locale'], 'not a locale'],
  [['serve', '--search', '.'], 'There is no search.ts'],
])('refuses %j', async (args, message) => {
  expect(await failure([...args, '--database-url', url])).toContain(message);
});

it('names a faulty search module, and a field that the table lacks', async () => {
  const args = ['serve', '--database-url', url, '--search', 'src'];
  expect(await failure(args, { 'src/search.ts': 'class {' })).toContain('src/search.ts: ');
  const misspelt = `import { search } from 'appsearch'; search.register('notes', { searchFields: ['bodi'] });`;
  expect(await failure(args, { 'src/search.ts': misspelt })).toMatch(/"bodi".*"body"/);
});

it('has every command and flag in the docs, and every variable in .env.example', () => {
  const pages = fs.readdirSync(new URL('../../docs', import.meta.url)).filter((name) => name.endsWith('.md'));
  const docs = pages.map((name) => read(`docs/${name}`)).join('\n');
  const { commands } = createProgram();
  const options = commands.flatMap((command) => command.options);
  expect(
    commands
      .map((command) => command.name())
      .filter((name) => !read('docs/command-line.md').includes(`appsearch ${name}`)),
  ).toEqual([]);
  expect(options.map(({ long }) => long!).filter((flag) => !docs.includes(flag))).toEqual([]);
  expect(
    options.flatMap(({ envVar }) => envVar ?? []).filter((name) => !read('.env.example').includes(`${name}=`)),
  ).toEqual([]);
});
