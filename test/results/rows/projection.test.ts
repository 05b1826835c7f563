import fs from 'node:fs';
import knex from 'knex';
import pg from 'pg';
import { describe, expect, it } from 'vitest';
import { ModelSearch, openSearch, Registry } from '../../../src/index.js';
import { everyTable } from '../../../src/registry/models.js';
import { readPage } from '../../../src/results/rows/page.js';
import { createRequestContext } from '../../../src/service/request-context.js';
import { openService } from '../../../src/service/service.js';
import { createDatabase } from '../../support/database.js';
import { recorded } from '../../support/statements.js';

const { db, url } = await createDatabase(fs.readFileSync(new URL('../../support/garage.sql', import.meta.url), 'utf8'));

class CarSearch extends ModelSearch {
  relations = { owners: { through: 'car_owners' } };
  searchFields = ['year', 'nickname'];
  displayFields = [
    'nickname',
    ['Make', 'make.name'],
    ['Owners', ['owners.first_name', 'owners.last_name']],
    'owners.groups.name',
    'age',
    'team',
  ];

  age(car) {
    return 2020 - car.year;
  }
  async team(car, { user }) {
    return `${car.mechanic?.username} for ${car.owners.map(({ username }) => username)} (${car['make.id']}), says ${user}`;
  }
  getSelectRelatedFields() {
    return ['mechanic', 'owners', 'make.id'];
  }
  getAbsoluteUrl(car) {
    return `/cars/${car.id}`;
  }
}

const open = (configuration) => openSearch({ db, registry: new Registry().register('cars', configuration) });
const searches = await open(CarSearch);

describe('a row', () => {
  it('shows paths, lists and methods, and links to its record', async () => {
    const { columns, rows } = await searches.run({ model: 'cars' }, { user: 'me' });
    expect(columns.map(({ label }) => label)).toEqual(['Nickname', 'Make', 'Owners', 'Group name', 'Age', 'Team']);
    expect([rows[0], rows[3]].map(({ id, url, values }) => [id, url, ...Object.values(values)])).toEqual([
      ['1', '/cars/1', 'Bug', 'Saab', ['Ada Byron', 'Bo Ada'], ['Staff', 'Club'], 29, 'cy for ada,bo (1), says me'],
      ['4', '/cars/4', null, null, [], [], 10, 'undefined for  (null), says me'],
    ]);
  });

  it('costs no statement of its own', async () => {
    const statements = async (limit) => {
      const { sent } = await recorded(db, () => searches.run({ model: 'cars', limit, count: 'none' }));
      return sent.length;
    };
    await statements(1);
    expect(await statements(4)).toBe(await statements(1));
  });

  it('takes values from getObjectData, but no further columns', async () => {
    const custom = await open({
      displayFields: ['nickname', 'year'],
      getObjectData: (car) => ({ year: `’${car.year % 100}`, extra: 1 }),
    });
    expect((await custom.run({ model: 'cars', limit: 1 })).rows[0].values).toEqual({ nickname: 'Bug', year: '’91' });
  });

  it('has no URL that would run a script', async () => {
    const urls = ['javascript:alert(1)', ' Java\nScript:alert(1)', 'data:text/html,x', '/data:1'];
    const linking = await open({ getAbsoluteUrl: (car) => urls[car.id - 1] });
    expect((await linking.run({ model: 'cars' })).rows.map(({ url }) => url)).toEqual([null, null, null, '/data:1']);
  });

  it('can be sorted by a displayed field, but not by a method or a list', async () => {
    expect((await searches.run({ model: 'cars', sort: ['-make.name'] })).rows.map(({ id }) => id)).toEqual([
      '3',
      '2',
      '1',
      '4',
    ]);
    await expect(searches.run({ model: 'cars', sort: ['age'] })).rejects.toThrow('Age is not in the database');
    await expect(searches.run({ model: 'cars', sort: ['owners.groups.name'] })).rejects.toThrow('several values');
  });

  it('names the records that its foreign keys point to, where their names are offered', async () => {
    const names = async (registry) => {
      const ctx = await createRequestContext(await openService({ db, registry }), {});
      return (await readPage(ctx, await ctx.check({ model: 'cars' }), { names: true })).rows[2].names;
    };
    expect(await names(everyTable)).toEqual({ make_id: 'Volvo', mechanic_id: 'Ada Byron' });
    expect(await names(new Registry().register('cars'))).toEqual({});
    expect(await names(new Registry().register('cars').register('users', { nameFields: ['username'] }))).toEqual({
      mechanic_id: 'ada',
    });
  });
});

it('hands a search out as a builder to refine', async () => {
  const { builder } = await searches.build({
    model: 'cars',
    q: 'b',
    where: { field: 'year', op: 'gte', value: 1990 },
    sort: ['-year'],
  });
  const cars = await builder.whereNot('cars.nickname', 'Bug');
  expect(cars.map(({ nickname }) => nickname)).toEqual(['Brick', 'Ladybug']);
});

it("is untouched by a host's type parsers and Knex hooks", async () => {
  const types = new pg.TypeOverrides();
  types.setTypeParser(pg.types.builtins.INT4, () => 'mangled');
  const host = knex({
    client: 'pg',
    connection: { connectionString: url, types },
    wrapIdentifier: (name, quote) => quote(name.toUpperCase()),
    postProcessResponse: () => 'mangled',
  });
  const guest = await openSearch({
    db: host,
    registry: new Registry().register('cars', { displayFields: ['year', 'make_id'] }),
  });
  const { rows } = await guest.run({ model: 'cars', limit: 1 }).finally(() => host.destroy());
  expect(rows[0].values).toEqual({ year: 1991, make_id: 1 });
});
