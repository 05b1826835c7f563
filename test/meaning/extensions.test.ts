import { expect, it } from 'vitest';
import { createDatabase } from '../support/database.js';
import { idsOf, searchingIn } from './searching.js';

it("uses an extension's own operators where its schema is off the search path", async () => {
  const { db } = await createDatabase(`
    CREATE SCHEMA extensions;
    CREATE EXTENSION citext SCHEMA extensions; CREATE EXTENSION hstore SCHEMA extensions;
    CREATE EXTENSION ltree SCHEMA extensions;
    CREATE TABLE extensions.versions (id int PRIMARY KEY);
    CREATE TABLE users (login extensions.citext PRIMARY KEY, settings extensions.hstore);
    INSERT INTO users VALUES ('ada', 'theme=>dark'), ('Bob', NULL), ('cy', 'theme=>light'), ('DEE', NULL);
    CREATE TABLE topics (path extensions.ltree PRIMARY KEY, title text);
    INSERT INTO topics VALUES ('a.b', 'Bees'), ('a.c', 'Cats');
    CREATE TABLE posts (id int PRIMARY KEY, login extensions.citext REFERENCES users, path extensions.ltree REFERENCES topics);
    INSERT INTO posts VALUES (1, 'ADA', 'a.b'), (2, 'bob', 'a.c')`);
  // Under the C collation the order with case differs most from the order without.
  await db.raw('ALTER TABLE users ALTER login TYPE extensions.citext COLLATE "C"');
  const search = await searchingIn(db);

  expect(idsOf(await search.pages('users', undefined, { limit: 1 }))).toBe('ada Bob cy DEE');
  expect(await search.ids('users', 'posts.id = 1')).toBe('ada');
  expect(await search.ids('users', 'settings.theme = "dark"')).toBe('ada');
  expect(await search.ids('posts', 'path.title = "cats"')).toBe('2');
  expect(await search.ids('extensions.versions')).toBe('');
  expect((await db.raw('SHOW search_path')).rows).toEqual([{ search_path: '"$user", public' }]);
});
