import { afterEach, describe, expect, it, vi } from 'vitest';
import { openSearch } from '../../src/index.js';
import { everyTable } from '../../src/registry/models.js';
import { createDatabase } from '../support/database.js';
import { createMariadb, hasMariadb } from '../support/mariadb.js';

const now = performance.now.bind(performance);
const skipAhead = (seconds: number) => vi.spyOn(performance, 'now').mockImplementation(() => now() + seconds * 1000);
afterEach(() => vi.restoreAllMocks());

const engines = [
  {
    engine: 'PostgreSQL',
    create: () =>
      createDatabase(`CREATE TYPE stage AS ENUM ('open'); CREATE TABLE orders (id int PRIMARY KEY, stage stage)`),
    addValue: `ALTER TYPE stage ADD VALUE 'held'`,
  },
  {
    engine: 'MariaDB',
    create: () => createMariadb(`CREATE TABLE orders (id int PRIMARY KEY, stage enum('open'))`),
    addValue: `ALTER TABLE orders MODIFY stage enum('open', 'held')`,
  },
].filter(({ engine }) => hasMariadb || engine !== 'MariaDB');

describe.each(engines)('on $engine', ({ create, addValue }) => {
  it('the first search after a minute has a new column, table, relation and enum value', async () => {
    const { db } = await create();
    const searches = await openSearch({ db, registry: everyTable });
    for (const statement of [
      addValue,
      'CREATE TABLE shops (id int PRIMARY KEY, name text)',
      'ALTER TABLE orders ADD shop_id int',
      `INSERT INTO shops VALUES (1, 'North')`,
      `INSERT INTO orders VALUES (1, 'held', 1), (2, 'open', 1)`,
    ]) {
      await db.raw(statement);
    }
    await expect(searches.run({ model: 'shops' })).rejects.toThrow('There is no model');
    skipAhead(60);
    const where = { field: 'stage', op: 'eq', value: 'held' } as const;
    const { rows } = await searches.run({ model: 'orders', where, columns: ['shop.name'] });
    expect(rows).toMatchObject([{ id: '1', values: { 'shop.name': 'North' } }]);
  });
});

it('under steady traffic, the catalog is read again while searches go on', async () => {
  const { db } = await createDatabase('CREATE TABLE orders (id int PRIMARY KEY)');
  const searches = await openSearch({ db, registry: everyTable });
  await db.raw('ALTER TABLE orders ADD note text');
  skipAhead(31);
  const columns = async () => (await searches.run({ model: 'orders' })).columns.length;
  expect(await columns()).toBe(1);
  await expect.poll(columns, { timeout: 10_000 }).toBe(2);
});
