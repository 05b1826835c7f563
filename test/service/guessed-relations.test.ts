import { describe, expect, it } from 'vitest';
import { openSearch, Registry } from '../../src/index.js';
import { everyTable } from '../../src/registry/models.js';
import { openService } from '../../src/service/service.js';
import { createDatabase } from '../support/database.js';
import { createMariadb, hasMariadb } from '../support/mariadb.js';

const schema = `
  CREATE TABLE users (id int PRIMARY KEY, name varchar(20));
  CREATE TABLE tags (id int PRIMARY KEY, name varchar(20));
  CREATE TABLE teams (id int PRIMARY KEY, name varchar(20));
  CREATE TABLE posts (id int PRIMARY KEY, user_id int, team_id int, writer int, FOREIGN KEY (writer) REFERENCES users (id));
  CREATE TABLE post_tags (post_id int, tag_id int, PRIMARY KEY (post_id, tag_id));
  CREATE TABLE drafts (id int PRIMARY KEY, tag_id int);
  CREATE VIEW latest AS SELECT id, user_id FROM posts;
  INSERT INTO users VALUES (1, 'wren'), (2, 'finch');
  INSERT INTO tags VALUES (1, 'seeds'), (2, 'soil');
  INSERT INTO teams VALUES (1, 'north');
  INSERT INTO posts VALUES (1, 1, 1, 2), (2, 2, 701, 2), (3, 0, 702, 1), (4, 99, 703, NULL), (5, -1, NULL, NULL);
  INSERT INTO post_tags VALUES (1, 1), (1, 2), (2, 2), (2, 99)`;

const postgres = await createDatabase(schema);
const relationsOf = async (options, key) => {
  const { graph, entryOf } = (await openService({ registry: everyTable, ...options })).models;
  return graph.nodeOf(entryOf(key)!.table).relations.map(({ name, guessed }) => (guessed ? `${name}?` : name));
};

describe.each([['PostgreSQL', postgres], ...(hasMariadb ? [['MariaDB', await createMariadb(schema)] as const] : [])])(
  'on %s',
  (_engine, { db }) => {
    const found = async (model, where) =>
      (await (await openSearch({ db, registry: everyTable })).run({ model, where })).rows.map(({ id }) => id);

    it('a guess stands if the rows bear it out, despite an orphan and values that mean none', async () => {
      expect(await relationsOf({ db }, 'posts')).toEqual(['writer', 'user?', 'post_tags?', 'tags?']);
    });

    it('it stands in an empty table, and in a view', async () => {
      expect([await relationsOf({ db }, 'drafts'), await relationsOf({ db }, 'latest')]).toEqual([['tag?'], ['user?']]);
    });

    it('it never takes or changes the name of a declared relation', async () => {
      expect(await relationsOf({ db }, 'users')).toEqual(['posts', 'latest?', 'posts_by_user?']);
      const registry = new Registry().register('posts', { searchFields: [{ users: ['name'] }] });
      const { models } = await openService({ db, registry });
      expect(models.get('posts')?.searchFields.map(({ key }) => key)).toEqual(['writer.name']);
    });

    it('an orphan has no parent, and is not counted through a junction', async () => {
      expect(await found('posts', { relation: 'user', match: 'none' })).toEqual(['3', '4', '5']);
      expect(await found('posts', { relation: 'tags', count: { op: 'eq', value: 2 } })).toEqual(['1']);
    });

    it('guessRelations: false leaves the declared ones', async () => {
      expect(await relationsOf({ db, guessRelations: false }, 'posts')).toEqual(['writer']);
    });
  },
);

it('looks at the newest rows too, whose keys are not found by chance', async () => {
  const { db } = await createDatabase(`
    CREATE TABLE plans AS SELECT id FROM generate_series(1, 60) id; ALTER TABLE plans ADD PRIMARY KEY (id);
    CREATE TABLE bills AS SELECT id, id AS plan_id FROM generate_series(1, 500) id; ALTER TABLE bills ADD PRIMARY KEY (id)`);
  expect(await relationsOf({ db }, 'bills')).toEqual([]);
});

it('passes over what cannot be sampled, and goes on with the rest', async () => {
  await postgres.db.raw(`
    CREATE MATERIALIZED VIEW a_unfilled AS SELECT id AS user_id FROM users WITH NO DATA;
    CREATE VIEW a_broken AS SELECT id / 0 AS user_id FROM users`);
  const { db } = postgres;
  expect([await relationsOf({ db }, 'a_unfilled'), await relationsOf({ db }, 'a_broken')]).toEqual([[], []]);
  expect([await relationsOf({ db }, 'drafts'), await relationsOf({ db }, 'latest')]).toEqual([['tag?'], ['user?']]);
});

it('takes up a table that was locked at start-up when it next reads the catalog', async () => {
  const { db } = await createDatabase('CREATE TABLE users (id int PRIMARY KEY); CREATE TABLE posts (user_id int)');
  const migration = await db.transaction();
  await migration.raw('LOCK TABLE posts');
  const { snapshots } = await openService({ db, registry: everyTable }).finally(() => migration.commit());
  const keysIn = ({ models }) => models.entryOf('posts').table.foreignKeys.length;
  expect([keysIn(snapshots.latest()), keysIn(await snapshots.renew())]).toEqual([0, 1]);
});
