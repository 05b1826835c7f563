import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import knex from 'knex';
import pg from 'pg';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { openSearch } from '../../../src/index.js';
import { ask, carsSql, registryOf } from '../../operation/rig.js';
import { createBouncer, createServer, type Server } from '../../operation/servers.js';
import { runCli } from '../../support/cli.js';
import { createDatabase, runScript } from '../../support/database.js';
import { createFolder } from '../../support/folders.js';
import { findProgram } from '../../support/programs.js';

const openssl = findProgram('openssl');
const pgbouncer = findProgram('pgbouncer');
const registry = registryOf({ cars: {} });

async function nicknamesAt(db: string): Promise<unknown[]> {
  const searches = await openSearch({ db, registry });
  const { rows } = await searches.run({ model: 'cars' }).finally(searches.close);
  return rows.map((row) => row.values.nickname);
}

let url: string;

beforeAll(async () => {
  ({ url } = await createDatabase(`${carsSql}
    CREATE SCHEMA "Used Cars";
    CREATE TABLE "Used Cars".cars (id int PRIMARY KEY, nickname text);
    INSERT INTO "Used Cars".cars VALUES (1, 'Rusty');
    CREATE MATERIALIZED VIEW unfilled AS SELECT * FROM cars WITH NO DATA;`));
});

describe("Prisma's ?schema=", () => {
  it('chooses the schema whose tables the plain names mean', async () => {
    expect(await nicknamesAt(`${url}?schema=Used%20Cars&connection_limit=5`)).toEqual(['Rusty']);
    expect(await nicknamesAt(`${url}?schema=public`)).toEqual(['Bug', 'Brick', 'Moose']);
  });

  it.skipIf(!pgbouncer)('works behind PgBouncer for public, and says what to do for another', async () => {
    const bounced = await createBouncer(pgbouncer!, url, 2);
    expect(await nicknamesAt(`${bounced}?schema=public`)).toEqual(['Bug', 'Brick', 'Moose']);
    await expect(nicknamesAt(`${bounced}?schema=Used%20Cars`)).rejects.toThrow(/ALTER ROLE name SET search_path/);
  });
});

describe('a server without TLS', () => {
  it('is refused under sslmode=prefer, with the setting that works', async () => {
    await expect(nicknamesAt(`${url}?sslmode=prefer`)).rejects.toThrow(/put sslmode=disable in the URL/);
    expect((await runCli(['search', 'cars', '--database-url', `${url}?sslmode=prefer`])).stderr).toMatch(
      /Cannot connect to .*does not support SSL connections\. .*put sslmode=disable in the URL/,
    );
    expect(await nicknamesAt(`${url}?sslmode=disable`)).toHaveLength(3);
  });
});

describe.skipIf(!openssl)('a server with a self-signed certificate', () => {
  let server: Server;
  let certificate: string;

  beforeAll(async () => {
    const folder = createFolder();
    certificate = path.join(folder, 'server.crt');
    const key = path.join(folder, 'server.key');
    const request = 'req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -subj /CN=db.example';
    execFileSync(openssl!, [...request.split(' '), '-keyout', key, '-out', certificate], { stdio: 'ignore' });
    server = await createServer(carsSql);
    // The server reads only a key that it owns.
    const directory = path.join(server.folder, 'postgres');
    const { uid, gid } = fs.statSync(directory);
    for (const file of [certificate, key]) {
      const copy = path.join(directory, path.basename(file));
      fs.writeFileSync(copy, fs.readFileSync(file), { mode: 0o600 });
      fs.chownSync(copy, uid, gid);
    }
    await runScript(server.url, 'ALTER SYSTEM SET ssl = on');
    await runScript(server.url, 'SELECT pg_reload_conf()');
    await vi.waitUntil(async () => (await ask(server.url, 'SHOW ssl'))[0].ssl === 'on', 30_000);
  });

  it('is refused under sslmode=require, and each setting that the error names works', async () => {
    await expect(nicknamesAt(`${server.url}?sslmode=require`)).rejects.toThrow(/sslrootcert=FILE.*sslmode=no-verify/);
    expect(await nicknamesAt(`${server.url}?sslmode=no-verify`)).toHaveLength(3);
    const trusting = `${server.url}?sslrootcert=${certificate}`;
    await expect(nicknamesAt(trusting)).rejects.toThrow(/uselibpqcompat=true&sslmode=verify-ca/);
    expect(await nicknamesAt(`${trusting}&uselibpqcompat=true&sslmode=verify-ca`)).toHaveLength(3);
  });
});

it("names the client to use in place of Knex's pgnative", async () => {
  // The check comes before any connection, so pg-native itself, which needs a compiler, is not needed.
  await expect(openSearch({ db: knex({ client: 'pgnative' }), registry })).rejects.toThrow(
    "appsearch reaches PostgreSQL through pg, not pgnative. Give it the connection URL, or a Knex instance with client: 'pg'.",
  );
});

describe('a fault that will not pass by itself', () => {
  it('is named for a materialized view that was never filled', async () => {
    const searches = await openSearch({ db: url, registry: registryOf({ unfilled: {} }) });
    await expect(searches.run({ model: 'unfilled' }).finally(searches.close)).rejects.toThrow(
      /never been filled.*REFRESH MATERIALIZED VIEW/,
    );
  });

  it('is named for a login that no longer works', async () => {
    const login = Object.assign(new URL(url), { username: `clerk_${process.pid}`, password: 'first' });
    await runScript(url, `CREATE ROLE ${login.username} LOGIN PASSWORD 'first' IN ROLE pg_read_all_data`);
    const pool = new pg.Pool({ connectionString: login.href, maxUses: 1 });
    const searches = await openSearch({ db: pool, registry });
    await runScript(url, `DROP ROLE ${login.username}`);
    await expect(searches.run({ model: 'cars' }).finally(() => pool.end())).rejects.toThrow(/refuses the login/);
  });
});
