import express from 'express';
import request from 'supertest';
import { describe, expect, it, onTestFinished } from 'vitest';
import { openSearch, Registry, SearchView } from '../../../src/index.js';
import { everyTable } from '../../../src/registry/models.js';
import { createDatabase, runScript } from '../../support/database.js';
import { recorded } from '../../support/statements.js';

const cars = 60_000;
const { db, url } = await createDatabase(`
  CREATE TABLE makes (id int PRIMARY KEY, name text);
  INSERT INTO makes VALUES (1, 'Volvo'), (2, 'Saab'), (3, 'Saab'), (4, NULL), (5, 'Audi'), (6, 'Tatra');
  CREATE TABLE cars (id int PRIMARY KEY, make_id int REFERENCES makes, name text NOT NULL, serial int NOT NULL);
  INSERT INTO cars SELECT i, 1 + i % 4, CASE WHEN i % 20000 = 19999 THEN 'rare ' WHEN i % 3 = 0 THEN 'common ' ELSE '' END || i, i
  FROM generate_series(1, ${cars}) i;
  CREATE TABLE notes (id int PRIMARY KEY, car_id int REFERENCES cars, title text);
  INSERT INTO notes SELECT i, i, CASE WHEN i = 50000 THEN 'odd' WHEN i % 2 = 0 THEN 'even' END FROM generate_series(1, ${cars}) i;
  CREATE INDEX ON cars USING gin (name gin_trgm_ops);
  CREATE TABLE dealers AS SELECT i AS id, 'dealer ' || i AS name FROM generate_series(0, 299) i;
  ALTER TABLE dealers ADD PRIMARY KEY (id);
  ALTER TABLE cars ADD dealer_id int GENERATED ALWAYS AS (id % 300) STORED REFERENCES dealers;
  CREATE INDEX ON cars (dealer_id);
  CREATE INDEX ON cars (serial);
  CREATE INDEX ON cars (make_id);
  CREATE TABLE visits (car_id int REFERENCES cars, dealer_id int REFERENCES dealers, UNIQUE (car_id, dealer_id));
  INSERT INTO visits SELECT i, i % 300 FROM generate_series(1, 5000) i;
  INSERT INTO visits VALUES (3, 4), (4, NULL), (5, 299);
  CREATE INDEX ON notes (car_id);
  CREATE INDEX ON notes (lower(title))`);
await runScript(url, 'VACUUM ANALYZE');
const searches = await openSearch({ db, registry: everyTable });
const is = (field, op, value) => ({ field, op, value });

const rowsRead = (node) =>
  (node['Relation Name'] || node['Index Name']
    ? (node['Actual Rows'] + (node['Rows Removed by Filter'] ?? 0)) * node['Actual Loops']
    : 0) + (node.Plans ?? []).reduce((sum, child) => sum + rowsRead(child), 0);

/** A page, and how many rows the database read for it: a measure of work that does not depend on the clock. */
async function page(query) {
  const { result, sent } = await recorded(db, () => searches.run({ model: 'cars', count: 'none', limit: 3, ...query }));
  const connection = await db.client.acquireConnection();
  let read = 0;
  for (const { sql, bindings } of sent.filter((statement) => /^SELECT "cars"/.test(statement.sql))) {
    read += rowsRead(
      (await connection.query(`EXPLAIN (ANALYZE, FORMAT JSON) ${sql}`, bindings)).rows[0]['QUERY PLAN'][0].Plan,
    );
  }
  await db.client.releaseConnection(connection);
  expect(read).toBeGreaterThan(0);
  return { ...result, ids: result.rows.map(({ id }) => Number(id)), read };
}

describe('a page reads a small part of a large table', () => {
  it.each([
    ['for a rare substring', is('name', 'contains', 'rare'), [19999, 39999, 59999]],
    ['for a common substring', is('name', 'contains', 'common'), [3, 6, 9]],
    [
      'for an OR of rare terms across tables',
      { or: [is('name', 'contains', 'rare'), is('notes.title', 'eq', 'odd')] },
      [19999, 39999, 50000],
    ],
    [
      'for an OR of common terms across tables',
      { or: [is('name', 'contains', 'common'), is('notes.title', 'eq', 'even')] },
      [2, 3, 4],
    ],
    ['for "all" with a rare term', { relation: 'notes', match: 'all', where: is('title', 'eq', 'odd') }, [50000]],
    [
      'for rare alternatives that share a related row with another condition',
      { and: [{ or: [is('notes.title', 'eq', 'odd'), is('name', 'contains', 'rare')] }, is('notes.id', 'gt', 20_000)] },
      [39999, 50000, 59999],
    ],
    [
      'for a count of rare related rows',
      { relation: 'notes', count: { op: 'gte', value: 1 }, where: is('title', 'eq', 'odd') },
      [50000],
    ],
    ['for a negation', is('notes.title', 'ne', 'even'), [1, 3, 5]],
  ])('%s', async (_, where, ids) => {
    const found = await page({ where });
    expect(found.ids).toEqual(ids);
    expect(found.read).toBeLessThan(100);
  });

  it('where the matches all lie at the far end of the order', async () => {
    const found = await page({ where: is('serial', 'gt', cars - 1000) });
    expect(found.ids).toEqual([59001, 59002, 59003]);
    expect(found.read).toBeLessThan(cars / 4);
  });

  it('for a rare related row beside a broad range, whose own index would be read whole', async () => {
    const found = await page({
      limit: 200,
      where: { and: [is('dealer.name', 'eq', 'dealer 7'), is('serial', 'lte', 6000)] },
    });
    expect(found.ids).toEqual(Array.from({ length: 20 }, (_, index) => 7 + 300 * index));
    expect(found.read).toBeLessThan(1000);
  });

  it('when sorted by a small related table, also from one value to the next and back', async () => {
    const first = await page({ sort: ['-make.name'] });
    expect(first.ids).toEqual([60000, 59996, 59992]);
    expect(first.read).toBeLessThan(100);

    const query = { sort: ['make.name'], limit: 1000, where: is('serial', 'lte', 40_000) };
    const seen: number[][] = [];
    let reply = await searches.run({ model: 'cars', ...query });
    while (seen.push(reply.rows.map(({ id }) => Number(id))) && reply.next)
      reply = await searches.run({ model: 'cars', ...query, cursor: reply.next });
    const expected = await db.raw(
      'SELECT c.id FROM cars c JOIN makes m ON m.id = make_id WHERE serial <= 40000 ORDER BY m.name, c.id',
    );
    expect(seen.flat()).toEqual(expected.rows.map(({ id }) => id));
    expect((await page({ ...query, cursor: reply.previous })).ids).toEqual(seen.at(-2));
  });
});

