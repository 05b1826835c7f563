import fs from 'node:fs';
import { describe, expect, it } from 'vitest';
import { workbook } from '../fixtures/workbooks.js';
import { runCli, serveCli } from '../support/cli.js';
import { createFolder } from '../support/folders.js';

const files = {
  'customers.csv': 'Customer ID;Company (legal name);ZIP\n7;Acme;01234\n8;Bolt;99999\n',
  'sales.xlsx': workbook({
    'Q1 orders': [
      ['Customer ID', 'Net €'],
      [7, 10.5],
      [8, 99],
      [7, 3],
    ],
    Staff: [['Name'], ['Ann']],
  }),
};

describe('appsearch serve FILE', () => {
  it('serves a copy of the files alone, with their headings and relations, and leaves nothing behind', async () => {
    const [cwd, temporary] = [createFolder(files), createFolder()];
    const env = { TMPDIR: temporary, DATABASE_URL: 'not a database' };
    const { origin, child, finished } = await serveCli(['serve', ...Object.keys(files)], { cwd, env });

    const { choices } = await (await fetch(`${origin}/api/models`)).json();
    expect(choices.map(({ label }) => label)).toEqual(['Customers', 'Q1 orders', 'Staff']);
    const query = {
      model: 'q1_orders',
      columns: ['net'],
      where: {
        and: [
          { field: 'customer.zip', op: 'eq', value: '01234' },
          { field: 'net', op: 'gt', value: 5 },
        ],
      },
    };
    const request = { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(query) };
    expect(await (await fetch(`${origin}/api/search`, request)).json()).toMatchObject({
      columns: [{ key: 'net', label: 'Net €' }],
      rows: [{ values: { net: '10.5' } }],
    });
    expect(await (await fetch(origin)).text()).toContain('Copy of customers.csv, sales.xlsx');

    child.kill('SIGINT');
    const { code, stdout, stderr } = await finished;
    expect([code, fs.readdirSync(temporary), fs.readdirSync(cwd)]).toEqual([0, [], Object.keys(files)]);
    expect(stdout).toContain('Searching a copy of customers.csv, sales.xlsx at http://');
    expect(stderr).toContain('q1_orders: 3 rows');
  });

  it('refuses a database beside the files', async () => {
    const { code, stderr } = await runCli(['serve', 'a.csv', '--database-url', 'postgres://127.0.0.1/a']);
    expect([code, stderr]).toEqual([1, expect.stringContaining('loaddata --create')]);
  });
});
