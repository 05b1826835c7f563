import { expect, it } from 'vitest';
import { engineFor } from '../../../src/engines/index.js';
import { createMariadb, hasMariadb } from '../../support/mariadb.js';

it.skipIf(!hasMariadb)("an index that waits for a long transaction lets the host's writes through", async () => {
  const { db } = await createMariadb(
    'CREATE TABLE stock (id int PRIMARY KEY, year int); INSERT INTO stock VALUES (1, 1)',
  );
  const { indexing, catalog } = await engineFor(db);
  const needs = [{ kind: 'order', table: catalog.tables.get('stock')!, columns: ['year'], serves: [] }] as const;
  const [advice] = await indexing.advise(needs);

  const long = await db.transaction();
  await long('stock');
  const statuses: string[] = [];
  const building = indexing.build(advice!, (status) => statuses.push(status));
  await expect.poll(() => statuses).toContain('Waiting for table metadata lock');
  // Without a limit on the wait for the lock, this would end only after the long transaction.
  expect(await db('stock').update({ year: 2 }).timeout(20_000)).toBe(1);
  await long.commit();

  await building;
  expect(statuses).toContain('waiting for a long transaction to release the table');
  expect(await indexing.advise(needs)).toEqual([]);
});
