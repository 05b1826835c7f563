import request from 'supertest';
import { describe, expect, it } from 'vitest';
import { everyTable } from '../../../src/registry/models.js';
import { createDatabase } from '../../support/database.js';
import { registryOf } from '../../support/library.js';
import { linkTo, textOf } from '../../support/markup.js';
import { cellsIn, showroom, showroomSql } from '../../support/showroom.js';

const { db } = await createDatabase(`${showroomSql}
  UPDATE cars SET story = repeat('Long ', 400) || 'ago <i>' WHERE id = 9;
  CREATE TABLE notes (text text);
  INSERT INTO notes VALUES ('No key');`);
const open = await showroom(db, { registry: everyTable });
const page = async (query: string, app = open, status = 200) =>
  (await request(app).get(`/search${query}`).set('Accept-Language', 'en-GB').expect(status)).text;

const titleIn = (html: string) => textOf(/<h2.*?<\/h2>/s.exec(html)?.[0]);
const factsIn = (html: string) =>
  Object.fromEntries(
    [...html.matchAll(/<dt>(.*?)<\/dt><dd>(.*?)<\/dd>/gs)].map(([, label, dd]) => [label, textOf(dd)]),
  );

describe('a record', () => {
  it('opens from its row, with its name and every field', async () => {
    const html = await page(linkTo(await page('?model=cars'), '1')!);
    expect([titleIn(html), /<title>(.*?)</.exec(html)?.[1]]).toEqual(['Ace', 'Ace']);
    expect(factsIn(html)).toMatchObject({
      Year: '1990',
      Make: 'Saab',
      Price: '1,234.000',
      Seen: '31 Mar 2024, 23:30 UTC',
      Specs: '{\n  &#34;color&#34;: &#34;red&#34;\n}',
    });
  });

  it('has a long text whole, which the table cuts and says so', async () => {
    expect(cellsIn(await page('?model=cars&columns=story&where=id%3D9'))[0]![0]).toMatch(/^(Long )+Long… \+more text$/);
    expect(factsIn(await page('?model=cars&record=9')).Story).toBe(`${'Long '.repeat(400)}ago &lt;i&gt;`);
  });

  it('is what a foreign key links to, in a table and on a record', async () => {
    expect(linkTo(await page('?model=cars&tz=Asia/Tokyo'), 'Volvo')).toBe('?tz=Asia%2FTokyo&model=makes&record=2');
    expect(linkTo(await page('?model=cars&record=1'), 'Saab')).toBe('?model=makes&record=1');
  });

  it('opens from a row that starts with a foreign key, by an arrow', async () => {
    const [, href] = /class="appsearch-arrow" href="(.*?)"/.exec(await page('?model=car_owners'))!;
    expect(factsIn(await page(href!.replaceAll('&amp;', '&')))).toEqual({ Car: 'Ace', User: 'Ada Byron' });
  });

  it('lists its related records, which lead to a search, and folds the empty lists away', async () => {
    const html = await page('?model=makes&record=3');
    expect(textOf(/<h3.*?<\/h3>/s.exec(html)?.[0])).toBe('Cars 2');
    expect(cellsIn(html).map((cells) => cells[1])).toEqual(['Echo', 'Ivy']);
    expect(cellsIn(html).flat()).not.toContain('Fiat');
    expect(cellsIn(await page(linkTo(html, 'Search these: Cars')!)).map((cells) => cells[1])).toEqual(['Echo', 'Ivy']);

    const lonely = await page('?model=cars&record=9');
    expect([lonely.includes('<h3'), /<summary>\d empty lists/.test(lonely)]).toEqual([false, true]);
  });

  it('leads to the previous and the next of the results, across their pages, and back to its row', async () => {
    let html = await page(linkTo(await page('?model=cars&where=year%3E1994&sort=-nickname&limit=2'), '7')!);
    expect([linkTo(html, 'Previous'), html.includes('>1 of 5<')]).toEqual([undefined, true]);
    const seen = [titleIn(html)];
    for (const step of ['Next', 'Next', 'Next', 'Next', 'Previous', 'Previous', 'Previous', 'Next']) {
      html = await page(linkTo(html, step)!);
      seen.push(titleIn(html));
      expect(linkTo(html, 'Next') === undefined).toBe(titleIn(html) === 'Bolt');
    }
    expect(seen).toEqual(['Gust', 'Fizz', 'Echo', 'Dash', 'Bolt', 'Dash', 'Echo', 'Fizz', 'Echo']);

    const [back, anchor] = linkTo(html, 'Back to the results')!.split('#');
    const results = await page(back!);
    expect(results).toContain('3–4 of 5');
    expect(new RegExp(`id="${anchor}">(\\d)`).exec(results)?.[1]).toBe('5');
  });

  it('names a parent once, also one that cannot be opened', async () => {
    const registry = registryOf({
      cars: { displayFields: ['nickname'], searchFields: [{ make: [['Make', 'name']] }] },
    });
    expect((await page('?record=1', await showroom(db, { registry }))).match(/<dd>Saab</g)).toHaveLength(1);
  });

  it('has no link where its model has no key, or has turned the page off', async () => {
    expect(await page('?model=notes')).not.toContain('record=');
    const app = await showroom(db, { registry: registryOf({ cars: {}, makes: { recordPage: false } }) });
    expect(await page('?model=makes', app)).not.toContain('record=');
    expect(await page('?model=cars', app)).not.toContain('model=makes&amp;record=');
    await page('?model=makes&record=1', app, 404);
  });

  it('shows another tenant nothing of what is not theirs', async () => {
    const registry = registryOf({
      makes: { searchFields: ['name', { cars: ['nickname'] }] },
      cars: {
        searchFields: ['nickname', 'price', 'make_id'],
        displayFields: ['nickname', 'price'],
        getQueryset: (cars) => void cars.whereIn('id', [1, 6]),
        hasFieldPermission: (field) => field !== 'price',
      },
    });
    const app = await showroom(db, { registry });
    expect(await page('?model=cars&record=3', app, 404)).not.toContain('Comet');
    const ace = await page('?model=cars&record=1', app);
    expect(factsIn(ace).Nickname).toBe('Ace');
    expect(ace).not.toMatch(/1,234|barn/);
    expect(titleIn(await page(linkTo(ace, 'Next')!, app))).toBe('Fizz');
    expect(cellsIn(await page('?model=makes&record=1', app))).toEqual([['Ace'], ['Fizz']]);
  });
});
