import request from 'supertest';
import { describe, expect, it } from 'vitest';
import type { SearchViewOptions } from '../../../src/index.js';
import { everyTable } from '../../../src/registry/models.js';
import { createDatabase } from '../../support/database.js';
import { registryOf } from '../../support/library.js';
import { showroom } from '../../support/showroom.js';

const { db } = await createDatabase(`
  CREATE TABLE orders (id int PRIMARY KEY, tenant int);
  CREATE TABLE tags (id int PRIMARY KEY);
  CREATE TABLE order_tags (order_id int REFERENCES orders, tag_id int REFERENCES tags, PRIMARY KEY (order_id, tag_id));
  CREATE TABLE archives (id int PRIMARY KEY);
  CREATE TABLE schema_migrations (version text PRIMARY KEY);
  CREATE TABLE wages (id int PRIMARY KEY);
  CREATE VIEW totals AS SELECT count(*) FROM orders;
  INSERT INTO orders SELECT n, n % 1000 FROM generate_series(1, 4321) n;
  INSERT INTO wages SELECT generate_series(1, 2000);
  INSERT INTO tags VALUES (1), (2);
  INSERT INTO order_tags VALUES (1, 1);
  INSERT INTO schema_migrations VALUES ('1');
  ALTER TABLE wages ENABLE ROW LEVEL SECURITY;
  ANALYZE`);

async function modelsOn(options: Partial<SearchViewOptions>): Promise<string[]> {
  const { text } = await request(await showroom(db, options)).get('/search');
  return [...text.matchAll(/<li><a .*?>(.*?)<\/a>/g)].map(([, html]) => html!.replaceAll(/<.*?>/g, '').trim());
}

describe('the start page', () => {
  it('gives the size of each table, and puts junction, empty and framework tables last', async () => {
    expect(await modelsOn({ registry: everyTable })).toEqual([
      'Orders about 4,300',
      'Tags 2',
      'Totals',
      'Wages',
      'Archives 0',
      'Order tags 1',
      'Schema migrations 1',
    ]);
  });

  it('counts only the records that this user may see', async () => {
    const registry = registryOf({
      orders: { getQueryset: (orders) => void orders.where('tenant', 7) },
      tags: { requireCondition: true },
    });
    expect(await modelsOn({ registry })).toEqual(['Orders 5', 'Tags']);
    const narrowed = await modelsOn({
      registry: registryOf({ orders: {}, tags: {} }),
      narrowQueryset: (builder) => void builder.where('id', 1),
    });
    expect(narrowed).toEqual(['Orders 1', 'Tags 1']);
  });
});
