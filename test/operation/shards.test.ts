import { describe, expect, it } from 'vitest';
import { openSearch, type Query } from '../../src/index.js';
import { parseCondition } from '../../src/query/syntax/parse.js';
import { recorded } from '../support/statements.js';
import { ask, expectFailure, hostWith, poolFor, registryOf, untilIdle } from './rig.js';
import { createServer } from './servers.js';

const columns = `(id int NOT NULL, customer_id int, item text, note text, total numeric, paid boolean, placed timestamptz)`;
const shards = [
  await createServer(`CREATE TABLE orders ${columns}`),
  await createServer(`CREATE TABLE orders ${columns}`),
];
const attach = ({ url }: { url: string }, index: number): string => {
  const { port, pathname, username, password } = new URL(url);
  return `
    CREATE SERVER shard${index} FOREIGN DATA WRAPPER postgres_fdw OPTIONS (host '127.0.0.1', port '${port}',
      dbname '${pathname.slice(1)}', async_capable 'true', batch_size '1000');
    CREATE USER MAPPING FOR CURRENT_USER SERVER shard${index} OPTIONS (user '${username}', password '${password}');
    CREATE FOREIGN TABLE orders${index} PARTITION OF orders FOR VALUES WITH (MODULUS 2, REMAINDER ${index})
      SERVER shard${index} OPTIONS (table_name 'orders');`;
};
const { url } = await createServer(`
  CREATE EXTENSION postgres_fdw; CREATE EXTENSION pg_trgm;
  CREATE TABLE customers (id int PRIMARY KEY, name text);
  INSERT INTO customers SELECT id, 'Customer ' || id FROM generate_series(1, 60) id;
  CREATE TABLE whole ${columns}; ALTER TABLE whole ADD PRIMARY KEY (id);
  INSERT INTO whole SELECT id, nullif(id % 50, 0), (ARRAY['Kettle', 'Éclair', 'Lamp', 'Desk lamp', NULL])[1 + id % 5],
    (ARRAY['Running late', ' ', 'Gift wrapped', NULL])[1 + id % 4], nullif(id * 11 % 301, 3) / 4.0, id % 3 = 0,
    timestamptz '2024-01-01Z' + id * interval '5 hours' FROM generate_series(1, 2000) id;
  CREATE TABLE orders ${columns} PARTITION BY HASH (id);
  ${shards.map(attach).join('')}
  INSERT INTO orders SELECT * FROM whole; ANALYZE orders, whole, customers;`);

const fields = ['id', 'item', 'note', 'total', 'paid', 'placed', { customer: ['name'] }];
const order = {
  primaryKey: 'id',
  relations: { customer: { table: 'customers', from: 'customer_id', to: 'id' } },
  searchFields: fields,
  displayFields: fields,
  keywordFields: ['item', '@note'],
};
const customers = {
  relations: {
    orders: { table: 'orders', from: 'id', to: 'customer_id' },
    whole: { table: 'whole', from: 'id', to: 'customer_id' },
  },
  searchFields: [{ orders: ['total'] }, { whole: ['total'] }],
};
const registry = registryOf({ orders: order, whole: order, customers });
const db = poolFor(url);
const searches = await openSearch({ db, registry });

