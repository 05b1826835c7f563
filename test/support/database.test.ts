import { expect, it } from 'vitest';
import { awkwardSql, createDatabase } from './database.js';

it('gives each caller a database of its own, with or without the extensions', async () => {
  const full = await createDatabase(awkwardSql);
  const bare = await createDatabase('', { extensions: false });
  expect(await full.db('pg_extension').orderBy('extname').pluck('extname')).toEqual(['pg_trgm', 'plpgsql', 'unaccent']);
  expect(await bare.db('pg_extension').pluck('extname')).toEqual(['plpgsql']);
  expect([await full.db.schema.hasTable('people'), await bare.db.schema.hasTable('people')]).toEqual([true, false]);
});