it('reads a table only once for a term that no index serves and no row has', async () => {
  const found = await page({ limit: 50, where: is('name', 'contains', 'qz') });
  expect(found.ids).toEqual([]);
  expect(found.read).toBeLessThan(1.1 * cars);
});

describe('a count through a junction', () => {
  const where = { relation: 'dealers', count: { op: 'gte', value: 2 } };
  const found = async (options = {}) => {
    const fresh = await openSearch({ db, registry: everyTable, ...options });
    const { result, sent } = await recorded(db, () => fresh.run({ model: 'cars', where, count: 'none' }));
    return { ids: result.rows.map(({ id }) => id), joins: sent.some(({ sql }) => sql.includes('JOIN "dealers"')) };
  };

  it('leaves the far table out, and a row that points nowhere', async () => {
    expect(await found()).toEqual({ ids: ['3', '5'], joins: false });
  });

  it('leaves out the rows that the database hides', async () => {
    const role = `clerk_${process.pid}_${Date.now()}`;
    await db.raw(`CREATE ROLE ${role}; GRANT SELECT ON cars, dealers, visits TO ${role};
      ALTER TABLE dealers ENABLE ROW LEVEL SECURITY; CREATE POLICY known ON dealers USING (id < 299)`);
    onTestFinished(() => db.raw('ALTER TABLE dealers DISABLE ROW LEVEL SECURITY').then(() => {}));
    expect((await found({ getDatabaseIdentity: () => ({ role }) })).ids).toEqual(['3']);
  });

  it('does not trust a foreign key that was never checked', async () => {
    await db.raw(`ALTER TABLE visits DROP CONSTRAINT visits_dealer_id_fkey; INSERT INTO visits VALUES (6, 777);
      ALTER TABLE visits ADD FOREIGN KEY (dealer_id) REFERENCES dealers NOT VALID`);
    expect((await found()).ids).toEqual(['3', '5']);
  });
});

it.each([
  ['few in the page’s own statement', [7, 8], 400, 0],
  ['more in a statement of their own', [7, 8, 9, 10, 11, 12], 1200, 1],
])('counts %s', async (_, dealers, count, statements) => {
  const names = dealers.map((id) => `dealer ${id}`);
  const { result: found, sent } = await recorded(db, () =>
    page({ where: is('dealer.name', 'in', names), limit: 399, count: 'exact' }),
  );
  expect([found.count, found.ids.length]).toEqual([count, 399]);
  expect(sent.filter(({ sql }) => sql.includes('OVER ('))).not.toEqual([]);
  expect(sent.filter(({ sql }) => sql.startsWith('SELECT count(*)'))).toHaveLength(statements);
  const next = await page({ where: is('dealer.name', 'in', names), cursor: found.next, count: 'exact' });
  expect([next.count, next.ids[0] > found.ids.at(-1)]).toEqual([count, true]);
});

it('leaves a dear count out, and gives a cheap one', async () => {
  const count = async (where, countBudget) =>
    (
      await (
        await openSearch({ db, registry: everyTable, limits: { countBudget } })
      ).run({ model: 'cars', limit: 1, where })
    ).count;
  expect(await count(is('notes.title', 'contains', 'e'), 1)).toBeNull();
  expect(await count(is('name', 'contains', 'rare'), 5000)).toBe(3);
});

it('leaves to the page’s own request a count that is not very cheap', async () => {
  const pageUnder = async (countBudget) => {
    const app = express().use(await SearchView.router({ db, registry: everyTable, limits: { countBudget } }));
    return (await request(app).get('/').query({ model: 'cars', where: 'name ~ "co"' })).text;
  };
  // A test of every name is priced within this budget, but not within a quarter of it.
  expect(await pageUnder(60)).toContain('More than 50 cars');
  expect(await pageUnder(5000)).toContain('19,999 cars');
});

it('starts no count where finding the matches has taken longer than the count may', async () => {
  const registry = new Registry();
  // The planner cannot see this delay, so its price for the count stays far within the budget.
  registry.register('cars', {
    searchFields: [{ dealer: ['name'] }],
    displayFields: ['name'],
    getQueryset: (rows) => rows.whereRaw('(SELECT true FROM pg_sleep(0.5))'),
  });
  const where = is(
    'dealer.name',
    'in',
    [1, 2, 3, 4, 5].map((id) => `dealer ${id}`),
  );
  const under = async (countBudget) => {
    const slowed = await openSearch({ db, registry, limits: { countBudget } });
    const { result, sent } = await recorded(db, () => slowed.run({ model: 'cars', limit: 399, where }));
    return { count: result.count, started: sent.some(({ sql }) => sql.includes('SELECT count(*)')) };
  };
  expect(await under(200)).toEqual({ count: null, started: false });
  expect(await under(60_000)).toEqual({ count: 1000, started: true });
});
