import express from 'express';
import request from 'supertest';
import { describe, expect, it } from 'vitest';
import { ModelSearch, Registry, type SearchContext, SearchView } from '../../../src/index.js';
import { everyTable } from '../../../src/registry/models.js';
import { createDatabase } from '../../support/database.js';

const satellites = Array.from({ length: 40 }, (_, table) => {
  const columns = Array.from({ length: 30 }, (_, column) => `reading_${table}_${column} int`);
  return `CREATE TABLE probes_${table} (id int PRIMARY KEY, hub_id int REFERENCES hubs, ${columns});`;
});
const { db } = await createDatabase(`
  CREATE TABLE employees (id int PRIMARY KEY, name text, city text, salary int, password_hash text, reports_to int REFERENCES employees);
  CREATE TABLE countries (id int PRIMARY KEY, name text);
  CREATE TABLE cities (id int PRIMARY KEY, name text, country_id int REFERENCES countries);
  CREATE TABLE customers (id int PRIMARY KEY, name text, city_id int REFERENCES cities, support_rep_id int REFERENCES employees);
  CREATE TABLE products (id int PRIMARY KEY, title text);
  CREATE TABLE orders (id int PRIMARY KEY, customer_id int REFERENCES customers, placed date, freight numeric);
  CREATE TABLE lines (id int PRIMARY KEY, order_id int REFERENCES orders, product_id int REFERENCES products, price numeric, quantity int);
  CREATE TABLE hubs (id int PRIMARY KEY, name text);
  ${satellites.join('')}`);

class Guarded extends ModelSearch {
  override searchFields = ['name', { support_rep: ['name', 'salary'] }, { orders: ['freight', { lines: ['price'] }] }];
  override hasFieldPermission(key: string, { user }: SearchContext): boolean {
    return user === 'boss' || !/salary|freight/.test(key);
  }
}
const registry = new Registry();
registry.register('customers', Guarded);
const getUser = (sent: express.Request) => sent.get('user');
const app = express()
  .use('/open', await SearchView.router({ db, registry: everyTable, onNotice() {} }))
  .use('/guarded', await SearchView.router({ db, registry, getUser, onNotice() {} }))
  .use('/opaque', await SearchView.router({ db, registry, getUser, opaqueIds: true, onNotice() {} }));

const ask = async (part: string, model: string, asked: object, at = 'open', user = 'clerk') =>
  (
    await request(app)
      .get(`/${at}/parts/${part}`)
      .set({ user })
      .query({ model, ask: JSON.stringify(asked) })
  ).body;
const keysFor = async (model: string, text: string, more: object = {}, at?: string, user?: string): Promise<string[]> =>
  (await ask('fields', model, { text, purpose: 'condition', ...more }, at, user)).found.map(
    ({ choice }: any) => choice.value,
  );

