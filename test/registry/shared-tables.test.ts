import { describe, expect, it } from 'vitest';
import { openSearch, Registry } from '../../src/index.js';
import { createRequestContext } from '../../src/service/request-context.js';
import { openService } from '../../src/service/service.js';
import { createDatabase } from '../support/database.js';

const { db } = await createDatabase(`
  CREATE TABLE customers (id int PRIMARY KEY, name text);
  CREATE TABLE orders (id int PRIMARY KEY, customer_id int REFERENCES customers, tenant int, open boolean, margin int);
  CREATE TABLE notes (id int PRIMARY KEY, about_kind text, about int, writer int, body text);
  INSERT INTO customers VALUES (1, 'Alder'), (2, 'Birch'), (3, 'Cedar');
  INSERT INTO orders VALUES (1, 1, 1, true, 5), (2, 2, 1, false, 5), (3, 3, 2, true, 5);
  INSERT INTO notes VALUES (1, 'customer', 2, 3, 'Late'), (2, 'order', 1, 1, 'Rush')`);

const ofTenant = { getQueryset: (builder, { user }) => builder.where('tenant', user) };
const open = { getQueryset: (builder) => builder.where('open', true), searchFields: ['id', 'margin', 'customer.name'] };
const closed = { getQueryset: (builder) => builder.where('open', false) };
const withOrders = { searchFields: ['name', { orders: ['id'] }] };
const hasOrders = { field: 'orders', op: 'exists' };

async function found(registry, model, where?, user = 1) {
  const { rows } = await (await openSearch({ db, registry })).run({ model, where }, { user });
  return rows.map(({ id }) => id);
}
const menuOf = async (registry) =>
  (await createRequestContext(await openService({ db, registry }), {})).models().map(({ key, label }) => [key, label]);

describe('a model that is registered for its guards alone', () => {
  const registry = new Registry()
    .register('customers', withOrders)
    .register('orders', { ...ofTenant, guardOnly: true });

  it('guards the relations that lead to it', async () => {
    expect([await found(registry, 'customers', hasOrders), await found(registry, 'customers', hasOrders, 2)]).toEqual([
      ['1', '2'],
      ['3'],
    ]);
  });

  it('is not in the menu, and cannot be searched', async () => {
    expect(await menuOf(registry)).toEqual([['customers', 'Customers']]);
    await expect(found(registry, 'orders')).rejects.toMatchObject({ errors: [{ code: 'unknown_model' }] });
  });
});

describe('several models of one table', () => {
  const aliases = () =>
    new Registry().register('orders', open, { as: 'open_orders' }).register('orders', closed, { as: 'closed_orders' });

  it('each have their own label, rows and fields', async () => {
    expect(await menuOf(aliases())).toEqual([
      ['closed_orders', 'Closed orders'],
      ['open_orders', 'Open orders'],
    ]);
    expect([await found(aliases(), 'open_orders'), await found(aliases(), 'closed_orders')]).toEqual([
      ['1', '3'],
      ['2'],
    ]);
    expect(await found(aliases(), 'open_orders', { field: 'customer.name', op: 'eq', value: 'cedar' })).toEqual(['3']);
  });

  it("are all under the guards of the model that has the table's name", async () => {
    const registry = aliases().register('orders', {
      ...ofTenant,
      hasPermission: ({ user }) => user !== 3,
      hasFieldPermission: (field) => field !== 'margin',
    });
    expect([await found(registry, 'open_orders'), await found(registry, 'open_orders', undefined, 2)]).toEqual([
      ['1'],
      ['3'],
    ]);
    await expect(found(registry, 'open_orders', undefined, 3)).rejects.toThrow('There is no model');
    await expect(found(registry, 'open_orders', { field: 'margin', op: 'eq', value: 5 })).rejects.toThrow(
      'There is no field',
    );
  });

  it('are reached by a relation as that model, unless the relation names another', async () => {
    const registry = aliases()
      .register('orders', ofTenant)
      .register('customers', { relations: { pending: { table: 'open_orders' } }, searchFields: ['orders', 'pending'] });
    expect(await found(registry, 'customers', hasOrders)).toEqual(['1', '2']);
    expect(await found(registry, 'customers', { field: 'pending', op: 'exists' })).toEqual(['1']);
  });

  it("cannot be reached by a relation if they have guards and none has the table's name", async () => {
    await expect(found(aliases().register('customers', withOrders), 'customers')).rejects.toThrow(
      'Model "customers", orders.id: it leads to "orders", whose models all have other names',
    );
    const byFilter = aliases().register('customers', { filters: { busy: { prepare: () => hasOrders as any } } });
    await expect(found(byFilter, 'customers', { filter: 'busy', value: 'x' })).rejects.toThrow(/orders|filter/);
  });

  it("follow a tenant's search path, as the table does", async () => {
    await db.raw(
      'CREATE SCHEMA other; CREATE TABLE other.orders AS SELECT id + 10 AS id, customer_id, tenant, open, margin FROM orders',
    );
    const getDatabaseIdentity = () => ({ settings: { search_path: 'other, public' } });
    const searches = await openSearch({ db, registry: aliases(), getDatabaseIdentity });
    expect((await searches.run({ model: 'open_orders' })).rows.map(({ id }) => id)).toEqual(['11', '13']);
  });

  it('cannot take the name of a table', async () => {
    await expect(menuOf(new Registry().register('orders', {}, { as: 'notes' }))).rejects.toThrow(
      'a table has that name',
    );
  });
});

describe('a relation that one model declares', () => {
  it('gives the other model its reverse', async () => {
    const registry = new Registry()
      .register('notes', { relations: { writer: { table: 'customers', from: 'writer' } } })
      .register('customers', { searchFields: [{ notes: ['body'] }] });
    expect(await found(registry, 'customers', { field: 'notes.body', op: 'eq', value: 'late' })).toEqual(['3']);
  });

  it('does so for a generic relation, for its own type only', async () => {
    const generic = { type: 'about_kind', id: 'about', value: 'customer' };
    const registry = new Registry()
      .register('customers', { relations: { notes: { table: 'notes', generic } } })
      .register('notes', { searchFields: [{ customers: ['name'] }] });
    expect(await found(registry, 'notes', { field: 'customers.name', op: 'exists' })).toEqual(['1']);
  });
});
