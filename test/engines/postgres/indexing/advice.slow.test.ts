import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { openSearch, Registry } from '../../../../src/index.js';
import { everyTable } from '../../../../src/registry/models.js';
import { indexNeeds } from '../../../../src/results/indexes/needs.js';
import { openService } from '../../../../src/service/service.js';
import { runCli } from '../../../support/cli.js';
import { createDatabase, runScript } from '../../../support/database.js';
import { createFolder } from '../../../support/folders.js';
import { recorded } from '../../../support/statements.js';

const schema = `
  CREATE TABLE makes (id int PRIMARY KEY, name text NOT NULL);
  INSERT INTO makes VALUES (1, 'Saab'), (2, 'Volvo');
  CREATE TABLE cars (id int PRIMARY KEY, make_id int REFERENCES makes, "Built?" int, name varchar(80), story text, sold bool);
  INSERT INTO cars SELECT i, 1 + i % 2, i % 1000, 'Björk ' || md5(i::text), repeat('driving home ', 6) || md5((-i)::text), i % 2 = 0
  FROM generate_series(1, 6000) i;
  CREATE TABLE notes (id int PRIMARY KEY, car_id int REFERENCES cars, stars int);
  INSERT INTO notes SELECT i, i, i FROM generate_series(1, 6000) i;
  ANALYZE`;

const cars = (more = {}) =>
  new Registry().register('cars', {
    searchFields: ['Built?', 'name', 'story', 'sold', 'make.name', 'notes.stars'],
    displayFields: ['name'],
    fulltext: { fields: { name: 'A', story: 'B' }, column: 'words' },
    ...more,
  });

async function advice(db, registry, options = {}) {
  const service = await openService({ db, registry });
  const items = await service.engine.indexing.advise(await indexNeeds(service, { minRows: 3000, ...options }));
  const build = async () => {
    for (const item of items) await service.engine.indexing.build(item, () => {});
  };
  return { items, titles: items.map(({ title }) => title), build };
}

/** The indexes in the plans of the statements that a search really sends. */
async function indexesUsed(db, registry, query) {
  const searches = await openSearch({ db, registry });
  const { result, sent } = await recorded(db, () => searches.run({ model: 'cars', count: 'none', ...query }));
  const connection = await db.client.acquireConnection();
  const { sql, bindings } = sent.findLast((statement) => statement.sql.includes('ORDER BY'))!;
  await connection.query('BEGIN; SET LOCAL enable_seqscan = off; SET LOCAL enable_indexonlyscan = off');
  const plan = await connection.query(`EXPLAIN ${sql}`, bindings);
  await connection.query('ROLLBACK');
  await db.client.releaseConnection(connection);
  const names = JSON.stringify(plan.rows).matchAll(/appsearch_(\w+)_[0-9a-f]{8}/g);
  return { ids: result.rows.map(({ id }) => id), indexes: [...new Set([...names].map(([, name]) => name))] };
}

const md5Of7 = '8f14e45fceea167a5a36dedd4bea2543';
const is = (field, op, value) => ({ where: { field, op, value } });

describe('the advice for a registered model', async () => {
  const { db } = await createDatabase(schema, { extensions: false });
  const before = await advice(db, cars());
  await before.build();

  it('lists each missing index with the searches it serves, and passes over tiny tables and booleans', () => {
    expect(before.items.map(({ title, serves }) => [title, serves.join()])).toEqual([
      ['the extension pg_trgm', 'cars: name,cars: story'],
      ['cars (Built?): ranges and sorting', 'cars: Built?'],
      ['cars (name): substrings', 'cars: name'],
      ['cars (name): equality without case', 'cars: name'],
      ['cars (story): substrings', 'cars: story'],
      ['cars (story): full text', 'cars: story'],
      ['cars (make_id): foreign key', 'cars: make.name'],
      ['cars (name): ranges and sorting', 'cars: name'],
      ['cars (name, story): ranked full text', 'cars: keywords'],
      ['notes (car_id): foreign key', 'cars: notes.stars'],
      ['notes (stars): ranges and sorting', 'cars: notes.stars'],
    ]);
  });

  it('is empty once it has been followed', async () => {
    expect((await advice(db, cars())).titles).toEqual([]);
  });

  it.each([
    ['equality', is('name', 'eq', `BJÖRK ${md5Of7}`), 'cars_name_equal'],
    ['a substring', is('name', 'contains', md5Of7), 'cars_name_substring'],
    ['a pattern', is('name', 'matches', `${md5Of7}$`), 'cars_name_substring'],
    ['similarity', is('name', 'similar', md5Of7), 'cars_name_substring'],
    ['a related row', is('notes.stars', 'eq', 7), 'notes_stars_order'],
    ['keywords', { q: md5Of7 }, 'cars_name_story_document'],
  ])('serves %s', async (_, query, index) => {
    const { ids, indexes } = await indexesUsed(db, cars({ keywordFields: [] }), query);
    expect(ids).toEqual(['7']);
    expect(indexes).toContain(index);
  });

  it('serves words, a sort in either direction, and a relation that is followed from the record', async () => {
    const used = async (query) => (await indexesUsed(db, cars(), query)).indexes;
    expect(await used(is('story', 'search', 'nowhere'))).toEqual(['cars_story_words']);
    expect(await used({ sort: ['Built?'] })).toEqual(['cars_built__order']);
    expect(await used({ sort: ['-Built?'] })).toEqual(['cars_built__order']);
    expect(await used({ where: { relation: 'notes', match: 'any' } })).toEqual(['notes_car_id_key']);
  });
});

