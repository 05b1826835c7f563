import { beforeEach, describe, expect, it, vi } from 'vitest';
import { rounded } from '../../../src/results/estimates/rounding.js';
import { serveApi } from '../../support/api.js';
import { createDatabase } from '../../support/database.js';
import { createMariadb, hasMariadb, numbers } from '../../support/mariadb.js';

// Of 60,000 orders, those up to 36,000 are paid, every third is of shop 1, and the others of shop 2.
const ordersSql = (series: string) => `
  CREATE TABLE shops (id int PRIMARY KEY, name text);
  INSERT INTO shops VALUES (1, 'North'), (2, 'South'), (3, 'Tiny');
  CREATE TABLE orders (id int PRIMARY KEY, shop_id int, paid int, total int, FOREIGN KEY (shop_id) REFERENCES shops (id));
  INSERT INTO orders SELECT seq, CASE WHEN seq % 1000 = 1 THEN 3 WHEN seq % 3 = 0 THEN 1 ELSE 2 END,
    CASE WHEN seq <= 36000 THEN 1 ELSE 0 END, seq % 100 FROM ${series};`;
const { db } = await createDatabase(`${ordersSql('generate_series(1, 60000) seq')}
  CREATE TABLE events (id uuid PRIMARY KEY, paid int); INSERT INTO events SELECT md5(id::text)::uuid, paid FROM orders;
  CREATE TABLE gapped (id bigint PRIMARY KEY, paid int); INSERT INTO gapped SELECT id * 7, paid FROM orders WHERE id NOT BETWEEN 6001 AND 12000;
  CREATE TABLE skewed (id bigint PRIMARY KEY, paid int); INSERT INTO skewed SELECT id, paid FROM orders UNION ALL SELECT 1e12, 1;
  CREATE VIEW unkeyed AS SELECT * FROM orders; ANALYZE`);
const limits = { estimateAbove: 1, estimateBudget: 60_000 };
const api = await serveApi(db, { limits });
const paid = { field: 'paid', op: 'eq', value: 1 };
const estimateOf = async (query: object, through = api.as()) =>
  (await through.post('estimate', { model: 'orders', ...query })).estimate;
const about = (exact: number, error = 0.05) =>
  expect.toSatisfy((value) => Math.abs(value / exact - 1) <= error, `about ${exact}`);

// The same sample in every run.
beforeEach(() => {
  let state = 1;
  const random = vi.spyOn(Math, 'random').mockImplementation(() => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  });
  return () => random.mockRestore();
});

describe('an estimated count', () => {
  it.each([
    ['orders', 36_000],
    ['events', 36_000],
    ['gapped', 30_000],
  ])('of %s is close and rounded, though the condition follows the order of the table', async (model, exact) => {
    const { count } = await estimateOf({ model, where: paid });
    expect([count, count % 100]).toEqual([about(exact), 0]);
  });

  it('follows relations', async () => {
    expect(await estimateOf({ where: { and: [paid, { field: 'shop.name', op: 'eq', value: 'south' }] } })).toEqual({
      count: about(24_000),
    });
  });

  it.skipIf(!hasMariadb)('is as close on MariaDB', async () => {
    const other = await createMariadb(`${ordersSql(numbers(1, 60_000))} ANALYZE TABLE orders`);
    expect(await estimateOf({ where: paid }, (await serveApi(other.db, { limits })).as())).toEqual({
      count: about(36_000),
    });
  });

  it.each([
    ['few records match', { where: { field: 'shop.name', op: 'eq', value: 'Tiny' } }],
    ['the matches lie in one short run', { where: { and: [paid, { not: { field: 'id', op: 'gt', value: 900 } }] } }],
    ['one key lies far from all others', { model: 'skewed', where: paid }],
    ['the model has no key', { model: 'unkeyed', where: paid }],
  ])('is not given where %s', async (_reason, query) => {
    expect(await estimateOf(query)).toBeNull();
  });

  it('is not given where the exact count is quick, or by the other routes', async () => {
    expect(await estimateOf({ where: paid }, (await serveApi(db)).as())).toBeNull();
    const odd = { model: 'orders', where: { field: 'id', op: 'lte', value: 54_321 } };
    expect([await api.post('count', odd), (await api.post('search', { ...odd, count: 'exact' })).count]).toEqual([
      { count: 54_321 },
      54_321,
    ]);
  });
});

describe('an estimated breakdown', () => {
  it('scales each bucket, and leaves out the values that are too rare to tell', async () => {
    const { facets, histograms } = await estimateOf({ where: paid, facets: ['shop_id'], histograms: ['total'] });
    expect(facets.shop_id).toEqual([
      { value: 2, label: 'South', count: about(24_000), condition: { field: 'shop_id', op: 'eq', value: 2 } },
      { value: 1, label: 'North', count: about(12_000), condition: { field: 'shop_id', op: 'eq', value: 1 } },
    ]);
    expect(histograms.total.reduce((sum, { count }) => sum + count, 0)).toEqual(about(36_000));
  });

  it('is not given for a field whose values are all rare', async () => {
    expect(await estimateOf({ facets: ['id'] })).toBeNull();
  });
});

describe('an estimated summary', () => {
  it('scales totals, and leaves means and shares as they are', async () => {
    const measures = ['count()', 'sum(total)', 'avg(total)', '100 * count(where paid = 1) / count()'];
    const { rows, totals, count } = await estimateOf({ groupBy: ['shop_id'], measures, sort: ['-sum(paid)'] });
    expect(rows.map(({ labels, values }) => [labels.shop_id, ...Object.values(values)])).toEqual([
      ['South', 2, about(40_000), about(1_980_000, 0.1), about(49.5, 0.1), about(60)],
      ['North', 1, about(20_000), about(990_000, 0.1), about(49.5, 0.1), about(60)],
    ]);
    expect([count, Object.keys(totals), totals['count()'], totals['sum(total)']]).toEqual([
      null,
      measures,
      60_000,
      expect.stringMatching(/^[23]\d\d0000$/),
    ]);
  });

  it.each([
    { measures: ['max(total)'] },
    { measures: ['count_distinct(total)'] },
    { measures: ['count(shop)'] },
    { measures: ['sum(total) + 1'] },
    { groupBy: ['paid'], sort: ['min(total)'] },
    { groupBy: ['paid'], having: { field: 'count()', op: 'gt', value: 1000 } },
    { groupBy: ['id'] },
  ])('is not given for %j', async (summary) => {
    expect(await estimateOf(summary)).toBeNull();
  });
});

it("samples only a tenant's own rows", async () => {
  const orders = { getQueryset: (builder, { user }) => void builder.where('shop_id', Number(user.id)) };
  const { as } = await serveApi(db, { models: { orders }, limits });
  expect(await estimateOf({ where: paid }, as('2'))).toEqual({ count: about(24_000) });
  expect((await estimateOf({ facets: ['shop_id'] }, as('1'))).facets.shop_id).toMatchObject([
    { value: 1, count: about(20_000) },
  ]);
  expect(await estimateOf({}, as('4'))).toBeNull();
});

it('rounds to the digits that the error leaves', () => {
  expect([
    rounded(831_407, 0),
    rounded(123_456, 0.01),
    rounded(123_456, 0.1),
    rounded(-7.31, 0.5),
    rounded(0, 0.1),
  ]).toEqual([830_000, 123_000, 120_000, -7, 0]);
});
