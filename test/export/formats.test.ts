import { PassThrough } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { parse } from 'csv-parse/sync';
import { strFromU8, unzipSync } from 'fflate';
import readWorkbook from 'read-excel-file/node';
import { describe, expect, it } from 'vitest';
import { writeExport } from '../../src/export/write.js';
import { createRequestContext } from '../../src/service/request-context.js';
import { serveApi } from '../support/api.js';
import { awkwardSql, createDatabase } from '../support/database.js';

const texts = ['=1+1', '+49 30', '-x', '@me', ' =1', '\t1', '-5', '007', 'a,"b"\nc', 'a;=1', ' <Ж> & 🚗 '];
const { db } = await createDatabase(`${awkwardSql}
  CREATE TABLE notes (id serial PRIMARY KEY, "=body" text);
  CREATE TABLE "odd: [times]" (id int PRIMARY KEY, day date, clock time, size float8, whole bigint);
  INSERT INTO "odd: [times]" VALUES (1, '1899-12-31', '18:00', 'NaN', 999999999999999), (2, 'infinity', NULL, 1e21, 1000000000000001);
  CREATE VIEW wide AS SELECT ${Array.from({ length: 28 }, (_, index) => `${index} AS c${index}`)};
  CREATE VIEW one_too_many AS SELECT n FROM generate_series(1, 1048576) n;`);
await db('notes').insert([...texts, null, 'bell\x07 _x0041_', '🚗'.repeat(20_000)].map((text) => ({ '=body': text })));
const { mount } = await serveApi(db, { limits: { timeout: 60_000 } });

async function exported(format, query): Promise<Buffer> {
  const ctx = await createRequestContext(mount.service, {});
  const file = new PassThrough();
  const written = writeExport(ctx, await ctx.check(query), format, file).finally(() => file.end());
  return (await Promise.all([buffer(file), written]))[0];
}
const notes = (op, value) => ({ model: 'notes', columns: ['=body'], where: { field: 'id', op, value } });
const tickets = (ids, columns) => ({ model: 'tickets', columns, where: { field: 'id', op: 'in', value: ids } });
const sheet = async (query) => (await readWorkbook(await exported('xlsx', query), { trim: false }))[0]!;

describe('CSV', () => {
  it('has a byte-order mark, labels, every digit, and negative numbers as they are', async () => {
    expect(String(await exported('csv', tickets([1, 4, 5], ['cost', 'tags.name', 'specs'])))).toBe(
      '\uFEFFCost,Tag name,Specs\r\n1234.50,"red, green","{""size"":9,""color"":""Red""}"\r\n-5,,\r\n12345678901234567890.12,,{}\r\n',
    );
  });

  it('keeps what a spreadsheet would run as text, and loses no empty record', async () => {
    const file = await exported('csv', notes('lte', 12));
    expect(parse(file, { bom: true, skip_empty_lines: true }).flat()).toEqual([
      "'=body",
      ...texts.slice(0, 6).map((text) => `'${text}`),
      ...texts.slice(6),
      '',
    ]);
    expect(String(file)).toContain('"a;=1"');
  });
});

describe('JSON', () => {
  it("is an array of every match's values, in order, whatever the limit", async () => {
    const query = { ...tickets([3, '9007199254740993'], ['id', 'labels']), sort: ['-id'], limit: 1 };
    expect(JSON.parse(String(await exported('json', query)))).toEqual([
      { id: '9007199254740993', labels: null },
      { id: '3', labels: [] },
    ]);
  });
});

describe('XLSX', () => {
  it("types numbers, booleans and dates, with instants in the search's zone", async () => {
    const columns = ['id', 'cost', 'ratio', 'urgent', 'due', 'opened_at', 'logged_at', 'labels'];
    const [, row] = (await sheet({ ...tickets([1], columns), timeZone: 'Europe/Berlin' })).data;
    const toSecond = (cell) =>
      cell instanceof Date ? new Date(Math.round(+cell / 1000) * 1000).toJSON().slice(0, 19) : cell;
    expect(row!.map(toSecond)).toEqual([
      1,
      1234.5,
      0.1,
      true,
      '2024-03-31T00:00:00',
      '2024-03-31T00:30:00',
      '2024-03-31T02:30:00',
      'bug, ui',
    ]);
  });

  it('keeps as text what a spreadsheet would distort', async () => {
    expect((await sheet(tickets([5, '9007199254740993'], ['id', 'cost']))).data.slice(1)).toEqual([
      [5, '12345678901234567890.12'],
      ['9007199254740993', 7],
    ]);
    expect(await sheet({ model: 'odd: [times]' })).toEqual({
      sheet: expect.not.stringMatching(/[:[\]]/),
      data: [
        ['ID', 'Day', 'Clock', 'Size', 'Whole'],
        [1, '1899-12-31', new Date('1899-12-30T18:00Z'), 'NaN', 999_999_999_999_999],
        [2, 'infinity', null, 1e21, '1000000000000001'],
      ],
    });
  });

  it('keeps text as text', async () => {
    expect((await sheet(notes('lte', 11))).data.flat()).toEqual(['=body', ...texts]);
  });

  it('escapes what XML cannot hold, and cuts an over-long cell between characters', async () => {
    const parts = unzipSync(await exported('xlsx', notes('eq', 13)));
    expect(strFromU8(parts['xl/worksheets/sheet1.xml']!)).toContain('<t>bell_x0007_ _x005F_x0041_</t>');
    expect((await sheet(notes('eq', 14))).data[1]).toEqual([`${'🚗'.repeat(16_383)}…`]);
  });

  it('goes on past column Z', async () => {
    expect((await sheet({ model: 'wide' })).data[1]).toEqual(Array.from({ length: 28 }, (_, index) => index));
  });

  it('refuses more rows than a sheet holds', async () => {
    await expect(exported('xlsx', { model: 'one_too_many' })).rejects.toThrow(
      /at most 1,048,575 records, and this search finds 1,048,576/,
    );
  });
});

it('a search that finds nothing gives a complete, empty file', async () => {
  const nothing = tickets([], ['title']);
  expect(String(await exported('csv', nothing))).toBe('\uFEFFTitle\r\n');
  expect(JSON.parse(String(await exported('json', nothing)))).toEqual([]);
  expect((await sheet(nothing)).data).toEqual([['Title']]);
});
