import { PassThrough } from 'node:stream';
import express from 'express';
import supertest from 'supertest';
import { describe, expect, it } from 'vitest';
import { writeExport } from '../../../src/export/write.js';
import { withNameColumns } from '../../../src/results/names/foreign-keys.js';
import { readPage } from '../../../src/results/rows/page.js';
import { SearchView } from '../../../src/web/search-view.js';
import { createDatabase } from '../../support/database.js';
import { contextFor, registryOf } from '../../support/library.js';
import { listen } from '../../support/ports.js';

const { db } = await createDatabase(`
  CREATE TABLE drivers (id int PRIMARY KEY, first_name text, last_name text);
  CREATE TABLE trips (id int PRIMARY KEY, driver_id int REFERENCES drivers);
  INSERT INTO drivers VALUES (1, 'Zoe', 'Abel'), (2, 'Al', 'Young'), (3, 'Al', 'Old');
  INSERT INTO trips VALUES (1, 1), (2, 2), (3, 3), (4, NULL), (5, 2);`);
const drivers = { nameFields: ['first_name', 'last_name'] };
const models = { trips: {}, drivers };

describe('a sort by a foreign key', () => {
  const read = async (sort: string, names: boolean, cursor?: string | null, given: object = drivers) => {
    const ctx = await contextFor(db, { trips: {}, drivers: given });
    const page = await readPage(ctx, await ctx.check({ model: 'trips', sort: [sort], limit: 3, cursor }), { names });
    return { ...page, ids: page.rows.map(({ id }) => id).join(' ') };
  };

  it('is by the name that the page shows, over all pages, and by the key in the API', async () => {
    const first = await read('driver_id', true);
    expect([first.ids, (await read('driver_id', true, first.next)).ids]).toEqual(['3 2 5', '1 4']);
    expect([(await read('-driver_id', true)).ids, (await read('driver_id', false)).ids]).toEqual(['1 5 2', '1 2 5']);
  });

  it('goes on in the order that a cursor was made in', async () => {
    expect((await read('driver_id', true, (await read('driver_id', false)).next)).ids).toBe('3 4');
  });

  it('gives away no name that is denied, and no link to a hidden record', async () => {
    expect((await read('driver_id', true, null, { ...drivers, hasFieldPermission: (key) => key === 'id' })).ids).toBe(
      '1 2 5',
    );
    const { rows } = await read('driver_id', true, null, {
      ...drivers,
      getQueryset: (builder) => void builder.where('id', 1),
    });
    expect(rows.map(({ id, names, links }) => [id, names?.driver_id, links?.driver_id?.id])).toEqual([
      ['1', 'Zoe Abel', ['1']],
      ['2', '', undefined],
      ['5', '', undefined],
    ]);
  });
});

it('an export has names beside the keys only where its URL asks for them', async () => {
  const http = supertest(await listen(express().use(await SearchView.router({ db, registry: registryOf(models) }))));
  const linesOf = async (more: string) =>
    (await http.get(`/?model=trips&sort=driver_id&format=csv${more}`)).text.trim().split('\r\n');
  expect(await linesOf('')).toEqual(['ID,Driver ID', '1,1', '2,2', '5,2', '3,3', '4,']);
  expect(await linesOf('&names=1')).toEqual([
    'ID,Driver ID,Driver first name,Driver last name',
    '3,3,Al,Old',
    '2,2,Al,Young',
    '5,2,Al,Young',
    '1,1,Zoe,Abel',
    '4,,,',
  ]);
});

it("an export of a summary has every group, with its key's name", async () => {
  const ctx = await contextFor(db, models);
  const search = await ctx.check({ model: 'trips', groupBy: ['driver_id'], sort: ['-count()', 'driver_id'], limit: 1 });
  const file = new PassThrough();
  await writeExport(ctx, withNameColumns(search), 'json', file);
  expect(JSON.parse(String(file.read())).map((values) => Object.values(values))).toEqual([
    [2, 'Al', 'Young', 2],
    [1, 'Zoe', 'Abel', 1],
    [3, 'Al', 'Old', 1],
    [null, null, null, 1],
  ]);
});
