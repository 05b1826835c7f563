import { beforeAll, describe, expect, it } from 'vitest';
import { awkwardSql, createDatabase } from '../support/database.js';
import { idsOf, type Searching, searchingIn } from './searching.js';

const oddColumns = [
  'ok?',
  'a.b',
  ' pad ',
  '*',
  'say "hi"',
  '$1',
  ':id',
  'a\\?',
  'a+b',
  'a__b',
  '-x',
  '__proto__',
  '名',
];
const oddTables = ['u', 't', 'e', '_r1', 'select', 'why?', 'a as b', 'constructor'];
const quoted = (name: string): string => `"${name.replaceAll('"', '""')}"`;

const more = `
  CREATE TABLE odd (id int PRIMARY KEY, ${oddColumns.map((name) => `${quoted(name)} int`)});
  INSERT INTO odd VALUES (1, ${oddColumns.map(() => 2)}), (2, ${oddColumns.map(() => 1)});
  ${oddTables
    .map(
      (name) => `CREATE TABLE ${quoted(name)} (id int PRIMARY KEY, e text[], t text, person_id int REFERENCES people);
        INSERT INTO ${quoted(name)} VALUES (1, '{x}', 'x', 1), (2, '{y}', 'y', 2);`,
    )
    .join('')}

  CREATE TABLE depot.people (id int PRIMARY KEY, name text, bin_slot int, twin_id int REFERENCES public.people);
  INSERT INTO depot.people VALUES (7, 'Other Ada', 1, 1);

  CREATE TABLE events (id int, day date, person_id int REFERENCES people, PRIMARY KEY (id, day)) PARTITION BY RANGE (day);
  CREATE TABLE events_2023 PARTITION OF events FOR VALUES FROM ('2023-01-01') TO ('2024-01-01');
  CREATE TABLE events_2024 PARTITION OF events FOR VALUES FROM ('2024-01-01') TO ('2025-01-01');
  INSERT INTO events VALUES (1, '2023-12-31', 1), (1, '2024-01-01', 2), (2, '2024-06-01', 2);

  CREATE TABLE visits (person_id int REFERENCES people, page text);
  INSERT INTO visits VALUES (1, 'home'), (1, 'home'), (2, NULL), (1, 'home'), (2, 'about');
  CREATE MATERIALIZED VIEW leads AS SELECT id AS person, name FROM people WHERE team <> '';

  CREATE TABLE follows (follower_id int REFERENCES people, followed_id int REFERENCES people,
    PRIMARY KEY (follower_id, followed_id));
  INSERT INTO follows VALUES (2, 1), (3, 1), (1, 5);

  CREATE TABLE countries (id int PRIMARY KEY, code text COLLATE "C" UNIQUE, name text);
  CREATE TABLE cities (id int PRIMARY KEY, country text COLLATE "und-x-icu" REFERENCES countries (code));
  INSERT INTO countries VALUES (1, 'se', 'Sweden'), (2, 'SE', 'South-east'), (3, NULL, 'Nowhere');
  INSERT INTO cities VALUES (1, 'se'), (2, 'SE'), (3, NULL);`;

let search: Searching;
let declared: Searching;

beforeAll(async () => {
  const { db } = await createDatabase(awkwardSql + more);
  search = await searchingIn(db);
  const relations = { tickets: { table: 'tickets', from: 'person', to: 'reporter_id' } };
  declared = await searchingIn(db, {
    models: { leads: { primaryKey: 'person', relations, searchFields: ['name', { tickets: ['state'] }] } },
  });
});