describe('the advice for default keywords', async () => {
  const { db } = await createDatabase(`
    CREATE TABLE makes (id int PRIMARY KEY, name text);
    INSERT INTO makes SELECT i, 'Make ' || md5(i || 'make') FROM generate_series(1, 6000) i;
    CREATE TABLE cars (id int PRIMARY KEY, serial_number int, make_id int REFERENCES makes, tags text[], specs jsonb);
    INSERT INTO cars SELECT i, 500000 + i, i, ARRAY['used', md5(i || 'tag')], jsonb_build_object('vin', md5(i::text))
    FROM generate_series(1, 6000) i; ANALYZE`);
  const registry = everyTable;
  const before = await advice(db, registry);
  await before.build();

  it('covers identifiers, arrays, JSON and the names of parents', async () => {
    expect(before.titles).toEqual(
      expect.arrayContaining([
        'the function appsearch_text, with which an index can hold an array',
        'cars (serial_number): ranges and sorting',
        'cars (tags): substrings',
        'cars (specs): substrings',
        'cars (make_id): foreign key',
        'makes (name): substrings',
      ]),
    );
    expect((await advice(db, registry)).titles).toEqual([]);
  });

  it.each([
    [md5Of7, ['cars_tags_substring', 'cars_specs_substring', 'makes_name_substring', 'cars_make_id_key']],
    ['500007', ['cars_serial_number_order', 'cars_tags_substring', 'cars_specs_substring', 'makes_name_substring']],
  ])('serves the keyword %s', async (q, indexes) => {
    expect(await indexesUsed(db, registry, { q })).toEqual({ ids: ['7'], indexes: expect.arrayContaining(indexes) });
  });

  it('serves a phone number in any punctuation', async () => {
    expect((await indexesUsed(db, registry, { q: '202.555.0143' })).indexes).toContain('makes_name_substring');
  });
});

it('recognises equivalent indexes, but not partial, invalid or badly led ones', async () => {
  const { db } = await createDatabase(`${schema};
    CREATE INDEX a ON cars USING hash (lower(name));
    CREATE INDEX b ON cars USING gist (story gist_trgm_ops, name gist_trgm_ops);
    CREATE INDEX c ON cars ("Built?" DESC, sold);
    CREATE INDEX d ON cars USING gin (to_tsvector('english'::regconfig, story));
    CREATE INDEX e ON cars (make_id) WHERE sold;
    CREATE INDEX f ON notes (stars, car_id);
    CREATE INDEX g ON cars (name);
    UPDATE pg_index SET indisvalid = false WHERE indexrelid = 'g'::regclass`);
  expect((await advice(db, cars({ fulltext: undefined }))).titles).toEqual([
    'cars (make_id): foreign key',
    'cars (name): ranges and sorting',
    'notes (car_id): foreign key',
  ]);
});

it('indexes the unaccented forms for a model that ignores accents', async () => {
  const { db } = await createDatabase(schema, { extensions: false });
  const registry = cars({ searchFields: ['name'], ignoreAccents: true });
  const { titles, build } = await advice(db, registry);
  expect(titles).toContain('cars (name): substrings, without accents');
  await build();
  expect((await advice(db, registry)).titles).toEqual([]);
  for (const [query, ...indexes] of [
    [is('name', 'eq', `bjork ${md5Of7}`), 'cars_name_equal'],
    [is('name', 'contains', `jork ${md5Of7}`), 'cars_name_substring'],
    // A code may also be a part of a longer word.
    [{ q: `bjork ${md5Of7}` }, 'cars_name_substring', 'cars_name_story_document'],
  ]) {
    expect(await indexesUsed(db, registry, query)).toEqual({ ids: ['7'], indexes });
  }
});

