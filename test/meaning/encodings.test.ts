import { beforeAll, describe, expect, it } from 'vitest';
import { createDatabase } from '../support/database.js';
import { idsOf, type Searching, searchingIn } from './searching.js';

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

describe.each(['LATIN1', 'WIN1252', 'SQL_ASCII'])('a database in %s under the C locale', (encoding) => {
  let search: Searching;
  beforeAll(async () => {
    const rows = `
      CREATE TABLE notes (id int PRIMARY KEY, body text);
      INSERT INTO notes VALUES (1, 'Émile''s café'), (2, 'Emile'), (3, 'Große Straße'), (4, 'ÉMILE''S CAFÉ'),
        (5, 'x' || repeat('é', 3000));
      INSERT INTO notes SELECT i, 'x' || repeat('é', 600) FROM generate_series(100, 4000) i; ANALYZE`;
    search = await searchingIn((await createDatabase(rows, madeWith(encoding))).db);
  });
  const found = async (where?: string, rest = {}) => idsOf((await search.run('notes', where, rest)).rows);

  it.each([
    ['body ~ "émile"', '1 4'],
    ['body = "émile’s café"', '1 4'],
    ['body ~ "GROSSE"', '3'],
    ['body ~ "5 €"', ''],
    ['body in ("emile", "会議")', '2'],
    ['id < 6 and body search "会議"', ''],
    ['id < 6 and body search "café €"', '1 4'],
    ['id < 6 and body matches "€|^Emile"', '2'],
    ['id < 6 and body not_blank', '1 2 3 4 5'],
  ])('finds %s', async (where, ids) => {
    expect(await found(where)).toBe(ids);
  });

  it('finds keywords, groups spellings, and pages through long accented texts', async () => {
    expect(await found(undefined, { q: 'ÉMILE’S' })).toBe('1 4');
    const { facets } = await search.run('notes', 'id < 5', { facets: ['body'] });
    expect(facets!.body!.map(({ count }) => count)).toEqual([2, 1, 1]);
    const pages = await search.pages('notes', 'id < 102', { sort: ['body'], limit: 1 });
    expect(idsOf(pages)).toBe('2 3 100 101 5 4 1');
  });
});