describe('odd names', () => {
  it.each(oddColumns)('searches, sorts and shows the column %j', async (field) => {
    expect(await search.ids('odd', { field, op: 'eq', value: 1 })).toBe('2');
    const rows = await search.pages('odd', undefined, { sort: [field], columns: [field], limit: 1 });
    expect(rows.map(({ values }) => Object.entries(values))).toEqual([[[field, 1]], [[field, 2]]]);
    expect(await search.ids('odd', undefined, { sort: [`-${field}`] })).toBe('1 2');
  });

  it.each(oddTables)('searches the table %j and through it', async (table) => {
    const many = Array.from({ length: 30 }, (_, index) => `"${index}"`);
    expect(await search.ids(table, `e ~ "y" and t in ("y", ${many}) and person.name ~ "björn"`)).toBe('2');
    expect(await search.ids(table, 'person.team = "core" or count(person.people_by_manager) > 5')).toBe('1');
    expect(await search.ids('people', { field: `${table}.t`, op: 'eq', value: 'y' })).toBe('2');
  });

  it('keeps apart paths that differ only after the longest identifier', async () => {
    const long = 'person_responsible_for_the_final_customs_declaration';
    const where = `${long}_a.manager.manager.name ~ "björn" and ${long}_b.manager.manager.name ~ "ada"`;
    expect(await search.ids('shipments', where)).toBe('1');
    expect(await search.ids('shipments', undefined, { sort: [`${long}_a.name`, `${long}_b.name`] })).toBe('2 1');
  });
});

describe('relations', () => {
  it.each([
    ['tickets', 'assignee.name ~ "ada"', '2 9007199254740993'],
    ['tickets', 'assignee__name ~ "ada"', '2 9007199254740993'],
    ['people', 'tickets_by_assignee.state = "new"', '1 2'],
    ['tickets', 'tags.name = "blue"', '3'],
    ['tickets', 'tags_via_ticket_tags.name = "blue"', '3'],
    ['tickets', 'count(ticket_tags) = 2', '1 3'],
    ['people', 'people_via_follows_by_follower.name ~ "ada"', '2 3'],
    ['people', 'people_via_follows_by_followed.name ~ "ada"', '5'],
    ['parts', 'bins.note = "dry"', '2 3'],
    ['depot.bins', 'parts.id >= 2', 'A|2 B|1'],
    ['depot.people', 'twin.name ~ "ada"', '7'],
    ['cities', 'country.name = "sweden"', '1'],
    ['cities', 'country = "se"', '1 2'],
    ['countries', 'none(cities)', '3'],
    ['countries', 'count(cities) = 1', '1 2'],
  ])('finds in %s by %s', async (model, where, ids) => {
    expect(await search.ids(model, where)).toBe(ids);
  });

  it('counts a row once however many ways lead to it', async () => {
    expect(await search.ids('people', 'count(tickets_by_reporter.tags) = 3')).toBe('1');
  });

  it('refuses to count rows without a key where it could not tell a repeat from a twin', async () => {
    expect(await search.ids('people', 'count(visits) = 3')).toBe('1');
    expect(await search.ids('tickets', 'count(reporter.visits) = 3')).toBe('1 3');
    expect(await search.searchError('people', 'count(tickets_by_reporter.reporter.visits) = 3')).toMatchObject({
      code: 'invalid_query',
      path: ['where', 'relation'],
    });
  });

  it('suggests the key that was meant', async () => {
    expect(await search.searchError('tickets', 'asignee.name = "x"')).toMatchObject({
      code: 'unknown_field',
      message: expect.stringContaining('Did you mean "assignee.name"?'),
    });
  });
});

describe('kinds of table', () => {
  it('searches a partitioned table as one, and offers no partition', async () => {
    const rows = await search.pages('events', 'day >= 2023-12-31', { limit: 1, sort: ['-id'] });
    expect(idsOf(rows)).toBe('2|2024-06-01 1|2024-01-01 1|2023-12-31');
    expect(await search.ids('people', 'events.day = 2024')).toBe('2');
    expect((await search.searchError('events_2024')).code).toBe('unknown_model');
  });

  it('keeps identical rows of a table without a key', async () => {
    const rows = await search.pages('visits', 'person exists', { sort: ['-page'], limit: 2 });
    expect(rows.map(({ id, values }) => [id, values.page])).toEqual(
      ['home', 'home', 'home', 'about', null].map((page) => [null, page]),
    );
  });

  it('gives a view the key and the relations that are declared for it', async () => {
    expect(await declared.ids('leads', 'tickets.state = "in review"')).toBe('2');
    expect(idsOf(await declared.pages('leads', undefined, { sort: ['-name'], limit: 1 }))).toBe('5 2 1');
  });
});
