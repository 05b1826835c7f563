import fs from 'node:fs';
import type { Knex } from 'knex';
import { beforeAll, describe, expect, it } from 'vitest';
import { savedSearchesMigration } from '../../../src/index.js';
import { serveApi } from '../../support/api.js';
import { runCli } from '../../support/cli.js';
import { createFolder } from '../../support/folders.js';
import { createMariadb, hasMariadb, numbers } from '../../support/mariadb.js';
import { keysUsedBy } from './plans.js';

const script = `
  CREATE TABLE makers (id int PRIMARY KEY, name varchar(20) COLLATE latin1_swedish_ci);
  INSERT INTO makers VALUES (1, 'Åberg'), (2, 'Berg');
  CREATE TABLE items (id int PRIMARY KEY, colour varchar(20), code varchar(9) COLLATE utf8mb4_bin, year int, due date,
    seen timestamp NULL, tags set('old', 'rare'), specs json, maker_id int, FOREIGN KEY (maker_id) REFERENCES makers (id));
  INSERT INTO items VALUES
    (1, 'Red', 'a', 1962, '2024-01-31', '2024-03-31 21:59', 'old,rare', '{"size": 9, "uses": ["a", "b"]}', 1),
    (2, 'red', 'A', 1999, '2024-02-01', '2024-03-31 22:00', 'old', '{"size": "big", "uses": ["A"]}', 1),
    (3, 'Réd', 'red', 2000, '0000-00-00', NULL, '', '{"size": 9.0}', 2),
    (4, 'red ', NULL, 2024, NULL, '2024-04-02 10:00', NULL, NULL, NULL)`;

describe.skipIf(!hasMariadb)('on MariaDB', () => {
  let db: Knex;
  let url: string;
  let api: Awaited<ReturnType<typeof serveApi>>;
  beforeAll(async () => {
    ({ db, url } = await createMariadb(script, {
      session: "SET sql_mode = 'TRADITIONAL,ONLY_FULL_GROUP_BY', time_zone = '-08:00'",
    }));
    await savedSearchesMigration.up(db);
    api = await serveApi(db, { savedSearches: true });
  });
  const counted = (buckets) => buckets.map(({ value, count }) => [value, count]);
  const facet = async (key: string, model = 'items') =>
    counted((await api.post('facets', { model, facets: [key] })).facets[key]);
  const suggested = async (field: string, term = '') =>
    (await api.get('suggest', { model: 'items', field, term })).choices.map(({ label }) => label);

  it('a facet puts together just the values that are equal in a search', async () => {
    expect(await facet('colour')).toEqual([
      [expect.stringMatching(/^red$/i), 2],
      ['red ', 1],
      ['Réd', 1],
    ]);
    expect(await facet('code')).toEqual([
      [expect.stringMatching(/^a$/i), 2],
      ['red', 1],
      [null, 1],
    ]);
    expect(await facet('due')).toEqual([
      [null, 2],
      ['2024-01-31', 1],
      ['2024-02-01', 1],
    ]);
  });

  it('a facet counts records by the members of sets, keys inside JSON and related rows', async () => {
    expect(await facet('tags')).toEqual([
      ['old', 2],
      [null, 2],
      ['rare', 1],
    ]);
    expect(await facet('specs.size')).toEqual([
      ['9', 2],
      ['big', 1],
      [null, 1],
    ]);
    expect(await facet('items.tags', 'makers')).toEqual([
      ['old', 1],
      ['rare', 1],
      [null, 1],
    ]);
  });

  it.each(['year', 'due', 'seen'])(
    'each bar of a histogram of %s has the records that its condition finds',
    async (key) => {
      const query = { model: 'items', timeZone: 'Europe/Berlin' };
      const bars = (await api.post('facets', { ...query, histograms: [key] })).histograms[key].filter(
        ({ count }) => count > 0,
      );
      expect(bars.reduce((sum, { count }) => sum + count, 0)).toBe(4);
      expect(bars.length).toBeGreaterThan(2);
      for (const { condition, count } of bars) {
        expect((await api.post('search', { ...query, where: condition })).count, JSON.stringify(condition)).toBe(count);
      }
    },
  );

  it('suggestions come from text, numbers, sets and the names of related records', async () => {
    expect(await suggested('colour', 'É')).toEqual(['Réd']);
    expect(await suggested('colour+code', 'a')).toEqual([expect.stringMatching(/^a$/i)]);
    expect(await suggested('year', '19')).toEqual(['1962', '1999']);
    expect(await suggested('tags', 'ra')).toEqual(['Rare']);
    expect(await suggested('maker_id', 'åb')).toEqual(['Åberg']);
  });

  it('the menu leaves out what the server cannot do', async () => {
    const { choices } = await api.get('operators', { model: 'items', field: 'colour' });
    const names = choices.map(({ value }) => value);
    expect([names.includes('matches'), names.includes('search'), names.includes('similar')]).toEqual([
      true,
      true,
      false,
    ]);
  });

  it('an instant meets a date in the zone of the search', async () => {
    await db.raw("CREATE VIEW visits AS SELECT id, seen, DATE '2024-04-01' AS day FROM items");
    const own = await serveApi(db);
    const where = { field: 'seen', op: 'eq', value: { field: 'day' } };
    const ids = async (timeZone) =>
      (await own.post('search', { model: 'visits', where, timeZone })).rows.map(({ values }) => values.id);
    expect([await ids('UTC'), await ids('Europe/Berlin'), await ids('Asia/Tokyo')]).toEqual([[], [2], [1, 2]]);
  });

  it('a date is searched in a view that groups, into which the server copies the condition', async () => {
    await db.raw('CREATE VIEW latest AS SELECT maker_id, max(due) AS due FROM items WHERE id < 3 GROUP BY maker_id');
    const { rows } = await (await serveApi(db)).post('search', {
      model: 'latest',
      where: { field: 'due', op: 'lt', value: '2025' },
    });
    expect(rows.map(({ values }) => values.due)).toEqual(['2024-02-01']);
  });

  it('a search is saved, renamed, listed for its owner alone, and deleted', async () => {
    const [ada, bob] = [api.as('ada'), api.as('ADA')];
    const query = { model: 'items', where: { field: 'colour', op: 'eq', value: "é'\\😀" } };
    const { id } = await ada.post('saved', { name: 'Red 😀', query });
    await ada.http.patch(`/api/saved/${id}`).send({ name: 'Reds 😀' }).expect(200);
    expect((await ada.get('saved')).searches).toMatchObject([{ id, name: 'Reds 😀', query, mine: true }]);
    expect((await bob.get('saved')).searches).toEqual([]);
    await ada.http.delete(`/api/saved/${id}`).expect(204);
    expect((await ada.get('saved')).searches).toEqual([]);
  });

  it('an export has every match', async () => {
    const flags = ['--database-url', url, '--format', 'json', '--columns', 'maker.name,seen', '--sort', '-year'];
    const { stdout } = await runCli(['search', 'items', 'colour = "red"', ...flags]);
    expect(JSON.parse(stdout)).toEqual([
      { 'maker.name': 'Åberg', seen: '2024-03-31T22:00:00.000Z' },
      { 'maker.name': 'Åberg', seen: '2024-03-31T21:59:00.000Z' },
    ]);
  });
});

