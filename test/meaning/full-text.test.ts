import type { Knex } from 'knex';
import { beforeAll, describe, expect, it } from 'vitest';
import { createDatabase } from '../support/database.js';
import { recorded } from '../support/statements.js';
import { idsOf, type Searching, searchingIn } from './searching.js';

const notes = [
  '来週の会議は大阪で開きます',
  'พรุ่งนี้ส่งสินค้าไปเชียงใหม่',
  'Write to billing.desk@harbor.example about the refunds',
  'Manual at https://docs.example.org/pumps/priming',
  'Replace valve KV-4410B, scanned as warranty_2024.pdf',
  'Keep frozen at -18 degrees',
  'Shelf 18 holds a harbormaster’s refund',
  'Résumé from Weißdorn'.normalize('NFD'),
];

let db: Knex;
let search: Searching;

beforeAll(async () => {
  ({ db } = await createDatabase(`
    CREATE TABLE notes (id int PRIMARY KEY, body text);
    CREATE TABLE large (id int PRIMARY KEY, body text);
    INSERT INTO large SELECT i, 'Filler ' || i FROM generate_series(1000, 9000) i;
    CREATE INDEX words ON large USING gin (to_tsvector('english', body));
    CREATE VIEW by_field AS SELECT * FROM notes;
    CREATE TABLE by_document (LIKE notes INCLUDING ALL)`));
  for (const table of ['notes', 'large', 'by_document']) {
    await db(table).insert(notes.map((body, index) => ({ id: index + 1, body })));
  }
  await db.raw('VACUUM ANALYZE');
  search = await searchingIn(db, {
    models: { notes: { keywordFields: ['@body'] }, by_document: { fulltext: { fields: ['body'] } }, large: {} },
  });
});

const having = (value: string) => ({ field: 'body', op: 'search', value }) as const;

describe('full text', () => {
  it.each([
    ['会議', '1'],
    ['会社', ''],
    ['สินค้า', '2'],
    ['the 大阪', '1'],
    ['harbor.example', '3'],
    ['desk@har', '3'],
    ['harbor', '3'],
    ['harb', ''],
    ['priming', '4'],
    ['warranty valves', '5'],
    ['4410', '5'],
    ['441', ''],
    ['-18', '6'],
    ['refund -harbor', '7'],
    ['résumé', '8'],
    ['WEISSDORN', '8'],
  ])('finds %s as a condition, in an @ field and in a document', async (text, ids) => {
    expect(await search.ids('notes', having(text))).toBe(ids);
    expect(await search.ids('notes', undefined, { q: text })).toBe(ids);
    expect(await search.ids('by_document', undefined, { q: text })).toBe(ids);
  });

  it('keeps `or` and exclusions beside such terms', async () => {
    expect(await search.ids('notes', having('会議 or frozen or the'))).toBe('1 6');
    expect(await search.ids('notes', having('-会議 -refunds -the'))).toBe('2 4 5 6 8');
  });
});

describe('on a large table with a full-text index', () => {
  it.each([
    ['refund', '3 7'],
    ['résumé', '8'],
    ['weissdorn', '8'],
    ['KV-4410B', '5'],
  ])('%s is answered by the index alone', async (text, ids) => {
    const { result, sent } = await recorded(db, () => search.run('large', having(text), { count: 'none' }));
    expect(idsOf(result.rows)).toBe(ids);
    expect(sent.findLast(({ sql }) => sql.includes('ORDER BY'))!.sql).not.toContain('ILIKE');
  });

  it('a script without spaces is still found', async () => {
    expect(idsOf((await search.run('large', having('会議'))).rows)).toBe('1');
  });
});
