import { PassThrough } from 'node:stream';
import { text } from 'node:stream/consumers';
import { describe, expect, it } from 'vitest';
import { writeExport } from '../../../src/export/write.js';
import { readRecord } from '../../../src/results/record/record.js';
import { readPage } from '../../../src/results/rows/page.js';
import { streamRows } from '../../../src/results/rows/stream.js';
import { createDatabase } from '../../support/database.js';
import { contextFor } from '../../support/library.js';
import { createMariadb, hasMariadb } from '../../support/mariadb.js';

const body = `é🧵${'x'.repeat(29_998)}`;
const tagNames = Array.from({ length: 150 }, (_, index) => `tag ${index + 1}`);
const scriptFor = (longText: string) => `
  CREATE TABLE notes (id int PRIMARY KEY, title text, body ${longText}, data json);
  CREATE TABLE tags (id int PRIMARY KEY, note_id int, name text, FOREIGN KEY (note_id) REFERENCES notes (id));
  CREATE VIEW unkeyed AS SELECT title, body FROM notes;
  CREATE TABLE scrolls (id int PRIMARY KEY, body ${longText});
  INSERT INTO notes VALUES
    (1, 'Long', '${body}', '["${'y'.repeat(11_000)}"]'), (2, 'Short', 'brief', '[1]'), (3, 'Longer', '${body}z', NULL);
  INSERT INTO tags VALUES ${tagNames.map((name, index) => `(${index}, 1, '${name}')`)}, (999, 2, 'only');
  INSERT INTO scrolls SELECT id, CASE WHEN id BETWEEN 100 AND 109 THEN repeat('s', 600000) ELSE 's' END FROM tags;`;

const engines = [
  { engine: 'PostgreSQL', db: (await createDatabase(scriptFor('text'))).db },
  ...(hasMariadb ? [{ engine: 'MariaDB', db: (await createMariadb(scriptFor('longtext'))).db }] : []),
];

