import { describe, expect, it } from 'vitest';
import { serveCli } from '../support/cli.js';
import { createDatabase } from '../support/database.js';
import { clientOf } from './rig.js';

const { url } = await createDatabase(`
  CREATE TABLE parts (id int PRIMARY KEY, size int);
  INSERT INTO parts VALUES (1, 2), (2, NULL), (3, 1), (4, 2), (5, 3), (6, NULL), (7, 2);`);

describe('two processes', () => {
  it("serve each other's cursors, forward and back", async () => {
    const servers = await Promise.all([1, 2].map(() => serveCli(['serve', '--database-url', url])));
    const clients = servers.map(({ origin }) => clientOf(origin));
    const pages: unknown[] = [];
    let cursor: string | undefined;
    for (const [turn, direction] of ['next', 'next', 'next', 'previous', 'previous', 'previous'].entries()) {
      const { ids, body } = await clients[turn % 2].search({ model: 'parts', sort: ['-size'], limit: 2, cursor });
      pages.push(ids?.join());
      cursor = body[direction];
    }
    expect(pages).toEqual(['5,7', '4,1', '3,6', '2', '3,6', '4,1']);
  });
});