describe.skipIf(!hasMariadb)('appsearch indexes on MariaDB', () => {
  const stock = `
    CREATE TABLE stock (id int PRIMARY KEY, \`code?\` text, year int, seen timestamp NULL, story text, price int, KEY (price, year));
    INSERT INTO stock SELECT seq, CONCAT('c', seq), seq, FROM_UNIXTIME(1e9 + seq * 86400), REPEAT(CONCAT(' word', seq), 20), seq FROM ${numbers(1, 500)};
    ANALYZE TABLE stock`;
  const titles = ({ stdout }) => stdout.match(/^stock .*/gm) ?? [];

  it('lists what is missing, builds it, and searches then use it', async () => {
    const { db, url } = await createMariadb(stock);
    const indexes = (...flags: string[]) => runCli(['indexes', '--database-url', url, '--min-rows', '100', ...flags]);
    expect(titles(await indexes())).toEqual([
      'stock (code?): equality, prefixes, ranges and sorting',
      'stock (year): equality, prefixes, ranges and sorting',
      'stock (seen): equality, prefixes, ranges and sorting',
      'stock (story): full text (writes wait while it is built)',
    ]);
    expect(await indexes('--apply')).toMatchObject({ code: 0 });
    expect((await indexes()).stdout).toContain('No index is missing');
    const uses = {
      '`code?` = "C77"': 'code',
      'year between 5 and 9': 'year',
      'seen = "2001-10-01"': 'seen',
      'story search "word77"': 'story',
    };
    for (const [where, column] of Object.entries(uses)) {
      expect(await keysUsedBy(db, { model: 'stock', where })).toEqual([expect.stringContaining(`stock_${column}_`)]);
    }
  });

  it('writes a migration that runs up and down', async () => {
    const { db, url } = await createMariadb(stock);
    const directory = createFolder({ 'package.json': '{ "type": "module" }' });
    await runCli(['indexes', '--database-url', url, '--min-rows', '100', '--migration', 'migrations'], {
      cwd: directory,
    });
    const [file] = fs.readdirSync(`${directory}/migrations`);
    const { up, down } = await import(`${directory}/migrations/${file}`);
    const count = async () => new Set((await db.raw('SHOW INDEX FROM stock'))[0].map(({ Key_name }) => Key_name)).size;
    for (const [direction, indexes] of [
      [up, 6],
      [up, 6],
      [down, 2],
      [down, 2],
    ]) {
      await direction(db);
      expect(await count()).toBe(indexes);
    }
  });
});
