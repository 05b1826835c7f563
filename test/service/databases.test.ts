import express from 'express';
import mysql from 'mysql2';
import mysqlPromise from 'mysql2/promise';
import pg from 'pg';
import request from 'supertest';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { poolSizeOf } from '../../src/engines/pool-quota.js';
import { type Database, openSearch, SearchView } from '../../src/index.js';
import { openWithKnex } from '../../src/service/databases.js';
import { ask, carsSql, newerCars, registryOf } from '../operation/rig.js';
import { createDatabase } from '../support/database.js';
import { createMariadb, hasMariadb } from '../support/mariadb.js';

const registry = registryOf({ cars: {} });
const knexOf = async (db: Database) => (await openWithKnex({ db }, async (options) => options)).db;

async function idsFrom(db: Database): Promise<unknown[]> {
  const searches = await openSearch({ db, registry });
  return (await searches.run(newerCars).finally(searches.close)).rows.map((row) => row.id);
}

describe('on PostgreSQL, db may be', () => {
  let url: string;
  const connections = async () =>
    ask(url, "SELECT FROM pg_stat_activity WHERE datname = current_database() AND application_name = 'appsearch'");

  beforeAll(async () => {
    ({ url } = await createDatabase(carsSql));
  });

  it.each(['router', 'middleware'] as const)('a URL, whose connections the %s closes', async (kind) => {
    const handler = await SearchView[kind]({ db: url, replicas: [url], registry });
    const path = kind === 'router' ? '/api/search' : '/?appsearch=api/search';
    const { body } = await request(express().use(handler)).post(path).send(newerCars).expect(200);
    expect(body.rows.map((row: any) => row.id)).toEqual(['2', '3']);
    expect((await connections()).length).toBeGreaterThan(1);
    await handler.close();
    await expect.poll(connections).toEqual([]);
  });

  it('a URL, whose connections are closed if start-up fails', async () => {
    await expect(openSearch({ db: url, registry: registryOf({ cras: {} }) })).rejects.toThrow(/cras/);
    await expect.poll(connections, { timeout: 10_000 }).toEqual([]);
  });

  it('a pg pool, which stays open and has one quota', async () => {
    const pool = new pg.Pool({ connectionString: url, max: 4 });
    onTestFinished(() => pool.end());
    expect(await idsFrom(pool)).toEqual(['2', '3']);
    expect((await pool.query('SELECT count(*) FROM cars')).rows).toEqual([{ count: '3' }]);
    expect(await knexOf(pool)).toBe(await knexOf(pool));
    expect(poolSizeOf(await knexOf(pool))).toBe(4);
  });

  it('a Knex instance, which stays open', async () => {
    const { db } = await createDatabase(carsSql, { extensions: false });
    expect(await idsFrom(db)).toEqual(['2', '3']);
    expect(await db('cars').count()).toEqual([{ count: '3' }]);
  });

  it('given by an instance of a class, whose methods are hooks', async () => {
    const models: string[] = [];
    class Options {
      db = url;
      registry = registry;
      onSearch({ model }: { model: string }) {
        models.push(model);
      }
    }
    const searches = await openSearch(new Options());
    await searches.run(newerCars).finally(searches.close);
    expect(models).toEqual(['cars']);
  });
});

describe.skipIf(!hasMariadb)('on MariaDB, db may be', () => {
  let uri: string;

  beforeAll(async () => {
    ({ url: uri } = await createMariadb(`CREATE TABLE cars (id int PRIMARY KEY, year int);
      INSERT INTO cars VALUES (1, 1990), (2, 1995), (3, 2005)`));
  });

  it('a URL', async () => {
    expect(await idsFrom(uri)).toEqual(['2', '3']);
  });

  it.each([
    ['mysql2', () => mysql.createPool({ uri, connectionLimit: 4 })],
    ['mysql2/promise', () => mysqlPromise.createPool({ uri, connectionLimit: 4 })],
  ])('a pool of %s', async (_, createPool) => {
    const pool = createPool();
    onTestFinished(() => pool.end());
    expect(await idsFrom(pool)).toEqual(['2', '3']);
    expect(await idsFrom(pool)).toEqual(['2', '3']);
    expect(poolSizeOf(await knexOf(pool))).toBe(4);
  });
});

it.each([
  [undefined, /must be a Knex instance, a pg or mysql2 pool, or a connection URL, not undefined\.$/],
  [new pg.Client(), /not an instance of Client\.$/],
  ['file:./dev.db', /must look like postgres:\/\//],
])('says what db must be in place of %s', async (db, message) => {
  await expect(openSearch({ db: db as never, registry })).rejects.toThrow(message);
});
