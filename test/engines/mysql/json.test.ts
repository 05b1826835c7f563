import { beforeAll, describe, expect, it } from 'vitest';
import { openSearch, type Searches } from '../../../src/index.js';
import { parseCondition } from '../../../src/query/syntax/parse.js';
import { registryOf } from '../../operation/rig.js';
import { createMariadb, hasMariadb } from '../../support/mariadb.js';

describe.skipIf(!hasMariadb)('on MariaDB', () => {
  let searches: Searches;

  beforeAll(async () => {
    const { db } = await createMariadb(`
      CREATE TABLE items (id int PRIMARY KEY, specs json);
      CREATE TABLE logs (line text, item_id int, FOREIGN KEY (item_id) REFERENCES items (id));
      INSERT INTO items VALUES (1, '{"size": 12}'), (2, '{"size": "012"}'), (3, '{"size": ["A", true]}');
      INSERT INTO logs VALUES ('first', 1), ('second', 3), ('third', 2)`);
    const registry = registryOf({
      items: { searchFields: ['specs.size'] },
      logs: { searchFields: ['line', 'item.id', 'item.specs.size'] },
    });
    searches = await openSearch({ db, registry });
  });

  it("a list in a parent's JSON is read anew for each record", async () => {
    const { rows } = await searches.run({
      model: 'logs',
      where: parseCondition('item.id < 0 or item.specs.size = "a"'),
    });
    expect(rows.map(({ values }) => values.line)).toEqual(['second']);
  });

  it('the group of a code in JSON opens without the number that it resembles', async () => {
    const { rows } = await searches.aggregate({ model: 'items', groupBy: ['specs.size'] });
    const where = rows.find(({ values }) => values['specs.size'] === '012')!.condition!;
    expect((await searches.run({ model: 'items', where })).rows.map(({ id }) => id)).toEqual(['2']);
  });
});
