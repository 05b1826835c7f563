import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import knex, { type Knex } from 'knex';
import pg from 'pg';
import { inject } from 'vitest';
import { atEndOfFile } from './cleanup.js';

/** Small tables full of traps: `createDatabase(awkwardSql)`. */
export const awkwardSql = fs.readFileSync(new URL('awkward.sql', import.meta.url), 'utf8');

/** A fresh database that has run `sql`, and a plain Knex as a host would make it. Both go when the test file ends. */
export async function createDatabase(
  sql = '',
  { extensions = true, options = '' } = {},
): Promise<{ db: Knex; url: string }> {
  const server = inject('serverUrl');
  const name = `test_${randomBytes(8).toString('hex')}`;
  const url = Object.assign(new URL(server), { pathname: name }).href;
  await runScript(server, `CREATE DATABASE ${name} ${options}`);
  const db = knex({ client: 'pg', connection: url, pool: { min: 0, max: 10 } });
  atEndOfFile(async () => {
    await db.destroy();
    await runScript(server, `DROP DATABASE IF EXISTS ${name} WITH (FORCE)`);
  });
  if (extensions) await runScript(url, 'CREATE EXTENSION pg_trgm; CREATE EXTENSION unaccent');
  await runScript(url, sql);
  return { db, url };
}

/** Runs statements as written, where Knex would take a `?` for a placeholder. */
export async function runScript(url: string, sql: string): Promise<void> {
  const client = new pg.Client(url);
  await client.connect();
  try {
    await client.query(sql);
  } finally {
    await client.end();
  }
}
