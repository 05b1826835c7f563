import pg from 'pg';
import { beforeAll, expect, it } from 'vitest';
import { runCli, startCli } from '../support/cli.js';
import { awkwardSql, createDatabase } from '../support/database.js';

let url: string;
const search = (...args: string[]) => runCli(['search', ...args], { env: { DATABASE_URL: url } });

beforeAll(async () => {
  ({ url } = await createDatabase(`${awkwardSql};
    create table lines as select n, e'red\\x1b[31m\\nline' as body from generate_series(1, 20000) as n`));
});

it('prints a table of the matches, and what was asked', async () => {
  const { stdout } = await search('people', 'manager.name ~ "ada"', '--columns', 'name,team', '--sort', '-id');
  expect(stdout).toBe(`┌──────────────┬──────┐
│ Name         │ Team │
├──────────────┼──────┤
│ Жанна Орлова │      │
│ Björn O'Neil │ web  │
└──────────────┴──────┘
2 people where Manager name contains ada
`);
});

it('says when the table holds only the first matches, and passes no control character on', async () => {
  const { stdout } = await search('lines', '--limit', '2');
  expect(stdout).toContain('These are the first 2;');
  expect(stdout).toContain('│ red [31m line │');
});

it('joins keywords and text, as JSON or CSV', async () => {
  const args = ['tickets', 'id > 1', '-q', 'cotton', '--columns', 'id,title', '--format'];
  expect(JSON.parse((await search(...args, 'json')).stdout)).toEqual([{ id: '2', title: '1000 cotton buds' }]);
  expect((await search(...args, 'csv')).stdout.trim().split(/\r?\n/).slice(1)).toEqual(['2,1000 cotton buds']);
});

it('streams every match, and ends quietly when the reader leaves', async () => {
  expect(JSON.parse((await search('lines', '--format', 'json')).stdout)).toHaveLength(20000);
  const { child, finished } = startCli(['search', 'lines', '--format', 'json', '--database-url', url]);
  child.stdout!.destroy();
  expect(await finished).toMatchObject({ code: 0, stderr: '' });
});

it.each([
  [`reporter.name ~ "o'neil" or id = 4`, ['2', '4', '5']],
  [String.raw`title ~ "c:\\temp?" and id < 4`, ['3']],
])('prints SQL that finds the same as %s', async (text, ids) => {
  const client = new pg.Client(url);
  await client.connect();
  const { rows } = await client.query((await search('tickets', text, '--sql')).stdout).finally(() => client.end());
  expect(rows.map((row) => row.id)).toEqual(ids);
});

it.each([
  [['peple'], /no model "peple".*"people"/],
  [['people', 'id = 1 and nme = "x"'], /At character 12: .*"nme".*"name"/],
  [['people', 'id = = 1'], /^appsearch: At character 6: expected/],
  [['people', 'password_hash ~ "x"'], /password_hash/],
  [['people', '--measure', 'sum(name)'], /In sum\(name\): sum\(\) needs a number/],
  [['people', '--having', 'count() > max(nme)'], /At character 15: .*"nme"/],
  [['people', '--limit', '1', '--format', 'csv'], /--limit is for the table/],
])('refuses %j', async (args, message) => {
  expect(await search(...args)).toEqual({ code: 1, stdout: '', stderr: expect.stringMatching(message) });
});

it('summarizes, with a row of totals', async () => {
  const { stdout } = await search(
    'tickets',
    'id != 2',
    '--group-by',
    'state',
    '--measure',
    'count(), count(where id in (1, 2))',
    '--having',
    'count() > 1',
  );
  const cells = stdout.split('\n').flatMap((line) =>
    line.startsWith('│')
      ? line
          .split(/\s*│\s*/)
          .slice(1, -1)
          .join('|')
      : [],
  );
  expect(cells.slice(1)).toEqual(['New|3|1', 'Done|2|0', 'All records|6|1']);
  expect(stdout).toMatch(/ by state, where ID ≠ 2, only groups where Number of tickets > 1: 2 groups\n$/);
});

it('exports every group, and prints the SQL of a summary', async () => {
  const args = ['lines', '--group-by', 'n * 2', '--measure', 'sum(n)', '--sort', 'n * 2'];
  const groups = JSON.parse((await search(...args, '--format', 'json')).stdout);
  expect([groups.length, groups.at(-1)]).toEqual([20000, { 'n * 2': '40000', 'sum(n)': '20000' }]);
  const client = new pg.Client(url);
  await client.connect();
  const text = (await search(...args, '--sql')).stdout;
  expect((await client.query({ text, rowMode: 'array' }).finally(() => client.end())).rows[2]).toEqual(['6', '3']);
});
