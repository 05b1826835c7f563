import request from 'supertest';
import { describe, expect, it } from 'vitest';
import { everyTable } from '../../../src/registry/models.js';
import { createDatabase } from '../../support/database.js';
import { registryOf } from '../../support/library.js';
import { linkTo, textOf } from '../../support/markup.js';
import { cellsIn, errorsIn, namesIn, showroom } from '../../support/showroom.js';

const { db } = await createDatabase(`
  CREATE TABLE shops (id int PRIMARY KEY, name text);
  CREATE TABLE sales (id int PRIMARY KEY, shop_id int REFERENCES shops, status text, sold date, amount numeric(8, 2));
  INSERT INTO shops VALUES (1, 'North'), (2, '<b>South</b>'), (3, 'Idle');
  INSERT INTO sales VALUES
    (1, 1, 'paid', '2024-01-15', 1000), (2, 1, 'paid', '2024-01-31', 500), (3, 1, 'open', '2024-04-01', 100),
    (4, 2, 'paid', '2024-02-01', 400), (5, NULL, 'returned', '2024-04-30', -500)`);
const open = await showroom(db, { registry: everyTable });
const page = async (query: string, app = open, status = 200) =>
  (await request(app).get(`/search${query}`).set('Accept-Language', 'en-GB').expect(status)).text;
const south = '&lt;b&gt;South&lt;/b&gt;';
const barsIn = (html: string) =>
  [...html.matchAll(/class="appsearch-series-\d".*?title="(.*?)"/g)].map(([, title]) => title);

describe('a summary', () => {
  it('is built by following links, from the count to a total by month', async () => {
    let html = await page('?model=sales&where=amount%3E0&sort=-id');
    for (const text of ['Summarize', 'Total of amount', 'Sold']) html = await page(linkTo(html, text)!);
    expect(cellsIn(html)).toEqual([
      ['Jan 2024', '1,500.00', '2'],
      ['Feb 2024', '400.00', '1'],
      ['Apr 2024', '100.00', '1'],
      ['All records', '2,000.00', '4'],
    ]);
    expect(namesIn(await page(linkTo(html, 'Quarter')!))).toEqual(['Q1 2024', 'Q2 2024', 'All records']);
    expect(namesIn(await page(linkTo(html, 'Day of the week')!))).toEqual([
      'Monday',
      'Wednesday',
      'Thursday',
      'All records',
    ]);
    expect(namesIn(await page(linkTo(html, 'Show the records')!))).toEqual(['1', '2', '3', '4']);
  });

  it('names foreign keys, rounds means, and takes its totals from the records', async () => {
    const html = await page('?model=sales&group=shop_id&measure=avg(amount)');
    expect(textOf(/<h2.*?<\/h2>/s.exec(html)?.[0])).toBe('Average amount by shop');
    expect(cellsIn(html)).toEqual([
      ['North', '533.33'],
      [south, '400.00'],
      ['(none)', '-500.00'],
      ['All records', '300.00'],
    ]);
    expect(html).not.toContain('<b>South');
  });

  it('sorts by any heading, and keeps only the groups that pass "having"', async () => {
    const html = await page('?model=sales&group=status&having=sum(amount)%3E0');
    expect(namesIn(html)).toEqual(['paid', 'open', 'All records']);
    expect(namesIn(await page(linkTo(html, 'Number of sales')!))).toEqual(['open', 'paid', 'All records']);
    expect(html).toContain('where Total of amount &gt; 0');
  });

  it("opens a group's records within the search's own conditions", async () => {
    const html = await page('?model=sales&group=shop_id&where=id%3D1+or+amount%3C450');
    expect(namesIn(await page(linkTo(html, 'North')!))).toEqual(['1', '3']);
    expect(namesIn(await page(linkTo(html, '(none)')!))).toEqual(['5']);
  });

  it('exports every group, whatever the page shows', async () => {
    const html = await page('?model=sales&group=status&limit=1');
    expect(html).toContain('The first 1 of 3 groups.');
    const { body } = await request(open).get(`/search${linkTo(html, 'JSON')}`);
    expect(body).toEqual([
      { status: 'paid', 'count()': 3 },
      { status: 'open', 'count()': 1 },
      { status: 'returned', 'count()': 1 },
    ]);
  });

  it.each([
    ['measure=sum(status)', /needs a number/],
    ['group=colour', /no field "colour"/],
    ['group=status&having=count()+%3E', /value/],
  ])('says what is wrong with %s', async (query, message) => {
    expect(errorsIn(await page(`?model=sales&${query}`, open, 400))).toEqual([expect.stringMatching(message)]);
  });

  it('is what "Show all" under a breakdown leads to', async () => {
    const { body } = await request(open).get('/search/parts/facets?model=sales&facets=status');
    expect(namesIn(await page(linkTo(body.html, 'Show all')!))).toEqual(['paid', 'open', 'returned', 'All records']);
  });

  it("adds up only a tenant's own records, and offers no hidden field", async () => {
    const registry = registryOf({
      sales: { getQueryset: (sales) => void sales.where('shop_id', 2), hasFieldPermission: (key) => key !== 'status' },
    });
    const app = await showroom(db, { registry });
    const html = await page('?group=year(sold)&measure=sum(amount)', app);
    expect(cellsIn(html)).toEqual([
      ['2024', '400.00'],
      ['All records', '400.00'],
    ]);
    expect(linkTo(html, 'Status')).toBeUndefined();
    await page('?group=status', app, 400);
  });

  it('keeps names out of its links where ids are opaque', async () => {
    const app = await showroom(db, { registry: registryOf({ sales: {} }), opaqueIds: true });
    let html = await page('', app);
    for (const text of ['Summarize', 'Total of amount', 'Sold', 'Year']) html = await page(linkTo(html, text)!, app);
    expect(cellsIn(html)[0]).toEqual(['2024', '1,500.00', '5']);
    expect(html.match(/href="[^"]*(amount|sold|status)[^"]*"/g)).toBeNull();
  });
});

