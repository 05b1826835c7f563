import { describe, expect, it } from 'vitest';
import { everyTable, resolveModels } from '../../src/registry/models.js';
import { prefixed } from '../../src/registry/paths.js';
import { unrestricted } from '../../src/registry/permissions.js';
import { viewOf } from '../../src/registry/view.js';
import { nounFor } from '../../src/schema/nouns.js';
import { withPrefixes } from '../../src/schema/table-prefix.js';
import { catalogOf, tableOf } from '../support/tables.js';

const modelsOf = (tables, overrides?) => resolveModels(withPrefixes(catalogOf(tables)), everyTable, overrides);
const menuOf = (names: string) =>
  modelsOf(names.split(' ').map((name) => tableOf(name, 'id'))).entries.map(({ label }) => label);

it.each([
  ['order items', 'order item', 'order items'],
  ['category', 'category', 'categories'],
  ['people', 'person', 'people'],
  ['person', 'person', 'people'],
  ['address', 'address', 'addresses'],
  ['statuses', 'status', 'statuses'],
  ['status', 'status', 'statuses'],
  ['cities', 'city', 'cities'],
  ['initiatives', 'initiative', 'initiatives'],
  ['analyses', 'analysis', 'analyses'],
  ['cafe', 'cafe', 'cafes'],
  ['movies', 'movie', 'movies'],
  ['databases', 'database', 'databases'],
  ['archives', 'archive', 'archives'],
  ['shelves', 'shelf', 'shelves'],
  ['quota', 'quota', 'quotas'],
  ['forum', 'forum', 'forums'],
  ['menus', 'menu', 'menus'],
  ['FAQs', 'FAQ', 'FAQs'],
  ['sales by store', 'sale by store', 'sales by store'],
  ['staff', 'staff', 'staff'],
  ['media', 'media', 'media'],
  ['ship via', 'ship via', 'ship via'],
  ['orders archived', 'orders archived', 'orders archived'],
  ['bestellungen', 'bestellungen', 'bestellungen'],
])('inflects %s as %s and %s', (words, singular, plural) => expect(nounFor(words)).toEqual({ singular, plural }));

describe("a model's label", () => {
  it('has acronyms in capitals', () => {
    expect(menuOf('api_keys contact_us us_states')).toEqual(['API keys', 'Contact us', 'US states']);
  });

  it('drops the prefix that all tables share', () => {
    expect(menuOf('wp_postmeta wp_posts wp_users')).toEqual(['Post meta', 'Posts', 'Users']);
    expect(menuOf('tblCustomer tblOrderLine schema_migrations')).toEqual([
      'Customers',
      'Order lines',
      'Schema migrations',
    ]);
  });

  it('keeps a first word that only some share, or that is all there is to the name', () => {
    expect(menuOf('order_items order_notes users')).toEqual(['Order items', 'Order notes', 'Users']);
    expect(menuOf('sales_2022 sales_2023 sales_2024')).toEqual(['Sales 2022', 'Sales 2023', 'Sales 2024']);
  });

  it('is taken as written where it is given, as are the labels of its columns', () => {
    const labels = { prices: { label: 'Price List', columns: { net: 'Net (€)' } } };
    const model = modelsOf([tableOf('prices', 'id net')], { labels }).get('prices')!;
    expect([model.label, ...model.searchFields.map(({ label }) => label)]).toEqual(['Price List', 'ID', 'Net (€)']);
  });
});

describe("a relation's label", () => {
  const keys = (targets: Record<string, string>) => ({
    foreignKeys: Object.entries(targets).map(([column, target]) => ({
      columns: [column],
      target,
      targetColumns: ['id'],
    })),
  });
  const models = modelsOf([
    tableOf('employee', 'id last_name reports_to mentor_id', keys({ reports_to: 'employee', mentor_id: 'employee' })),
    tableOf('category', 'id name parent_id', keys({ parent_id: 'category' })),
    tableOf('shippers', 'id company_name'),
    tableOf('customer', 'id personid paid', keys({ personid: 'employee' })),
    tableOf(
      'orders',
      'id ship_via customerid created_by_id seller_id',
      keys({ ship_via: 'shippers', customerid: 'customer', created_by_id: 'employee', seller_id: 'employee' }),
    ),
  ]);
  const view = (key: string) => viewOf(models.graph, models.get(key)!, unrestricted);
  const linksOf = (key: string) =>
    view(key)
      .links()
      .map(({ label }) => label);

  it("is its column's words, not inflected", () => {
    expect(linksOf('orders')).toEqual(['Ship via', 'Customer', 'Created by', 'Seller']);
    expect(view('orders').field('ship_via.company_name')?.label).toBe('Ship via company name');
  });

  it('ends a key in "ID", also where nothing separates it', () => {
    const labels = ['customerid', 'customerid.personid', 'customerid.paid'].map(
      (key) => view('orders').field(key)?.label,
    );
    expect(labels).toEqual(['Customer ID', 'Customer person ID', 'Customer paid']);
  });

  it('says no words twice, unless they are two steps', () => {
    expect(prefixed(['invoice', 'invoice line', 'track'], 'Track ID')).toBe('Invoice line track ID');
    expect(prefixed(['manager', 'manager'], 'Name')).toBe('Manager manager name');
  });

  it('says what the records are to each other', () => {
    expect(linksOf('category')).toEqual(['Parent', 'Child categories']);
    expect(linksOf('employee')).toEqual([
      'Manager',
      'Mentor',
      'Direct reports',
      'Employees with this mentor',
      'Customers',
      'Created orders',
      'Orders by seller',
    ]);
  });
});