describe.each(engines)('large values on $engine', ({ db }) => {
  const notes = { searchFields: ['title', 'body', 'data', { tags: ['name'] }], displayFields: ['title', 'body'] };
  const open = (resultBytes: number, more = {}) =>
    contextFor(db, { notes: { ...notes, ...more }, unkeyed: {}, scrolls: {} }, { limits: { resultBytes } });
  const read = async (ctx, query = {}, options = {}) =>
    readPage(ctx, await ctx.check({ model: 'notes', ...query }), options);
  const tooLarge = (part: string) => ({ errors: [{ code: 'too_large', message: expect.stringContaining(part) }] });

  it('are whole for the API up to the last byte of the budget, and refused beyond it', async () => {
    const bytes = 2 * Buffer.byteLength(body) + 'zbrief'.length + 'LongShortLonger'.length;
    for (const [model, keyBytes] of [
      ['notes', 3],
      ['unkeyed', 0],
    ] as const) {
      const { rows } = await read(await open(bytes + keyBytes), { model });
      expect(rows.map(({ values }) => values.body).sort()).toEqual(['brief', body, `${body}z`]);
      await expect(read(await open(bytes + keyBytes - 1), { model })).rejects.toMatchObject(
        tooLarge('leave out "body"'),
      );
    }
    expect((await read(await open(40_000), { limit: 2 })).rows).toHaveLength(2);
  });

  it('are cut for the page, which is told so', async () => {
    const { rows } = await read(await open(10_000_000), { columns: ['body', 'data', 'tags.name'] }, { preview: true });
    expect(rows[0]).toMatchObject({
      values: { body: `é🧵${'x'.repeat(9998)}`, data: `["${'y'.repeat(9998)}`, 'tags.name': tagNames.slice(0, 100) },
      cut: { body: true, data: true, 'tags.name': true },
    });
    expect(rows[1]).toEqual({ id: '2', url: null, values: { body: 'brief', data: [1], 'tags.name': ['only'] } });
  });

  it('in a cut list start with those that the search looks for, and end with a whole one', async () => {
    const { rows } = await read(await open(1000), { q: 'tag 149', columns: ['tags.name'] }, { preview: true });
    const list = rows[0]?.values['tags.name'] as string[];
    expect(list.length).toBeLessThan(20);
    expect([list, rows[0]?.cut]).toEqual([['tag 149', ...tagNames.slice(0, list.length - 1)], { 'tags.name': true }]);
  });

  it('reach a hook whole or not at all, and do not hinder one that leaves them alone', async () => {
    const hooks = {
      displayFields: ['title', 'size'],
      size: (note) => note.body.length,
      getAbsoluteUrl: (note) => `/${note.title}`,
    };
    const { rows } = await read(await open(100_000, hooks), {}, { preview: true });
    expect(rows.map(({ values }) => values.size)).toEqual([body.length, 5, body.length + 1]);

    const tight = await open(20_000, hooks);
    await expect(read(tight, {}, { preview: true })).rejects.toMatchObject(tooLarge('all of "body"'));
    expect((await read(tight, { columns: ['title'] })).rows.map(({ url }) => url)).toEqual([
      '/Long',
      '/Short',
      '/Longer',
    ]);
  });

  it("are whole on a record's page while they fit", async () => {
    const bodyUnder = async (bytes: number) => {
      const { values, cut } = await readRecord(await open(bytes), { model: 'notes', id: ['3'] }, { forPage: true });
      return [values.body === `${body}z`, cut];
    };
    expect([await bodyUnder(40_000), await bodyUnder(20_000)]).toEqual([
      [true, undefined],
      [false, { body: true }],
    ]);
  });

  it('can be sorted and paged by without being read', async () => {
    const ctx = await open(5000);
    const query = { sort: ['-body'], columns: ['title'], limit: 1 };
    const first = await read(ctx, query);
    const second = await read(ctx, { ...query, cursor: first.next });
    expect([first.rows[0]?.id, second.rows[0]?.id].sort()).toEqual(['1', '3']);
  });

  it('are exported whole, unless one alone is beyond the budget', async () => {
    const exported = async (bytes: number) => {
      const [ctx, file] = [await open(bytes), new PassThrough()];
      const writing = writeExport(ctx, await ctx.check({ model: 'notes' }), 'json', file).finally(() => file.end());
      return JSON.parse((await Promise.all([text(file), writing]))[0]).map((values) => values.body);
    };
    expect(await exported(31_000)).toEqual([body, 'brief', `${body}z`]);
    await expect(exported(29_000)).rejects.toMatchObject(tooLarge('One value of "body"'));
  });

  it('are exported with every character whole, wherever the text is sliced', async () => {
    const [ctx, file] = [
      await open(10_000_000, { displayFields: ['threads'], threads: ({ id }) => 'x'.repeat(id) + '🧵'.repeat(40_000) }),
      new PassThrough(),
    ];
    const writing = writeExport(ctx, await ctx.check({ model: 'notes' }), 'csv', file).finally(() => file.end());
    expect((await Promise.all([text(file), writing]))[0].match(/🧵/gu)).toHaveLength(120_000);
  });

  it('make the batches of an export smaller, wherever they come', async () => {
    const ctx = await open(10_000_000);
    const search = await ctx.check({ model: 'scrolls' });
    const batches: number[][] = [];
    await streamRows(ctx, search, (rows) => void batches.push(rows.map(({ values }) => String(values.body).length)));
    expect(batches.flat()).toEqual(Array.from({ length: 151 }, (_, id) => (id >= 100 && id <= 109 ? 600_000 : 1)));
    expect(Math.max(...batches.map((sizes) => sizes.filter((size) => size > 1).length))).toBe(2);

    await expect(streamRows(ctx, search, () => Promise.reject(new Error('Enough')))).rejects.toThrow('Enough');
    expect((await read(ctx, { columns: ['title'] })).count).toBe(3);
  });
});
