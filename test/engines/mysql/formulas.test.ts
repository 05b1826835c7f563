import { describe, expect, it } from 'vitest';
import { serveApi } from '../../support/api.js';
import { createMariadb, hasMariadb } from '../../support/mariadb.js';

describe.skipIf(!hasMariadb)('a summary on MariaDB', () => {
  it('keeps a group whose condition cuts an instant in a zone with summer time', async () => {
    const { db } = await createMariadb(`
      CREATE TABLE shops (id int PRIMARY KEY);
      CREATE TABLE sales (id int PRIMARY KEY, shop_id int, sold timestamp NULL, FOREIGN KEY (shop_id) REFERENCES shops (id));
      INSERT INTO shops VALUES (1), (2);
      INSERT INTO sales VALUES (1, 1, '2024-06-15 12:00:00'), (2, 2, '2024-02-15 12:00:00')`);
    const having = { field: 'month_of_year(max(sales: sold))', op: 'eq', value: 6 };
    const query = { model: 'shops', groupBy: ['id'], having, timeZone: 'Europe/Berlin' };
    const { rows } = await (await serveApi(db)).post('aggregate', query);
    expect(rows.map(({ values }) => values)).toEqual([{ id: 1, 'count()': 1 }]);
  });
});