const manyItems = Array.from({ length: 30 }, (_, index) => `"item ${index}"`).join(', ');
/** Each condition, and what the shards must be asked for it. */
const conditions = [
  ['item = "kettle"', /lower\(item\) = ANY \('{kettle,/],
  ['item = "éclair"', /lower\(item\) = ANY \('{éclair,/],
  ['item ~ "lamp"', /item ~~\* '%lamp%'/],
  ['item !~ "lamp"', /item ~~\* '%lamp%'/],
  ['item starts_with "desk"', /item ~~\* 'desk%'/],
  [`item in ("LAMP", "ÉCLAIR", ${manyItems})`, /lower\(item\) = ANY/],
  ['item matches "^k.*e$"', /item ~\* /],
  ['note search "run"', /to_tsvector.* @@ /],
  ['note blank', /note/],
  ['total between 10 and 20.5 or paid = true', /total >= .* OR paid/],
  ['total not_exists', /total IS/],
  ['placed = "2024-03"', /placed >= '2024-03-01/],
] as const;

async function allPages(query: Query): Promise<unknown[]> {
  const pages: unknown[] = [];
  for (let cursor: string | null | undefined; cursor !== null; ) {
    const { rows, count, next } = await searches.run({ ...query, cursor, count: 'exact' });
    pages.push({ rows, count });
    cursor = next;
  }
  return pages;
}

describe('a table sharded over two servers', () => {
  it('has its rows on both, and its partitions are no models', async () => {
    for (const shard of shards) expect((await ask(shard.url, 'SELECT FROM orders')).length).toBeGreaterThan(900);
    await expect(openSearch({ db, registry: registryOf({ orders0: {} }) })).rejects.toThrow('no table "orders0"');
  });

  it.each([
    ...conditions.map(([text]) => text),
    'item similar "ketle"',
    'customer.name = "customer 7"',
    'not customer exists',
  ])('answers as the unsharded table does: %s', async (text) => {
    const query = { where: parseCondition(text), sort: ['-total', 'customer.name'], limit: 400 };
    const expected = await allPages({ ...query, model: 'whole' });
    expect(expected).not.toEqual([{ rows: [], count: 0 }]);
    expect(await allPages({ ...query, model: 'orders' })).toEqual(expected);
  });

  it.each(['none(%: total > 74)', 'count(%: total > 70) >= 3', '%.total = 75'])(
    'answers the same at the far end of a relation: %s',
    async (text) => {
      const find = (name: string) => allPages({ model: 'customers', where: parseCondition(text.replace('%', name)) });
      const expected = await find('whole');
      expect(expected).not.toEqual([{ rows: [], count: 0 }]);
      expect(await find('orders')).toEqual(expected);
    },
  );

  it('answers the same to keywords, facets and exports', async () => {
    const host = await hostWith({ db, registry });
    const answers = async (model: string) => [
      (await host.send('POST', '/api/facets', { model, q: 'lamp run', facets: ['item', 'paid'] })).body.facets,
      (await host.get(`/?model=${model}&q=lamp+run&format=json`)).body,
    ];
    const expected = await answers('whole');
    expect(expected[1]).toHaveLength(200);
    expect(await answers('orders')).toEqual(expected);
  });

  /** The plans of the statements that a search really sends. */
  async function plansOf(text: string): Promise<string[]> {
    const { sent } = await recorded(db, () =>
      searches.run({ model: 'orders', where: parseCondition(text), columns: ['id'], count: 'exact', limit: 5 }),
    );
    const reading = sent.filter(({ sql }) => sql.includes('FROM "orders" AS'));
    expect(reading.length).toBeGreaterThan(0);
    const plans = await Promise.all(reading.map(({ sql, bindings }) => ask(url, `EXPLAIN VERBOSE ${sql}`, bindings)));
    return plans.map((lines) => lines.map((line) => line['QUERY PLAN']).join('\n'));
  }

  it.each(conditions)('runs the condition on the shards: %s', async (text, remote) => {
    for (const plan of await plansOf(text)) {
      const asked = expect.stringMatching(new RegExp(`WHERE .*${remote.source}`));
      expect(plan.match(/Remote SQL: .*/g), plan).toEqual([asked, asked]);
      expect(plan).not.toContain('Filter:');
    }
  });

  it('asks only one shard for a key', async () => {
    for (const plan of await plansOf('id = 7')) expect(plan.match(/Remote SQL: .*\(id = 7\)/g)).toHaveLength(1);
  });

  it('is unavailable while a shard is down, never incomplete', async () => {
    const host = await hostWith({ db, registry });
    await shards[1].stop();
    expectFailure(await host.search({ model: 'orders' }), 503, 'unavailable', /could not finish/);
    await shards[1].start();
    expect((await host.search({ model: 'orders', count: 'exact' })).body.count).toBe(2000);
    await untilIdle(db, url);
  });
});