it('adds a stored vector only when asked, fills it, keeps it current and searches by it', async () => {
  const { db } = await createDatabase(schema);
  const registry = cars({ searchFields: ['sold'] });
  const { items, build } = await advice(db, registry, { storedVectors: true });
  const [column, backfill] = items.at(-1)!.up;

  // Interrupted before its end, it must not show a column that a search could take for complete.
  await db.raw(column);
  await db.raw(backfill);
  expect(await db.schema.hasColumn('cars', 'words')).toBe(false);
  await build();

  expect(await db('cars').whereNull('words').count()).toEqual([{ count: '0' }]);
  await db('cars').insert({ id: 6001, name: 'Zebras' });
  await db('cars').where({ id: 5 }).update({ story: 'a zebra' });
  expect(await indexesUsed(db, registry, { q: 'zebra' })).toEqual({
    ids: ['6001', '5'],
    indexes: ['cars_name_story_document'],
  });
  expect((await advice(db, registry, { storedVectors: true })).titles).toEqual([]);
});

it('builds again an index whose build was cancelled, while writes go on', async () => {
  const { db } = await createDatabase(schema);
  const registry = cars({ searchFields: ['Built?'], displayFields: ['id'], fulltext: undefined });
  const invalid = () => db('pg_index').where({ indisvalid: false }).count();
  const writer = await db.transaction();
  await writer('cars').where({ id: 1 }).update({ sold: true });

  const building = (await advice(db, registry)).build().catch((error) => error.code);
  const waiting = () =>
    db('pg_stat_activity').whereRaw(
      "datname = current_database() AND query LIKE 'CREATE INDEX%' AND wait_event_type = 'Lock'",
    );
  await expect.poll(() => waiting().count(), { timeout: 20_000 }).toEqual([{ count: '1' }]);
  expect(await db('cars').where({ id: 2 }).update({ sold: false })).toBe(1);
  await waiting().select(db.raw('pg_cancel_backend(pid)'));
  expect(await building).toBe('57014');
  await writer.commit();
  expect(await invalid()).toEqual([{ count: '1' }]);

  await (await advice(db, registry)).build();
  expect(await invalid()).toEqual([{ count: '0' }]);
  expect((await advice(db, registry)).titles).toEqual([]);
});

it('builds partition by partition, and goes on after the partitions that it has done', async () => {
  const { db, url } = await createDatabase(`
    CREATE TABLE events (id int PRIMARY KEY, name text) PARTITION BY HASH (id);
    CREATE TABLE events_0 PARTITION OF events FOR VALUES WITH (MODULUS 2, REMAINDER 0);
    CREATE TABLE events_1 PARTITION OF events FOR VALUES WITH (MODULUS 2, REMAINDER 1);
    INSERT INTO events SELECT i, md5(i::text) FROM generate_series(1, 6000) i; ANALYZE`);
  for (const statement of (await advice(db, everyTable)).items[0].up.slice(0, 2)) await runScript(url, statement);
  const { items, build } = await advice(db, everyTable);
  expect(items[0].up.join()).not.toContain('events_0');
  await build();
  expect((await advice(db, everyTable)).titles).toEqual([]);
  const perTable = await db('pg_index')
    .whereRaw("indisvalid AND indrelid::regclass::text LIKE 'events%'")
    .groupBy('indrelid')
    .count();
  expect(perTable).toEqual([{ count: '4' }, { count: '4' }, { count: '4' }]);
});

describe('appsearch indexes', () => {
  it('lists without changing anything, and builds with --apply', async () => {
    const { url } = await createDatabase(schema);
    const run = (...flags) => runCli(['indexes', '--database-url', url, ...flags]);
    expect((await run()).stdout).toContain('notes (car_id): foreign key\n    serves cars: notes, notes: car');
    const applied = await run('--apply');
    expect(applied.stdout).toMatch(/^\[1\/9\] cars \(make_id\): foreign key: built in/);
    expect(applied.stderr).toContain('Writing to');
    expect((await run()).stdout).toContain('No index is missing');
  });

  it('writes a migration that Knex runs and rolls back', async () => {
    const { db, url } = await createDatabase(schema);
    const folder = createFolder({
      'search.js': `import { search } from 'appsearch'; search.register('cars', { fulltext: { fields: ['story'] } });`,
    });
    const directory = path.join(folder, 'migrations');
    await runCli(['indexes', '--database-url', url, '--search', folder, '--stored-vectors', '--migration', directory]);
    expect(fs.readdirSync(directory)).toEqual([expect.stringMatching(/^\d{14}_appsearch_indexes\.cjs$/)]);
    const state = async () => [
      (await db('pg_indexes').whereLike('indexname', 'appsearch%')).length,
      await db.schema.hasColumn('cars', 'search_vector'),
    ];
    expect(await state()).toEqual([0, false]);
    await db.migrate.latest({ directory });
    expect(await state()).toEqual([8, true]);
    await db.migrate.rollback({ directory });
    expect(await state()).toEqual([0, false]);
  });
});
