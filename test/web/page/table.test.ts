import request from 'supertest';
import { describe, expect, it } from 'vitest';
import type { SearchViewOptions } from '../../../src/index.js';
import { everyTable } from '../../../src/registry/models.js';
import { formatsFor, preferredLocale } from '../../../src/web/page/render/formats.js';
import { createDatabase } from '../../support/database.js';
import { registryOf } from '../../support/library.js';
import { cellsIn, namesIn, rows, showroom, showroomSql } from '../../support/showroom.js';

const { db } = await createDatabase(showroomSql);
const app = await showroom(db);
const page = async (query: string, options?: Partial<SearchViewOptions>, language = 'en-GB') => {
  const reply = await request(options ? await showroom(db, options) : app)
    .get(`/search?${query}`)
    .set('Accept-Language', language);
  return reply.text;
};

describe('the results table', () => {
  it('links the first column, names foreign keys and lists related values', async () => {
    const html = await page(rows(['nickname', 'eq', 'comet']));
    expect(cellsIn(html)).toEqual([['Comet', '1989', 'Saab', '25,000.500', 'Quill, Byron', '–']]);
    expect(html).toMatch(/<td[^>]*><a href="\/cars\/3">/);
    expect(html).toContain('>Make</a>');
  });

  it("writes values in the reader's language, unless a locale is configured", async () => {
    const query = `${rows(['year', 'eq', '1990'])}&columns=price&columns=bought&columns=seen&columns=sold&columns=fuel&tz=Europe/Berlin`;
    expect(cellsIn(await page(query))).toEqual([['1,234.000', '31 Mar 2024', '1 Apr 2024, 01:30', 'No', 'Petrol']]);
    const german = [['1.234,000', '31.03.2024', '01.04.2024, 01:30', 'No', 'Petrol']];
    expect(cellsIn(await page(query, undefined, 'de-DE,de;q=0.9'))).toEqual(german);
    expect(cellsIn(await page(query, { locale: 'de' }))).toEqual(german);
  });

  it('names a person by name rather than title, and leaves out a column of midnights', async () => {
    const staff = await createDatabase(`
      CREATE TABLE staff (id int PRIMARY KEY, title text, first_name text, last_name text, boss int REFERENCES staff, born timestamp, seen timestamp);
      INSERT INTO staff VALUES (1, 'Manager', 'Ada', 'Quill', 1, '1970-01-02', '2024-01-02'), (2, NULL, NULL, NULL, NULL, NULL, '2024-01-02 08:00')`);
    const html = await page('model=staff&columns=boss&columns=born&columns=seen', {
      db: staff.db,
      registry: everyTable,
    });
    expect(cellsIn(html)[0]).toEqual(['Ada Quill', '2 Jan 1970', '2 Jan 2024, 00:00']);
  });

  it('escapes data, also around a highlight', async () => {
    const html = await page('model=cars&q=hex');
    expect(html).toContain('&lt;b&gt;<mark class="highlight">Hex</mark>&lt;/b&gt;');
    expect(html).not.toContain('<b>');
  });

  it('shows a bigint inside what a display method returns', async () => {
    const registry = registryOf({ makes: { displayFields: ['sales'], sales: () => ({ n: 2n ** 60n }) } });
    expect(await page('', { registry })).toContain('{&#34;n&#34;:&#34;1152921504606846976&#34;}');
  });

  it('makes no link that would run a script', async () => {
    const registry = registryOf({
      makes: { getAbsoluteUrl: ({ id }) => (id === 1 ? ' Java\tScript:alert(1)' : `/"${id}`) },
    });
    const links = [...(await page('', { registry })).matchAll(/<td[^>]*><a href="(.*?)"/g)].map(([, url]) => url);
    expect(links).toEqual(['?record=1', '/&#34;2', '/&#34;3']);
  });

  it('names the record that a filter or a foreign key asks for in the summary', async () => {
    expect(await page('model=cars&filter-make=2&q=nothing')).toContain('where Make: Volvo');
    expect(await page(rows(['make_id', 'eq', '3']))).toContain('where Make = Fiat');
  });

  it('pages by links that keep the search', async () => {
    const linkIn = (html: string, rel: string) =>
      new RegExp(`rel="${rel}" href="\\?(.*?)"`).exec(html)?.[1]?.replaceAll('&amp;', '&');
    const first = await page(`${rows(['year', 'gte', '1995'])}&sort=-nickname&limit=3&tab=2`);
    const second = await page(linkIn(first, 'next')!);
    expect([namesIn(first), namesIn(second)]).toEqual([
      ['Gust', 'Fizz', 'Echo'],
      ['Dash', 'Bolt'],
    ]);
    expect(linkIn(second, 'next')).toBeUndefined();
    expect(linkIn(second, 'prev')).toContain('tab=2');
    expect(namesIn(await page(linkIn(second, 'prev')!))).toEqual(namesIn(first));
  });

  it('says which records a page holds, unless its cursor came from the API', async () => {
    const first = await page('model=cars&limit=4');
    const [, cursor] = /rel="next" href="[^"]*cursor=4\.([\w-]+)/.exec(first)!;
    const rangeIn = (html: string) => /class="appsearch-muted" data-range=".*?">(.*?)</.exec(html)?.[1];
    const [second, bare] = [
      await page(`model=cars&limit=4&cursor=4.${cursor}`),
      await page(`model=cars&limit=4&cursor=${cursor}`),
    ];
    expect([first, second, bare].map(rangeIn)).toEqual(['1–4 of 9', '5–8 of 9', '']);
    expect(namesIn(bare)).toEqual(namesIn(second));
  });

  it('names the time zone above times, and only there', async () => {
    const html = await page('model=cars&columns=bought&columns=seen&tz=America/New_York');
    const headings = [...html.matchAll(/<th .*?>(.*?)<\/th>/g)].map(([, th]) => th!.replaceAll(/<.*?>/g, ''));
    expect(headings).toEqual(['Bought', 'Seen America/New York']);
  });

  it('says which fields were searched when keywords find nothing', async () => {
    expect(await page('model=cars&q=zebra')).toContain('The words were looked for in: Nickname, Story.');
    expect(await page(rows(['year', 'eq', '1']))).not.toContain('looked for');
  });

  describe('of an undeclared model', async () => {
    const filler = Array.from({ length: 30 }, (_, n) => `flag_${n} boolean`);
    const other = await createDatabase(`
      CREATE TABLE weights (id int PRIMARY KEY, kilos numeric);
      INSERT INTO weights VALUES (1, 12), (2, 1.5), (3, 0.25);
      CREATE TABLE accounts (id int PRIMARY KEY, settings jsonb, ${filler}, status text, name text, opened date);
      INSERT INTO accounts (id, flag_29) VALUES (1, true)`);
    const open = await showroom(other.db, { registry: everyTable });
    const get = async (query: string) => (await request(open).get(`/search?${query}`)).text;
    const labelsIn = (html: string) => [...html.matchAll(/<td [^>]*data-label="(.*?)"/g)].map(([, label]) => label);

    it('lines up the decimal marks', async () => {
      const pads = [...(await get('model=weights')).matchAll(/data-pad="(.*?)">(.*?)</g)];
      expect(pads.map(([, pad, number]) => [number, pad])).toEqual([
        ['12', '.00'],
        ['1.5', '0'],
      ]);
    });

    it('starts with the telling columns of many, and those that the search names', async () => {
      const first = labelsIn(await get('model=accounts'));
      expect([first.length, first[0], ...first.slice(-3)]).toEqual([9, 'ID', 'Status', 'Name', 'Opened']);
      const asked = labelsIn(await get('model=accounts&where=flag_29+%3D+true&sort=flag_28'));
      expect(asked.filter((label) => !first.includes(label))).toEqual(['Flag 29', 'Flag 28']);
      expect(Object.keys(JSON.parse(await get('model=accounts&format=json'))[0])).toHaveLength(35);
    });
  });

  it('invites a condition where the model requires one', async () => {
    const html = await page('model=makes', { registry: registryOf({ makes: { requireCondition: true } }) });
    expect(html).toContain('Type a few words or add a condition to search makes.');
    expect(namesIn(html)).toEqual([]);
  });
});

