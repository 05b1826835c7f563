import { randomBytes } from 'node:crypto';
import type { Knex } from 'knex';
import { beforeAll, describe, expect, it } from 'vitest';
import { connect, engineFor } from '../../../src/engines/index.js';
import { everyTable } from '../../../src/registry/models.js';
import { openSearch } from '../../../src/results/open-search.js';
import { idsOf, type Searching, searchingIn } from '../../meaning/searching.js';
import { atEndOfFile } from '../../support/cleanup.js';
import { connectMariadb, createMariadb, hasMariadb, isMysql } from '../../support/mariadb.js';

const nameOf = (url: string): string => new URL(url).pathname.slice(1);

describe.skipIf(!hasMariadb)('the catalog', () => {
  let db: Knex;
  let url: string;
  let depot: string;
  let searching: Searching;
  beforeAll(async () => {
    const bins = `CREATE TABLE bins (aisle char(1), slot int, note text, PRIMARY KEY (aisle, slot));
      INSERT INTO bins VALUES ('A', 1, 'cold'), ('A', 2, 'dry')`;
    depot = nameOf((await createMariadb(bins)).url);
    await createMariadb('CREATE TABLE strangers (id int)');
    ({ db, url } = await createMariadb(`
      CREATE TABLE parts (id int PRIMARY KEY, code varchar(9) COLLATE latin1_bin UNIQUE COMMENT 'As stamped', specs json,
        cost int, aisle char(1), slot int, FOREIGN KEY (aisle, slot) REFERENCES ${depot}.bins (aisle, slot));
      INSERT INTO parts VALUES (1, 'x', '{"size": 9}', 5, 'A', 1), (2, 'y', NULL, 6, 'A', 2);
      CREATE TABLE orders (id int PRIMARY KEY, code varchar(9) COLLATE utf8mb4_unicode_ci) ${isMysql ? '' : 'WITH SYSTEM VERSIONING'};
      INSERT INTO orders VALUES (1, 'x'), (2, 'x'); UPDATE orders SET code = 'y' WHERE id = 2;
      CREATE VIEW part_specs AS SELECT code, specs FROM parts;
      CREATE TABLE gone (specs json); CREATE VIEW broken AS SELECT * FROM gone; DROP TABLE gone;
      ${isMysql ? '' : 'CREATE SEQUENCE numbers;'}
      CREATE TABLE \`Sales? 2024\` (\`Row\` int PRIMARY KEY, \`Paid?\` boolean, \`unit.price\` int, \`a\`\`b\` text, \`Date as of\` date, \`größe\\\` int);
      INSERT INTO \`Sales? 2024\` VALUES (1, true, 2, 'it?', '2024-01-05', 1), (2, false, 4, 'b', '2024-02-05', 2)`));
    searching = await searchingIn(db);
  });

  it('has the tables and views of the database and of those that it points into, and of no other', async () => {
    const { tables } = (await engineFor(db)).catalog;
    expect([...tables.keys()].sort()).toEqual(['Sales? 2024', 'orders', 'part_specs', 'parts', `${depot}.bins`]);
    expect(tables.get('parts')).toMatchObject({ primaryKey: ['id'], uniqueKeys: [['code']] });
    expect(tables.get('parts')!.columns[1]).toMatchObject({ name: 'code', nullable: true, comment: 'As stamped' });
    expect(await searching.ids('parts', 'bins.note = "dry"')).toBe('2');
    expect((await searching.run('part_specs', 'specs.size = 9')).rows.map(({ values }) => values.code)).toEqual(['x']);
  });

  it('keeps the key of a table with a history, and follows a relation between two collations', async () => {
    const relations = { part: { table: 'parts', from: 'code', to: 'code' } };
    const own = await searchingIn(db, { models: { orders: { relations, searchFields: ['part.cost'] } as any } });
    expect(await own.ids('orders', 'part.cost = 6')).toBe('2');
  });

  it('takes any name, in conditions, sorts, hooks and builders', async () => {
    const model = 'Sales? 2024';
    const conditions = { 'Paid?': true, 'unit.price': 2, 'a`b': 'IT?', 'Date as of': '2024-01', 'größe\\': 1 };
    const getQueryset = (builder) => void builder.where('Row', '>', 0);
    const restricted = await searchingIn(db, { models: { [model]: { getQueryset } } });
    for (const [field, value] of Object.entries(conditions)) {
      expect(await restricted.ids(model, { field, op: 'eq', value }), field).toBe('1');
      expect(idsOf(await restricted.pages(model, undefined, { sort: [field], limit: 1 }))).toMatch(/^(1 2|2 1)$/);
    }
    const searches = await openSearch({ db, registry: everyTable });
    const { builder } = await searches.build({ model, where: { field: 'a`b', op: 'exists' }, sort: ['Paid?'] });
    expect((await builder.where('Row', '<', 9)).map((row) => row['Paid?'])).toEqual([0, 1]);
  });

  it('shows an account that may only read just its own tables and columns, with their keys and JSON', async () => {
    const user = `reader_${randomBytes(4).toString('hex')}`;
    await db.raw(`CREATE USER ${user}@'127.0.0.1' IDENTIFIED BY 'p@ss'`);
    atEndOfFile(() => db.raw(`DROP USER ${user}@'127.0.0.1'`));
    await db.raw(`GRANT SELECT (id, specs), UPDATE (cost) ON parts TO ${user}@'127.0.0.1'`);
    const reader = connect(Object.assign(new URL(url), { username: user, password: 'p%40ss' }).href);
    atEndOfFile(() => reader.destroy());

    const { tables } = (await engineFor(reader)).catalog;
    expect([...tables.values()].map(({ key, columns }) => [key, columns.map(({ name }) => name)])).toEqual([
      ['parts', ['id', 'specs']],
    ]);
    expect(await (await searchingIn(reader)).ids('parts', 'specs.size > 8')).toBe('1');
  });

  it('offers no similarity, and refuses it by name', async () => {
    expect(await searching.searchError('parts', 'code similar "x"')).toMatchObject({
      code: 'unknown_operator',
      message: expect.stringContaining('similar'),
    });
  });

  it('says so when the connection names no database', async () => {
    await expect(engineFor(connectMariadb(new URL('/', url).href))).rejects.toThrow('The connection names no database');
  });
});
