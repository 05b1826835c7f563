import type { Knex } from 'knex';
import { beforeAll, describe, expect, it } from 'vitest';
import { createDatabase } from '../support/database.js';
import { type Searching, searchingIn } from './searching.js';

let db: Knex;
let search: Searching;

beforeAll(async () => {
  ({ db } = await createDatabase(`
    CREATE EXTENSION hstore;
    CREATE TYPE urgency AS ENUM ('low', 'on_hold');
    CREATE TABLE customers (id int PRIMARY KEY, name text, phone text, tenant text);
    INSERT INTO customers VALUES (1, 'Quill & Sons', '(202) 555-0143', 'a'), (2, 'Byron', '+49 30 9018 20', 'b'),
      (3, 'Marsh', '2025550178', 'a'), (4, 'Reed', '555.0143', 'a');
    CREATE TABLE orders (id int PRIMARY KEY, ref uuid, number bigint, quantity int, customer_id int REFERENCES customers,
      urgency urgency, tags text[], data jsonb, raw json, extras hstore, host inet, note text);
    INSERT INTO orders VALUES
      (7001, '6f1c2a9e-0b7d-4c55-9a31-5d2e8f40b1c7', 880011, 7002, 1, 'on_hold', '{outdoor,watering}',
        '{"to": [{"city": "Ghent"}], "size": 55}', '{"city": "Malm\\u00f6"}', 'colour=>teal', '2001:db8::1', 'Keep at -18'),
      (7002, 'b3d94e10-77aa-4f02-8c6e-1a9b0c3d5e7f', 880012, 1, 2, 'low', '{"27\\" panel"}',
        '["travel"]', '{"note": "\\u0000"}', 'teal=>no', '192.0.2.1', 'Shelf 18, call 202-555-0178')`));
  search = await searchingIn(db);
});

describe('default keywords', () => {
  it.each([
    ['the key, and no other number', '7002', '7002'],
    ['the key with a number sign', '#7001', '7001'],
    ['no part of a key', '700', ''],
    ['a reference number', '880011', '7001'],
    ['a number beyond the range of the key', '9'.repeat(30), ''],
    ['a UUID', 'B3D94E10-77AA-4F02-8C6E-1A9B0C3D5E7F', '7002'],
    ['a word of a choice', 'hold', '7001'],
    ['a part of an element', 'water', '7001'],
    ['nothing across two elements', '"outdoor,watering"', ''],
    ['an element with a quote', '27”', '7002'],
    ['a text deep inside JSON', 'ghent', '7001'],
    ['a text in a JSON list', 'travel', '7002'],
    ['a text that JSON has escaped', 'malmö', '7001'],
    ['no key of JSON', 'city', ''],
    ['a value of hstore, and no key', 'teal', '7001'],
    ['an address in another spelling', '2001:0db8:0:0:0:0:0:1', '7001'],
    ["a parent's name", 'quill', '7001'],
    ['words in different fields', 'quill, ghent 7001', '7001'],
    ['all but what is excluded', '-ghent', '7002'],
    ['a negative number', '-18', '7001'],
    ['a phone number in a note', '2025550178', '7002'],
  ])('find %s', async (_, q, ids) => {
    expect(await search.ids('orders', undefined, { q })).toBe(ids);
  });

  it.each([
    ['2025550143', '1'],
    ['202.555.0143', '1'],
    ['+1 202 555 0143', '1'],
    ['(202) 555-0178', '3'],
    ['5550143', '1 4'],
    ['030 901820', '2'],
    ['marsh 202 555 0178', '3'],
    ['-"202 555 0143"', '2 3 4'],
    ['3025550143', ''],
  ])('find the phone number %s however it is punctuated', async (q, ids) => {
    expect(await search.ids('customers', undefined, { q })).toBe(ids);
  });

  it('find nothing through a parent or a field that the user may not see', async () => {
    const guarded = await searchingIn(db, {
      models: {
        orders: {
          searchFields: ['id', 'number', 'customer_id', 'data', 'customer.name'],
          hasFieldPermission: (key, { user }) => user === 'a' || !['number', 'data'].includes(key),
        },
        customers: { getQueryset: (builder, { user }) => void builder.where('tenant', user as string) },
      },
    });
    const finds = async (user: string): Promise<string[]> =>
      Promise.all(
        ['quill', 'byron', '880011', 'ghent', 'water'].map((q) => guarded.ids('orders', undefined, { q, user })),
      );
    expect(await finds('a')).toEqual(['7001', '', '7001', '7001', '']);
    expect(await finds('b')).toEqual(['', '7002', '', '', '']);
  });
});
