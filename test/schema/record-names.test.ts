import { expect, it } from 'vitest';
import { nameCandidates } from '../../src/schema/record-names.js';
import { tableOf } from '../support/tables.js';

const nameOf = (table: string, columns: string, more = {}) =>
  nameCandidates(tableOf(table, `id:integer ${columns}`, more))[0]?.join(' ');

it.each([
  ['customers', 'contact_name contact_title company_name address', 'company_name'],
  ['employees', 'title last_name first_name', 'first_name last_name'],
  ['Contact', 'Email FirstName LastName', 'FirstName LastName'],
  ['auth_user', 'first_name last_name username date_joined:instant', 'username'],
  ['products', 'sku title product_name', 'product_name'],
  ['dept', 'loc dname', 'dname'],
  ['address', 'district address2 address phone', 'address'],
  ['country', 'country continent', 'country'],
  ['territories', 'territory_description zone', 'territory_description'],
  ['tickets', 'status body subject', 'subject'],
  ['wp_posts', 'post_name post_content post_title', 'post_title'],
  ['kunden', 'ort nachname vorname', 'vorname nachname'],
  ['tags', 'word', 'word'],
  ['orders', 'ship_name ship_address customer_name status', undefined],
  ['invoice', 'billing_address billing_city', undefined],
  ['payments', 'currency', undefined],
])('names the records of %s (%s) by %s', (table, columns, name) => expect(nameOf(table, columns)).toBe(name));

it('takes a unique text, unless it is an id that nobody reads', () => {
  const uniqueKeys = [['external_id'], ['plate']];
  expect(nameOf('trucks', 'colour external_id plate', { uniqueKeys })).toBe('plate');
});
