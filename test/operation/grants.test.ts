import { randomBytes } from 'node:crypto';
import { describe, expect, inject, it } from 'vitest';
import { openSearch } from '../../src/index.js';
import { everyTable } from '../../src/registry/models.js';
import { createRequestContext } from '../../src/service/request-context.js';
import { openService } from '../../src/service/service.js';
import { atEndOfFile } from '../support/cleanup.js';
import { createDatabase, runScript } from '../support/database.js';
import { expectFailure, hostWith, poolFor, registryOf } from './rig.js';

// Roles belong to the whole server, and can go only after the database that grants them rights.
const suffix = randomBytes(4).toString('hex');
const [app, clerk, intern, north] = ['app', 'clerk', 'intern', 'north'].map((name) => `${name}_${suffix}`);
atEndOfFile(() => runScript(inject('serverUrl'), `DROP ROLE IF EXISTS ${app}, ${clerk}, ${intern}, ${north}`));
const { url } = await createDatabase(`
  CREATE ROLE ${clerk} LOGIN PASSWORD 'clerk'; CREATE ROLE ${intern}; CREATE ROLE ${north};
  CREATE ROLE ${app} LOGIN PASSWORD 'app' IN ROLE ${clerk}, ${intern}, ${north};
  CREATE TABLE teams (id int PRIMARY KEY, name text);
  CREATE TABLE staff (id int PRIMARY KEY, name text, salary int, team_id int REFERENCES teams, tags text[]);
  CREATE TABLE reviews (id int PRIMARY KEY, staff_id int REFERENCES staff, verdict text);
  CREATE TABLE notes (id int PRIMARY KEY, tenant text, body text);
  INSERT INTO teams VALUES (1, 'Sales');
  INSERT INTO staff VALUES (1, 'Ada', 900, 1, '{a}'), (2, 'Bo', 500, 1, '{b}');
  INSERT INTO reviews VALUES (1, 1, 'Promote');
  INSERT INTO notes VALUES (1, 'acme', 'Ours'), (2, 'o''brien?\\', 'Theirs'), (3, 'acme', 'Ours too');
  ALTER TABLE notes ENABLE ROW LEVEL SECURITY;
  CREATE POLICY tenants ON notes USING (tenant = current_setting('app.tenant', true));
  GRANT SELECT ON ALL TABLES IN SCHEMA public TO ${app};
  GRANT SELECT ON teams, notes TO ${clerk}; GRANT SELECT (id, name, team_id) ON staff TO ${clerk};
  GRANT SELECT (name) ON staff TO ${intern};
  CREATE SCHEMA north; CREATE TABLE north.teams AS SELECT 7 AS id, 'Polar' AS name;
  GRANT USAGE ON SCHEMA north TO ${north}; GRANT SELECT ON north.teams TO ${north};`);
const as = (username: string, password: string): string => Object.assign(new URL(url), { username, password }).href;
const valuesOf = ({ body }) => body.rows.map(({ values }) => values);

describe("the pool's own role", () => {
  it('gets just the tables and columns that it may read', async () => {
    const host = await hostWith({ db: poolFor(as(clerk, 'clerk')), registry: everyTable });
    expect((await host.get('/api/models')).body.choices.map(({ value }) => value)).toEqual(['notes', 'staff', 'teams']);
    expect(valuesOf(await host.search({ model: 'staff', q: 'ada' }))).toEqual([{ id: 1, name: 'Ada', team_id: 1 }]);
    expectFailure(await host.search({ model: 'staff', sort: ['salary'] }), 400, 'unknown_field', /salary/);
    expect((await host.search({ model: 'notes' })).ids).toEqual([]);
  });

  it('loses a table as soon as its grant is revoked', async () => {
    await runScript(url, `CREATE TABLE memos AS SELECT 1 AS id; GRANT SELECT ON memos TO ${clerk}`);
    const host = await hostWith({ db: poolFor(as(clerk, 'clerk')), registry: everyTable });
    expect(valuesOf(await host.search({ model: 'memos' }))).toEqual([{ id: 1 }]);
    await runScript(url, `REVOKE SELECT ON memos FROM ${clerk}`);
    expectFailure(await host.search({ model: 'memos' }), 503, 'unavailable', /has changed/);
    expectFailure(await host.search({ model: 'memos' }), 400, 'unknown_model', /no model/);
  });
});

