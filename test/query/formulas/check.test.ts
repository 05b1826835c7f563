import { describe, expect, it } from 'vitest';
import { parseCondition, parseFormula } from '../../../src/query/syntax/parse.js';
import { printCondition, printFormula } from '../../../src/query/syntax/print.js';
import { keysIn } from '../../../src/query/walk.js';
import { serveApi } from '../../support/api.js';
import { createDatabase } from '../../support/database.js';
import { readPage } from '../../support/docs.js';
import { shopSql } from '../../support/shop.js';

const { db } = await createDatabase(`${shopSql} ALTER TABLE products ADD "sum(price)" int DEFAULT 7;`);
const api = await serveApi(db);
const ids = async (model, text, client = api.as()) =>
  (await client.post('search', { model, where: parseCondition(text) })).rows.map(({ id }) => Number(id));
const column = async (model, key, client = api.as(), more = {}) =>
  (await client.post('search', { model, columns: [key], ...more })).rows.map(({ values }) => values[key]);

describe('a formula', () => {
  it('finds what docs/formulas.md says', async () => {
    const examples = [...readPage('docs/formulas.md').matchAll(/\? +\| (\w+) +\| `(.+)` +\|$/gm)];
    const found = await Promise.all(examples.map(([, model, text]) => ids(model, text)));
    expect(found).toEqual([[1, 3], [2, 3, 4], [2], [1], [3], [4], [2], [1]]);
  });

  it.each([
    ['orders', '7/2', ['3.5', '3.5', '3.5', '3.5']],
    ['orders', 'total / (id - 1)', [null, '80', '2.5', '333']],
    ['orders', 'quarter(placed)', ['2023-Q1', '2024-Q1', '2023-Q1', '2024-Q3']],
    ['orders', 'year(placed) - 2000', ['23', '24', '23', '24']],
    ['customers', 'median(orders: total)', ['62.5', '5', '999', null]],
    ['customers', 'count(orders)', [2, 1, 1, 0]],
    ['products', 'sum(price)', [7, 7, 7]],
  ])('on %s, %s gives %j', async (model, key, values) => {
    expect(await column(model, key)).toEqual(values);
  });

  it.each([
    ['sum(orders: total where placed = 2023)', 'Total of order total where (Placed = 2023)'],
    ['max(orders: placed)', 'Latest order placed'],
    ['count(orders.items)', 'Number of order items'],
    ['(credit + 1) * avg(credit)', '(credit + 1) × average credit of all customers'],
  ])('labels %s as "%s"', async (key, label) => {
    expect((await api.post('search', { model: 'customers', columns: [key] })).columns).toEqual([{ key, label }]);
  });

  it.each([
    ['sum(orders: totl)', 'unknown_field', 'totl', 'Did you mean "total"'],
    ['sum(ordrs: total)', 'unknown_field', 'ordrs', 'Did you mean "orders"'],
    ['count(name)', 'unknown_field', 'name', 'count(where name exists)'],
    ['orders.total * 2', 'invalid_query', 'orders.total', 'sum(orders: total)'],
    ['1 + sum(name)', 'invalid_query', 'name', 'number(…)'],
    ['month(credit)', 'invalid_query', 'credit', 'needs a date'],
    ['avgg(credit)', 'invalid_query', 'avgg', 'Did you mean "avg"'],
    ['credit -1', 'invalid_query', '-1', 'spaces around'],
    ['count(orders: total * 2 > nope(1))', 'invalid_query', 'nope', 'no function'],
    ['count(orders: total * nope > 1)', 'unknown_field', 'nope', 'no field "nope"'],
    ['count(orders: placed = "soon")', 'invalid_value', '"soon"', 'soon'],
  ])('refuses %s with its place', async (key, code, culprit, words) => {
    const [problem] = (await api.post('search', { model: 'customers', columns: [key] })).errors;
    expect(problem).toMatchObject({ code, path: ['columns', 0], message: expect.stringContaining(words) });
    expect(key.slice(problem.position.start, problem.position.end)).toBe(culprit);
  });

  it.each([
    `${'('.repeat(30)}credit${')'.repeat(30)}`,
    Array(300).fill('credit').join(' + '),
    `${'sum('.repeat(5)}credit${')'.repeat(5)}`,
    `credit + ${'1'.repeat(5000)}`,
  ])('counts towards the limits (%#)', async (key) => {
    expect((await api.post('search', { model: 'customers', sort: [key] })).errors[0].code).toBe('too_large');
  });

  it.each(['(a - b) / 2 > c * (d + 1)', 'count(a) > avg(b)', '`count(a)` > 1', '(a > 1 or b > 1) and c = (1)'])(
    'is printed as it is written in %s',
    (text) => expect(printCondition(parseCondition(text))).toBe(text),
  );

  it.each(['a - (b - c) * 2', 'sum(`a b`: c where d = 1)', 'count(where a exists)', 'count(a: b exists) / count()'])(
    'prints %s from its tree',
    (text) => expect(printFormula(parseFormula(text).value)).toBe(text),
  );

  it('gives up every key to the walker, with the relations around it', () => {
    const uses = keysIn({ model: 'm', sort: ['-sum(a: b * c where any(d: e > max(f)))'] });
    expect(uses.map(({ within, key }) => [...within, key].join('/'))).toEqual([
      'm',
      'a',
      'a/b',
      'a/c',
      'a/d',
      'a/d/e',
      'a/d/f',
    ]);
  });
});

