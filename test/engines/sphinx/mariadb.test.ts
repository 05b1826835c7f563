import { expect, it } from 'vitest';
import { openSearch } from '../../../src/index.js';
import { registryOf } from '../../support/library.js';
import { createMariadb, hasMariadb } from '../../support/mariadb.js';
import { searchd, startSphinx } from '../../support/sphinx.js';

it.skipIf(!searchd || !hasMariadb)('indexes MariaDB, and pages its rows in the order of the index', async () => {
  const { db } = await createMariadb(`
    CREATE TABLE cars (id int PRIMARY KEY, name text, story text, sold boolean, seen datetime(6));
    INSERT INTO cars VALUES (1, 'Barn', NULL, 0, '2024-03-31 23:59:59.5'), (2, 'Van', 'barns', 0, '2024-03-01'),
      (3, 'Barn', '', 1, '2024-03-02'), (4, 'Barn', '', 0, '2024-04-01')`);
  const registry = registryOf({
    cars: { keywordIndex: { fields: { name: 10, story: 1 }, attributes: ['sold', 'seen'] } },
  });
  const searches = await openSearch({
    db,
    registry,
    keywordEngine: (await startSphinx({ db, registry })).keywordEngine,
    limits: { indexMatches: 2 },
  });
  const and = [
    { field: 'sold', op: 'eq', value: false },
    { field: 'seen', op: 'eq', value: '2024-03' },
  ] as const;
  const query = { model: 'cars', q: 'barn', where: { and }, limit: 1 };
  const first = await searches.run(query);
  const second = await searches.run({ ...query, cursor: first.next });
  expect([first.rows[0]?.id, second.rows[0]?.id, second.next, second.warnings]).toEqual(['1', '2', null, undefined]);
});