describe('getDatabaseIdentity', async () => {
  const staff = {
    computedFields: { yearly: { sql: '{salary} * 12', type: 'integer' } },
    searchFields: ['name', 'salary', 'yearly', { team: ['name'] }, { reviews: ['verdict'] }],
    displayFields: ['name', 'salary', 'yearly', 'team.name', 'reviews.verdict'],
    ordering: ['salary'],
    getAbsoluteUrl: (row) => `/${Object.keys(row)}`,
  };
  const registry = registryOf({ staff, reviews: {}, notes: {}, teams: {} });
  const db = poolFor(as(app, 'app'), { max: 1 });
  const host = await hostWith({
    db,
    registry,
    getDatabaseIdentity: ({ user }: any) => user && JSON.parse(user.id),
  });
  const search = (identity: unknown, query: object) => host.search(query, { user: JSON.stringify(identity) });

  it("gives each tenant its own rows under row-level security, whatever the tenant's name", async () => {
    const notes = async (tenant: string) => {
      const { ids, body } = await search({ settings: { 'app.tenant': tenant } }, { model: 'notes', count: 'exact' });
      return [ids, body.count];
    };
    expect(await Promise.all([notes('acme'), notes("o'brien?\\"), notes("' OR true --")])).toEqual([
      [['1', '3'], 2],
      [['2'], 1],
      [[], 0],
    ]);
    expect((await host.search({ model: 'notes' })).ids).toEqual([]);
  });

  it('holds in exports, suggestions and facets', async () => {
    const user = JSON.stringify({ role: clerk, settings: { 'app.tenant': 'acme' } });
    for (const { text } of [
      await host.get('/?model=notes&format=csv', user),
      await host.get('/api/suggest?model=notes&field=body&term=', user),
      await host.send('POST', '/api/facets', { model: 'notes', facets: ['body'] }, user),
    ]) {
      expect(text).toContain('Ours too');
      expect(text).not.toContain('Theirs');
    }
  });

  it('shows a role with fewer grants just what it may read', async () => {
    expect((await search({ role: clerk }, { model: 'staff' })).body.rows).toEqual([
      { id: '1', url: '/id,name,team_id', values: { name: 'Ada', 'team.name': 'Sales' } },
      { id: '2', url: '/id,name,team_id', values: { name: 'Bo', 'team.name': 'Sales' } },
    ]);
    for (const field of ['salary', 'yearly', 'reviews.verdict']) {
      const reply = await search({ role: clerk }, { model: 'staff', where: { field, op: 'exists' } });
      expectFailure(reply, 400, 'unknown_field', /./);
    }
    expectFailure(await search({ role: clerk }, { model: 'reviews' }), 400, 'unknown_model', /no model/);
    expect(valuesOf(await host.search({ model: 'staff', columns: ['yearly'] }))).toEqual([
      { yearly: 6000 },
      { yearly: 10_800 },
    ]);
  });

  it('pages for a role that may not even read the key', async () => {
    const first = await search({ role: intern }, { model: 'staff', limit: 1 });
    const second = await search({ role: intern }, { model: 'staff', limit: 1, cursor: first.body.next });
    expect([...first.body.rows, ...second.body.rows]).toEqual([
      { id: null, url: '/name', values: { name: 'Ada' } },
      { id: null, url: '/name', values: { name: 'Bo' } },
    ]);
  });

  it("follows a tenant's search path", async () => {
    const reply = await search({ role: north, settings: { search_path: 'north' } }, { model: 'teams' });
    expect(valuesOf(reply)).toEqual([{ id: 7, name: 'Polar' }]);
    expect(valuesOf(await host.search({ model: 'teams' }))).toEqual([{ id: 1, name: 'Sales' }]);
  });

  it('leaves neither role nor setting on the connection', async () => {
    await search({ role: clerk, settings: { 'app.tenant': 'acme' } }, { model: 'notes' });
    const { rows } = await db.raw("SELECT current_user AS role, current_setting('app.tenant') AS tenant");
    expect(rows).toEqual([{ role: app, tenant: '' }]);
  });

  it.each([
    [{ role: 'none' }],
    [{ role: '' }],
    [{ role: null }],
    [{ rol: clerk }],
    [{ settings: { 'app.tenant': null } }],
    [clerk],
    [null],
  ])("never falls back on the pool's role for %j", async (identity) => {
    expectFailure(await search(identity, { model: 'staff' }), 500, 'internal', /went wrong/);
    expect(host.errors.at(-1).message).toMatch(/^getDatabaseIdentity: /);
  });

  it('refuses a role that the database does not grant', async () => {
    expectFailure(await search({ role: 'nobody_at_all' }, { model: 'staff' }), 503, 'unavailable', /not allow/);
  });

  it("takes the planner's statistics and samples with the rights of the search", async () => {
    const identity = { role: clerk, settings: { 'app.tenant': 'acme' } };
    const service = await openService({ db, registry, getDatabaseIdentity: () => identity });
    const { table } = service.models.get('notes')!;
    const ctx = await createRequestContext(service, {});
    expect(await ctx.read('search', (session) => session.sample(table, table.columns[2], 100, 3))).toEqual([
      'Ours',
      'Ours too',
    ]);
  });

  it('refuses to hand out a builder, which would run without it', async () => {
    const searches = await openSearch({ db, registry, getDatabaseIdentity: () => ({ role: clerk }) });
    await expect(searches.build({ model: 'notes' })).rejects.toThrow(/getDatabaseIdentity/);
  });
});
