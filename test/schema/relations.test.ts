import { describe, expect, it } from 'vitest';
import { engineFor } from '../../src/engines/index.js';
import { findRelations } from '../../src/schema/relations.js';
import { createDatabase } from '../support/database.js';

const { db } = await createDatabase(`
  CREATE TABLE users (id int PRIMARY KEY, reports_to int REFERENCES users);
  CREATE TABLE makes (id int PRIMARY KEY);
  CREATE TABLE cars (id int PRIMARY KEY, "makeId" int REFERENCES makes);
  CREATE TABLE car_owners (car_id int REFERENCES cars, user_id int REFERENCES users, PRIMARY KEY (car_id, user_id));
  CREATE TABLE visits (id int PRIMARY KEY, car_id int REFERENCES cars, make_id int REFERENCES makes);
  CREATE TABLE tags (id int PRIMARY KEY);
  CREATE TABLE posts (id int PRIMARY KEY, author_id int REFERENCES users, editor_id int REFERENCES users);
  CREATE TABLE labels (id int PRIMARY KEY, post_id int REFERENCES posts, tag_id int REFERENCES tags, UNIQUE (tag_id, post_id));
  CREATE TABLE hints (post_id int REFERENCES posts, tag_id int REFERENCES tags, PRIMARY KEY (post_id, tag_id));
  CREATE TABLE towns (id int PRIMARY KEY);
  CREATE TABLE roads (from_id int REFERENCES towns, to_id int REFERENCES towns, PRIMARY KEY (from_id, to_id));
  CREATE SCHEMA depot;
  CREATE TABLE depot.bins (aisle text, slot int, PRIMARY KEY (aisle, slot));
  CREATE TABLE parts (id int PRIMARY KEY, aisle text, slot int, FOREIGN KEY (aisle, slot) REFERENCES depot.bins);
  CREATE TABLE owners (id int PRIMARY KEY);
  CREATE TABLE events (id int PRIMARY KEY, owner_id int REFERENCES owners, town_id int, venue_id int) PARTITION BY RANGE (id);
  CREATE TABLE events_old PARTITION OF events DEFAULT;
  CREATE TABLE events_new PARTITION OF events FOR VALUES FROM (100) TO (200);
  CREATE TABLE venues (id int PRIMARY KEY);
  ALTER TABLE events_old ADD FOREIGN KEY (venue_id) REFERENCES venues, ADD FOREIGN KEY (town_id) REFERENCES towns;
  ALTER TABLE events_new ADD FOREIGN KEY (town_id) REFERENCES venues;
  CREATE TABLE vaults (id int PRIMARY KEY);
  ALTER TABLE vaults ENABLE ROW LEVEL SECURITY;
  CREATE TABLE loans (vault_id int REFERENCES vaults, venue_id int REFERENCES venues, moved_to int);
  ALTER TABLE loans ADD FOREIGN KEY (moved_to) REFERENCES venues NOT VALID`);
const { catalog } = await engineFor(db);
const relations = findRelations(catalog);
const namesOf = (table) => relations.get(table)!.map(({ name, many }) => (many ? `${name}[]` : name));

describe('a relation is named', () => {
  it('after its column, its child table or its far table, and a junction stays a to-many too', () => {
    expect(namesOf('cars')).toEqual(['make', 'car_owners[]', 'visits[]', 'users[]']);
  });

  it('by its key too where a table points here twice or is this table', () => {
    expect(namesOf('users')).toEqual([
      'reports_to',
      'car_owners[]',
      'posts_by_author[]',
      'posts_by_editor[]',
      'users_by_reports_to[]',
      'cars[]',
    ]);
  });

  it('by its junction where two lead to the same table', () => {
    expect(namesOf('tags')).toEqual(['hints[]', 'labels[]', 'posts_via_hints[]', 'posts_via_labels[]']);
  });

  it('by the near key where a junction joins a table to itself', () => {
    expect(namesOf('towns')).toEqual([
      'roads_by_from[]',
      'roads_by_to[]',
      'towns_via_roads_by_from[]',
      'towns_via_roads_by_to[]',
    ]);
  });

  it('after its table where the key has several columns', () => {
    expect([namesOf('parts'), namesOf('depot.bins')]).toEqual([['bins'], ['parts[]']]);
  });
});

it('keeps the long names valid beside the short ones', () => {
  const aliases = Object.fromEntries(relations.get('cars')!.map(({ name, aliases }) => [name, aliases]));
  expect(aliases.visits).toContain('visits_by_car');
  expect(aliases.users).toContain('users_via_car_owners');
});

it('makes no many-to-many of two foreign keys that are not unique together', () => {
  expect(namesOf('makes')).toEqual(['cars[]', 'visits[]']);
});

it('makes no model of a partition, and gives the table the keys on which its partitions do not differ', () => {
  expect(catalog.tables.has('events_old')).toBe(false);
  expect([namesOf('events'), namesOf('owners')]).toEqual([['owner', 'venue'], ['events[]']]);
});

it('trusts a key to hold only if it is validated, is on the whole table, and its parent hides no rows', () => {
  const trusted = (table) => relations.get(table)!.flatMap(({ name, steps }) => (steps[0]?.validated ? name : []));
  expect([trusted('loans'), trusted('events')]).toEqual([['venue'], ['owner']]);
});