describe('under permissions', async () => {
  const customers = {
    computedFields: {
      spent: { formula: 'sum(orders: total)' },
      left: { formula: 'credit - spent' },
      recent: { formula: 'count(orders: placed = "last 900 years")' },
    },
    searchFields: ['name', 'spent', 'left', 'recent', { orders: ['total'] }],
    getQueryset: (builder, { user }) => builder.where('tenant', user.id === 'south' ? 'south' : 'north'),
    hasFieldPermission: (field, { user }) => user.id !== 'clerk' || field !== 'orders.total',
  };
  const guarded = await serveApi(db, { models: { customers } });
  const [north, south, clerk] = ['north', 'south', 'clerk'].map(guarded.as);

  it('a named formula is a field like any other', async () => {
    expect(await column('customers', 'left', north, { sort: ['-spent'] })).toEqual(['-25.00', '5.00', '5']);
    expect(await ids('customers', 'spent > avg(spent) and recent = 2', north)).toEqual([1]);
  });

  it("an aggregate sees no other tenant's rows, also in a table that is no model", async () => {
    expect(await column('customers', 'sum(spent)', south)).toEqual(['999.00']);
    expect(await ids('customers', 'any(orders: total = max(total))', north)).toEqual([1]);
    const { totals } = await south.post('aggregate', { model: 'customers', measures: ['sum(orders: total)'] });
    expect(totals).toEqual({ 'sum(orders: total)': '999.00' });
  });

  it.each([
    ['north', 'sum(credit)'],
    ['clerk', 'sum(orders: total)'],
    ['clerk', 'count(orders: total > 1)'],
    ['clerk', 'spent'],
    ['clerk', 'left'],
  ])('%s cannot use %s', async (user, key) => {
    const { errors } = await guarded.as(user).post('search', { model: 'customers', columns: [key] });
    expect(errors[0].code).toBe('unknown_field');
  });

  it('a named formula that uses nothing denied stays', async () => {
    expect(await column('customers', 'recent', clerk)).toEqual([2, 1, 0]);
  });

  it.each([
    [{ a: { formula: 'sum(orders: totl)' } }, /computedFields\.a.*"totl".*Did you mean "total"/],
    [{ a: { formula: 'b + 1' }, b: { formula: 'a + 1' } }, /depends on itself/],
  ])('start-up refuses %j', async (computedFields, message) => {
    await expect(serveApi(db, { models: { customers: { computedFields } } })).rejects.toThrow(message);
  });
});
