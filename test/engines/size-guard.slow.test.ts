import { expect, it } from 'vitest';
import { openSearch } from '../../src/index.js';
import { createDatabase } from '../support/database.js';
import { registryOf } from '../support/library.js';
import { createMariadb, hasMariadb, numbers } from '../support/mariadb.js';

const scriptFor = (longText: string, series: string) => `
  CREATE TABLE notes (id int PRIMARY KEY, body ${longText});
  INSERT INTO notes SELECT seq, concat(seq, repeat('x', 4000000)) FROM ${series}`;

it.for([
  ['PostgreSQL', () => createDatabase(scriptFor('text', 'generate_series(1, 9) seq'))],
  ['MariaDB', hasMariadb && (() => createMariadb(scriptFor('longtext', numbers(1, 9))))],
] as const)(
  'on %s, a summary of huge texts is refused, and a smaller one still answered',
  async ([, create], { skip }) => {
    if (!create) return skip();
    const searches = await openSearch({
      db: (await create()).db,
      registry: registryOf({ notes: {} }),
      limits: { timeout: 60_000 },
    });
    const summary = (limit: number) =>
      searches.aggregate({ model: 'notes', groupBy: ['id'], measures: ['max(body)'], limit });
    await expect(summary(9)).rejects.toMatchObject({ errors: [{ code: 'too_large' }] });
    expect((await summary(1)).rows[0]?.values['max(body)']).toBe(`9${'x'.repeat(4_000_000)}`);
  },
);