describe('a chart', () => {
  it('has bars for categories, which start from zero', async () => {
    const html = await page('?model=sales&group=status&measure=sum(amount)');
    expect(barsIn(html)).toEqual(['paid: 1,900.00', 'open: 100.00', 'returned: -500.00']);
    expect([...html.matchAll(/<rect x="(.*?)%" width="(.*?)%"/g)].map(([, x, width]) => [x, width])).toEqual([
      ['20.83', '79.17'],
      ['20.83', '4.17'],
      ['0', '20.83'],
    ]);
  });

  it('fills the gaps in time with 0 for a count, and with nothing for a mean', async () => {
    const byMonth = '?model=sales&group=month(sold)&sort=-month(sold)&measure=';
    expect(barsIn(await page(`${byMonth}count()`))).toEqual([
      'Jan 2024: 2',
      'Feb 2024: 1',
      'Mar 2024: 0',
      'Apr 2024: 2',
    ]);
    expect(barsIn(await page(`${byMonth}avg(amount)`))[2]).toBe('Mar 2024');
  });

  it('does not take a period that "having" has left out for an empty one', async () => {
    expect(barsIn(await page('?model=sales&group=month(sold)&having=count()%3E1'))).toEqual([
      'Jan 2024: 2',
      'Apr 2024: 2',
    ]);
  });

  it('has a series for each value of a second key', async () => {
    expect(barsIn(await page('?model=sales&group=status&group=quarter(sold)&where=amount%3E0'))).toEqual([
      'Q1 2024, paid: 3',
      'Q1 2024, open: 0',
      'Q2 2024, paid: 0',
      'Q2 2024, open: 1',
    ]);
  });

  it('is a line where there are too many periods for columns', async () => {
    const html = await page('?model=sales&group=day(sold)&measure=sum(amount)');
    const moves = /<path d="(.*?)"/.exec(html)![1]!.match(/[ML][\d. ]+/g)!;
    expect([moves.length, moves[0], moves[1], moves.at(-1)]).toEqual([107, 'M0 0', 'L0.94 66.67', 'L100 100']);
  });
});

describe('a total', () => {
  it("stands beside the record's name, however many columns follow", async () => {
    const app = await showroom(db, { registry: registryOf({ sales: { nameFields: ['status'] } }) });
    expect(cellsIn(await page('?sort=-amount+*+2', app))[0]).toEqual([
      '1',
      '1',
      'paid',
      '2,000.00',
      '15 Jan 2024',
      '1,000.00',
    ]);
  });

  it('that a search tests or sorts by is shown, and exported from the page', async () => {
    const html = await page('?model=shops&where=count(sales)%3E0&sort=-avg(sales:+amount)');
    expect(cellsIn(html)).toEqual([
      ['1', 'North', '3', '533.33'],
      ['2', south, '1', '400.00'],
    ]);
    const { body } = await request(open).get(`/search${linkTo(html, 'JSON')}`);
    expect(Object.keys(body[0])).toEqual(['id', 'name', 'count(sales)', 'avg(sales: amount)']);
  });
});
