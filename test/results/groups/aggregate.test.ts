import { describe, expect, it } from 'vitest';
import { serveApi } from '../../support/api.js';
import { createDatabase } from '../../support/database.js';
import { readPage } from '../../support/docs.js';
import { shopSql } from '../../support/shop.js';

const { db } = await createDatabase(shopSql);
const api = await serveApi(db);
const table = async (query) => (await api.post('aggregate', query)).rows.map(({ values }) => Object.values(values));

describe('a summary', () => {
  it('answers the questions in docs/formulas.md', async () => {
    const examples = [
      ...readPage('docs/formulas.md').matchAll(/^\| [A-Z][\w ]+\| (\w+) +\| `(.+?)` +\| `(.+)` +\|$/gm),
    ];
    const found = await Promise.all(
      examples.map(([, model, key, measure]) => table({ model, groupBy: [key], measures: [measure] })),
    );
    expect(found.map((rows) => rows.map((row) => row.join(': ').toLowerCase()))).toEqual([
      ['2023-03: 50.00', '2024-03: 80.00', '2024-07: 999.00'],
      ['2023: 2', '2024: 2'],
      ['norway: 7', 'chile: 2'],
      ['chile: 999', 'norway: 65', ': 0'],
      ['3: 100', '1: 50', '2: 0'],
    ]);
  });

  it('has labels, conditions, a sentence, and totals that having and limit leave alone', async () => {
    const having = { relation: 'items', count: { op: 'gt', value: 1 } };
    const query = { model: 'orders', groupBy: ['customer_id'], measures: ['sum(total)'], having, limit: 1 };
    expect(await api.post('aggregate', query)).toEqual({
      columns: [
        { key: 'customer_id', label: 'Customer ID' },
        { key: 'sum(total)', label: 'Total of order total' },
      ],
      rows: [
        {
          values: { customer_id: 1, 'sum(total)': '125.00' },
          labels: { customer_id: 'Ada' },
          condition: { field: 'customer_id', op: 'eq', value: 1 },
        },
      ],
      count: 2,
      totals: { 'sum(total)': '1129.00' },
      summary: 'Total of order total by customer ID, only groups where Number of items > 1',
    });
  });

  it('adds each related row once, or once for each record', async () => {
    const measures = ['sum(customer: credit)', 'sum(customer.credit)', 'sum(total)', 'count(items)'];
    expect(await table({ model: 'orders', measures })).toEqual([['111', '211', '1129.00', 6]]);
  });

  it('counts by default, lists distinct values, and filters and sorts by its keys', async () => {
    expect(await table({ model: 'orders' })).toEqual([[4]]);
    const having = { field: 'product.name', op: 'ne', value: 'lamp' };
    expect(
      await table({ model: 'items', groupBy: ['product.name'], measures: [], having, sort: ['-product.name'] }),
    ).toEqual([['Pen'], ['Desk']]);
  });

  it.each([
    [{ measures: ['total'] }, 'invalid_query', 'sum(total)'],
    [{ groupBy: ['count()'] }, 'invalid_query', 'both a group key and a measure'],
    [{ measures: [] }, 'invalid_query', 'needs a field to group by or a measure'],
    [{ having: { relation: 'items', match: 'any' } }, 'invalid_query', 'belongs in "where"'],
    [{ groupBy: ['id'], sort: ['placed'] }, 'invalid_query', 'max(placed)'],
    [{ columns: ['id'] }, 'invalid_query', 'no property "columns"'],
    [{ groupBy: Array(9).fill('id') }, 'too_large', 'at most 8'],
  ])('refuses %j', async (query, code, words) => {
    const { errors } = await api.post('aggregate', { model: 'orders', ...query });
    expect(errors).toEqual([expect.objectContaining({ code, message: expect.stringContaining(words) })]);
  });

  it('is not taken for a search', async () => {
    const { errors } = await api.post('search', { model: 'orders', groupBy: ['id'] });
    expect(errors[0].message).toContain('send it to "aggregate"');
  });

  it('takes opaque ids inside its formulas, and hides the keys in its conditions', async () => {
    const { post, mount } = await serveApi(db, { opaqueIds: true });
    const query = mount.ids.hideQuery({
      model: 'orders',
      groupBy: ['year(placed)'],
      measures: ['sum(items: quantity where id > 1)'],
    });
    const { rows } = await post('aggregate', query);
    expect(rows.map(({ values }) => Object.values(values))).toEqual([
      ['2023', '3'],
      ['2024', '4'],
    ]);
    expect(JSON.stringify([query, rows[0].condition])).not.toMatch(/orders|placed|items|quantity/);
  });
});