describe('the search for a field', () => {
  it.each([
    ['customers', 'title', 'orders.lines.product.title'],
    ['customers', 'country', 'city.country_id'],
    ['customers', 'countries', 'city.country_id'],
    ['customers', 'contry', 'city.country_id'],
    ['customers', 'product', 'orders.lines.product_id'],
    ['customers', 'employee', 'support_rep_id'],
    ['customers', 'employee city', 'support_rep.city'],
    ['customers', 'name', 'name'],
    ['countries', 'product name', 'cities.customers.orders.lines.product_id'],
    ['customers', 'orders', 'orders'],
    ['employees', 'manager', 'reports_to'],
    ['lines', 'customer name', 'order.customer.name'],
    ['lines', 'order.customer.support_rep.reports_to.city', 'order.customer.support_rep.reports_to.city'],
    ['customers', 'total', 'sum(orders: freight)'],
    ['customers', 'total of the quantity', 'sum(orders.lines: quantity)'],
    ['customers', 'latest', 'max(orders: placed)'],
    ['hubs', 'reading 39 29', 'probes_39.reading_39_29'],
  ])('on %s takes "%s" to mean %s', async (model, text, key) => {
    expect((await keysFor(model, text))[0]).toBe(key);
  });

  it('gives the path and the type, and says that a record is chosen by name', async () => {
    const { found } = await ask('fields', 'customers', { text: 'product', purpose: 'condition' });
    expect(found[0]).toMatchObject({
      label: 'Line product',
      path: ['Orders', 'Lines'],
      choice: { records: true },
    });
  });

  it('offers what suits the purpose', async () => {
    expect(await keysFor('customers', 'how many', { purpose: 'column' })).toContain('count(orders)');
    expect(await keysFor('customers', 'freight', { purpose: 'column' })).toEqual(['orders.freight']);
    expect(await keysFor('customers', 'freight', { purpose: 'sort' })).toEqual([]);
    expect(await keysFor('orders', 'freight', { purpose: 'measure' })).toEqual(['sum(freight)', 'avg(freight)']);
  });

  it('lists the numbers behind a relation for "Total of…", without the keys', async () => {
    expect(await keysFor('customers', '', { under: 'orders', aggregate: 'sum' })).toEqual([
      'sum(orders: freight)',
      'sum(orders.lines: price)',
      'sum(orders.lines: quantity)',
    ]);
  });

  it('gives keys that are relative to the relation of its condition', async () => {
    expect((await keysFor('customers', 'title', { relation: 'orders' }))[0]).toBe('lines.product.title');
    expect((await keysFor('customers', 'total price', { relation: 'orders' }))[0]).toBe('sum(lines: price)');
  });

  it('finds no secret, nothing undeclared, and nothing that is denied to this user', async () => {
    expect(await keysFor('customers', 'password')).toEqual([]);
    expect(await keysFor('customers', 'city', {}, 'guarded', 'boss')).toEqual([]);
    for (const [text, key] of [
      ['salary', 'support_rep.salary'],
      ['total freight', 'sum(orders: freight)'],
    ]) {
      expect(await keysFor('customers', text!, {}, 'guarded', 'boss')).toEqual([key]);
      expect(await keysFor('customers', text!, {}, 'guarded', 'clerk')).toEqual([]);
    }
  });

  it('gives opaque ids, also inside a formula, which the page then takes', async () => {
    const [key = ''] = await keysFor('customers', 'total price', {}, 'opaque');
    expect(key).toMatch(/^sum\(k\w+\.k\w+: k\w+\)$/);
    await request(app).get('/opaque').query({ model: 'customers', columns: key }).expect(200);
  });

  it('stays small on a model with more than a thousand fields, and so does its menu', async () => {
    const { found, more } = await ask('fields', 'hubs', { text: 'reading', purpose: 'condition' });
    expect([found.length, more]).toEqual([30, true]);
    const menu = (query: object) =>
      request(app)
        .get('/open/api/fields')
        .query({ model: 'hubs', ...query });
    expect((await menu({})).body.choices.length).toBeGreaterThan(1200);
    const { choices, relations } = (await menu({ limit: 150 })).body;
    expect([choices.map(({ value }: any) => value), relations.length]).toEqual([['id', 'name'], 40]);
  });

  it.each([
    ['customers', { purpose: 'none' }, 'invalid_query'],
    ['customers', { purpose: 'column', under: 'nowhere' }, 'unknown_field'],
    ['boats', { purpose: 'column' }, 'unknown_model'],
  ])('refuses %s with %j', async (model, asked, code) => {
    expect((await ask('fields', model, asked)).errors).toMatchObject([{ code }]);
  });
});

describe('a formula in the making', () => {
  const row = (field: string, operator: string, ...terms: string[]) => ({
    kind: 'group',
    id: 'all',
    join: 'and',
    not: false,
    parts: [{ kind: 'row', id: 'one', field, operator, terms }],
  });

  it('is put together from an aggregate, a calculation and "only where", and labelled', async () => {
    const aggregate = { name: 'sum', relation: 'orders.lines' };
    const { choice } = await ask('formula', 'customers', { text: 'price*quantity', aggregate });
    expect(choice).toMatchObject({ value: 'sum(orders.lines: price * quantity)', family: 'number' });
    const narrowed = await ask('formula', 'customers', {
      text: 'sum(orders: freight)',
      where: row('placed', 'eq', '2023'),
    });
    expect(narrowed.choice).toMatchObject({
      value: 'sum(orders: freight where placed = "2023")',
      label: 'Total of order freight in 2023',
    });
  });

  it('has each mistake at its place', async () => {
    const aggregate = { name: 'sum', relation: 'orders.lines' };
    expect((await ask('formula', 'customers', { text: 'price * quantty', aggregate })).problems).toMatchObject([
      { code: 'unknown_field', position: { start: 8, end: 15 } },
    ]);
    const { problems } = await ask('formula', 'customers', {
      text: 'count(orders)',
      where: row('freight', 'gt', 'much'),
    });
    expect(problems).toMatchObject([{ node: 'one', message: expect.stringContaining('is not a number') }]);
  });

  it('cannot use a field that is denied to this user', async () => {
    const asked = { text: 'count(orders)', where: row('freight', 'gt', '1') };
    expect((await ask('formula', 'customers', asked, 'guarded', 'boss')).problems).toEqual([]);
    expect(await ask('formula', 'customers', asked, 'guarded')).toMatchObject({
      problems: [{ code: 'unknown_field' }],
    });
  });
});
