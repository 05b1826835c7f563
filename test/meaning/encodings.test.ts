import { describe, expect, it } from 'vitest';
import { createDatabase } from '../support/database.js';
import { searchingIn } from './searching.js';

const sql = `
  CREATE TABLE guests (id int PRIMARY KEY, name text, tags text[], facts jsonb);
  INSERT INTO guests VALUES (1, 'Émile', '{Émile}', '{"name": "Émile", "aka": "éMILE"}'), (2, 'Emile', '{}', '{}')`;
const madeWith = (encoding: string) => ({
  extensions: false,
  options: `TEMPLATE template0 ENCODING '${encoding}' LOCALE 'C' LOCALE_PROVIDER libc`,
});

describe('a database', () => {
  it('under the C locale still ignores the case of accented letters', async () => {
    const { db } = await createDatabase(sql, madeWith('UTF8'));
    const computedFields = { greeting: { sql: "'Hello ' || {name}", type: 'text' } };
    const search = await searchingIn(db, {
      models: { guests: { computedFields, searchFields: ['name', 'tags', 'facts', 'greeting'] } },
    });
    const conditions = [
      'name = "émile"',
      'tags ~ "émile"',
      'facts.name ~ "é"',
      'facts.name = facts.aka',
      'greeting ~ "é"',
    ];
    for (const where of conditions) expect(await search.ids('guests', where), where).toBe('1');
  });

  it('in Latin-1 is searched for accented letters, however they are composed', async () => {
    const search = await searchingIn((await createDatabase(sql, madeWith('LATIN1'))).db);
    for (const where of ['name = "Émile"', 'name ~ "E\u0301m"', 'name in ("Émile", "Zoë")']) {
      expect(await search.ids('guests', where), where).toBe('1');
    }
  });
});
