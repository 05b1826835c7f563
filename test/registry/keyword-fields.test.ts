import { describe, expect, it } from 'vitest';
import { openSearch, Registry } from '../../src/index.js';
import { everyTable } from '../../src/registry/models.js';
import { createDatabase } from '../support/database.js';

const { db } = await createDatabase(`
  CREATE TYPE stage AS ENUM ('open', 'on_hold');
  CREATE TABLE customers (id int PRIMARY KEY, company_name text, email text, city text, tenant int);
  CREATE TABLE orders (id int PRIMARY KEY, customer_id int REFERENCES customers, invoice_no int, quantity int, ref uuid,
    stage stage, tags text[], extra jsonb);
  INSERT INTO customers VALUES (31, 'Alder Ltd', 'desk@north.example', 'Ghent', 1), (32, 'Birch Ltd', NULL, 'Lund', 2);
  INSERT INTO orders VALUES
    (1, 31, 9001, 2, '6f1c2a9e-0b7d-4c55-9a31-5d2e8f40b1c7', 'on_hold', '{fragile}', '{"gift": "wrapped"}'),
    (2, 32, 9002, 1, NULL, 'open', '{}', NULL)`);

const found = async (registry, q, user?) =>
  (await (await openSearch({ db, registry })).run({ model: 'orders', q }, { user })).rows.map(({ id }) => id);

describe('by default keywords find', () => {
  it.each([
    ['the key, and not a quantity', '2', ['2']],
    ['a number that is named like an identifier', '9001', ['1']],
    ['no part of such a number', '900', []],
    ['a UUID', '6F1C2A9E-0B7D-4C55-9A31-5D2E8F40B1C7', ['1']],
    ['the label of a choice', '"on hold"', ['1']],
    ['an element of an array', 'fragile', ['1']],
    ['a text in JSON', 'wrapped', ['1']],
    ['the name shown for a foreign key', 'birch', ['2']],
    ["not the foreign key's value", '31', []],
    ["not the parent's other columns", 'ghent', []],
  ])('%s', async (_what, q, ids) => expect(await found(everyTable, q)).toEqual(ids));
});

describe('in a registered model', () => {
  const orders = { searchFields: ['stage', 'customer_id'] };
  const named = (more = {}) =>
    new Registry().register('orders', orders).register('customers', { nameFields: ['company_name'], ...more });

  it('they keep to the declared fields', async () => {
    const registry = new Registry().register('orders', orders);
    expect([await found(registry, 'hold'), await found(registry, '9001'), await found(registry, 'birch')]).toEqual([
      ['1'],
      [],
      [],
    ]);
    expect(await found(named(), 'birch')).toEqual(['2']);
  });

  it("a parent's name is the likeliest one that its own model offers and the user may see", async () => {
    const withCustomers = (customers) => new Registry().register('orders', orders).register('customers', customers);
    const byEmail = [
      withCustomers({ searchFields: ['email'], displayFields: ['email'] }),
      withCustomers({ hasFieldPermission: (field) => field !== 'company_name' }),
    ];
    expect([await found(withCustomers({}), 'birch'), await found(withCustomers({ guardOnly: true }), 'birch')]).toEqual(
      [['2'], []],
    );
    for (const registry of byEmail)
      expect([await found(registry, 'desk'), await found(registry, 'birch')]).toEqual([['1'], []]);
  });

  it('keywordFields are the whole list', async () => {
    const registry = new Registry()
      .register('orders', { keywordFields: ['=invoice_no'] })
      .register('customers', { nameFields: ['email'] });
    expect([await found(registry, '9002'), await found(registry, '2'), await found(registry, 'desk')]).toEqual([
      ['2'],
      [],
      [],
    ]);
  });

  it("another tenant's name, or a denied one, finds nothing", async () => {
    const ofTenant = named({ getQueryset: (builder, { user }) => builder.where('tenant', user) });
    expect([await found(ofTenant, 'ltd', 1), await found(ofTenant, 'birch', 1)]).toEqual([['1'], []]);
    expect(await found(named({ hasFieldPermission: (field) => field !== 'company_name' }), 'birch')).toEqual([]);
    expect(await found(named({ hasPermission: () => false }), 'birch')).toEqual([]);
  });
});