describe('formats', () => {
  const formats = formatsFor('en-GB', 'Asia/Tokyo');

  it('keep every digit and the sign of a number', () => {
    expect(formats.number('-9007199254740993.000000000000000000000001')).toBe(
      '-9,007,199,254,740,993.000000000000000000000001',
    );
    expect(formats.number('-0.5')).toBe('-0.5');
  });

  it('never shift a date or a timestamp without a zone', () => {
    expect([formats.date('2024-03-31'), formats.timestamp('2024-03-31T23:30:00')]).toEqual([
      '31 Mar 2024',
      '31 Mar 2024, 23:30',
    ]);
  });

  it('leave what is no ordinary value as it is', () => {
    expect([formats.number('NaN'), formats.instant('infinity'), formats.date('0044-03-15 BC')]).toEqual([
      'NaN',
      'infinity',
      '0044-03-15 BC',
    ]);
  });

  it('write an interval in words', () => {
    expect(formats.interval('P3DT4H')).toBe('3 days, 4 hrs');
  });

  it('find a usable locale in any header', () => {
    expect(['fr-CA,fr', 'zh-Hant-TW', '*', 'english', '', 'en-x'].map((header) => preferredLocale(header))).toEqual([
      'fr-CA',
      'zh-Hant-TW',
      'en',
      'en',
      'en',
      'en',
    ]);
  });
});
