import type { Knex } from 'knex';
import type { Query } from '../../../src/query/schemas.js';
import { parseCondition } from '../../../src/query/syntax/parse.js';
import { everyTable } from '../../../src/registry/models.js';
import type { Registry } from '../../../src/registry/registry.js';
import { openSearch } from '../../../src/results/open-search.js';

/** The indexes through which the server would find a search's records. One that it reads from end to end does not count. */
export async function keysUsedBy(
  db: Knex,
  { where, ...query }: Omit<Query, 'where'> & { where?: string },
  registry: Registry = everyTable,
): Promise<string[]> {
  const searches = await openSearch({ db, registry });
  const { builder } = await searches.build({ ...query, where: where ? parseCondition(where) : undefined });
  const [steps] = await db.raw('EXPLAIN FORMAT=TRADITIONAL ?', [builder.clearOrder()]);
  return steps.filter(({ type }) => ['range', 'ref', 'fulltext'].includes(type)).map(({ key }) => key);
}
