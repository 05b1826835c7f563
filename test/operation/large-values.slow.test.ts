import { expect, it } from 'vitest';
import { largeRequests, largeValuesSql, serveLargeValues } from '../../bench/large-values.js';
import { atEndOfFile } from '../support/cleanup.js';
import { createDatabase } from '../support/database.js';

// The server has a heap of 256 MB, and each of these requests names more data than that.
const server = await serveLargeValues((await createDatabase(largeValuesSql)).url);
atEndOfFile(server.stop);
const [texts, csv, linked, lists, saved] = Object.values(largeRequests).map((path) => server.url + path);
const read = async (url = '') => {
  const response = await fetch(url);
  expect(response.status).toBe(200);
  return response.text();
};

it('shows a page of 50 texts of 5 MB', async () => {
  const html = await read(texts);
  expect(html).toContain('Report 50');
  expect(html).toContain('>quoted</mark>');
  expect(html.length).toBeLessThan(500_000);
});

it('exports them whole', async () => {
  let lines = 0;
  for await (const chunk of (await fetch(csv)).body!) {
    for (let at = chunk.indexOf(10); at >= 0; at = chunk.indexOf(10, at + 1)) lines++;
  }
  expect(lines).toBe(1 + 50 * 180_001);
});

it('refuses them in the API, but gives one', async () => {
  const post = async (limit: number) => {
    const body = JSON.stringify({ model: 'documents', limit });
    return (
      await fetch(`${server.url}/api/search`, { method: 'POST', headers: { 'content-type': 'application/json' }, body })
    ).json();
  };
  expect(await post(50)).toMatchObject({ errors: [{ code: 'too_large' }] });
  expect((await post(1)).rows[0].values.body).toHaveLength(180_000 * 'A "quoted" line, of report 1.\n'.length);
});

it('links rows whose large text is not shown', async () => {
  expect(await read(linked)).toContain('href="/documents/50"');
});

it('shows the matches among 100,000 children', async () => {
  const html = await read(lists);
  expect(html).toContain('Project 10');
  expect(html).toContain('>777</mark>');
});

it('opens a record with 100,000 children', async () => {
  const [tasks] = JSON.parse(await read(`${server.url}/api/record?model=projects&id=2`)).related;
  expect([tasks.count, tasks.rows.map(({ name }) => name)]).toEqual([
    null,
    ['task 1', 'task 11', 'task 21', 'task 31', 'task 41'],
  ]);
});

it('lists the first of 499 large saved searches', async () => {
  const { searches, next } = JSON.parse(await read(saved));
  expect([searches.length, searches[0].query.where.value.length, next]).toEqual([14, 10_000, '14']);
});
