import fs from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readRecord, readRelatedList } from '../../../src/results/record/record.js';
import { createRequestContext } from '../../../src/service/request-context.js';
import { serveApi } from '../../support/api.js';
import { createDatabase } from '../../support/database.js';
import { createMariadb, hasMariadb } from '../../support/mariadb.js';

const garage = fs.readFileSync(new URL('../../support/garage.sql', import.meta.url), 'utf8');
const depotSql = (exact: string) => `
  CREATE TABLE bins (aisle varchar(5) ${exact}, slot int, label text, code int UNIQUE, PRIMARY KEY (aisle, slot));
  CREATE TABLE parts (
    id bigint PRIMARY KEY, aisle varchar(5) ${exact}, slot int, spare_code int,
    FOREIGN KEY (aisle, slot) REFERENCES bins (aisle, slot), FOREIGN KEY (spare_code) REFERENCES bins (code));
  INSERT INTO bins VALUES ('A', 1, 'cold', 71), ('a', 1, 'warm', 72), ('A', 2, 'dry', 73);
  INSERT INTO parts VALUES (9007199254740993, 'A', 1, 73), (9007199254740992, 'a', 1, NULL);`;
const { db } = await createDatabase(`${garage} ${depotSql('')}
  CREATE TABLE fleets (id int PRIMARY KEY, name text);
  CREATE TABLE trips (id int PRIMARY KEY, fleet_id int REFERENCES fleets);
  INSERT INTO fleets VALUES (1, 'Busy'), (2, 'Quiet');
  INSERT INTO trips SELECT n, CASE WHEN n <= 10001 THEN 1 ELSE 2 END FROM generate_series(1, 10008) n;`);
const open = await serveApi(db, { limits: { countBudget: 1000 } });

const recordOf = (api, model, ...id) => api.get('record', { model, id });
const listsOf = ({ related }) =>
  related.map(({ relation, count, rows }) => [relation, count, rows.map(({ name }) => name)]);
const statusOf = async (api, model, ...id) => (await api.http.get('/api/record').query({ model, id })).status;

describe('a record', () => {
  it('has its name, its fields, its parents and its lists', async () => {
    const car = await recordOf(open, 'cars', 1);
    expect(car).toMatchObject({ id: '1', name: 'Bug', url: null });
    expect(car.values).toEqual({
      id: 1,
      year: 1991,
      nickname: 'Bug',
      adoption_story: 'Found in a barn',
      make_id: 1,
      mechanic_id: 3,
    });
    expect(car.parents).toEqual([
      { relation: 'make', label: 'Make', model: 'makes', id: '1', name: 'Saab' },
      { relation: 'mechanic', label: 'Mechanic', model: 'users', id: '3', name: 'Cy' },
    ]);
    expect(listsOf(car)).toEqual([['users', 2, ['Ada Byron', 'Bo Ada']]]);
    expect(JSON.stringify(car)).not.toContain('password');
  });

  it('names and links the foreign keys in its lists, but for the one back to itself', async () => {
    const [cars] = (await recordOf(open, 'makes', 2)).related;
    expect(cars.columns.map(({ key }) => key)).toEqual(['id', 'year', 'nickname', 'adoption_story', 'mechanic_id']);
    expect(cars.rows.map(({ id, names, links }) => [id, names, links])).toEqual([
      ['2', { mechanic_id: '' }, {}],
      ['3', { mechanic_id: 'Ada Byron' }, { mechanic_id: { model: 'users', id: ['1'] } }],
    ]);
  });

  it('gives the first rows of a list, a query for all, and a count unless there are very many', async () => {
    const [[quiet], [busy]] = [
      (await recordOf(open, 'fleets', 2)).related,
      (await recordOf(open, 'fleets', 1)).related,
    ];
    expect([quiet.count, quiet.more, quiet.rows.map(({ id }) => id)]).toEqual([
      7,
      true,
      ['10002', '10003', '10004', '10005', '10006'],
    ]);
    expect([busy.count, busy.more, busy.rows[0].name]).toEqual([null, true, 'Trip 1']);
    expect(await open.post('count', busy.query)).toEqual({ count: 10001 });
  });

  it.each([[['9']], [['one']], [['1.5']], [['1', '1']], [['99999999999999999999']], [['\0']], [['']]])(
    'is not found by the id %j',
    async (id) => {
      const { body } = await open.http.get('/api/record').query({ model: 'cars', id }).expect(404);
      expect(body.errors[0].code).toBe('not_found');
    },
  );

  it('needs an id, a model that exists and a primary key', async () => {
    expect([
      await statusOf(open, 'cars'),
      await statusOf(open, 'boats', 1),
      await statusOf(open, 'old_cars', 1),
    ]).toEqual([400, 400, 404]);
  });

  it('on the page leaves a slow list for later', async () => {
    const slow = {
      searchFields: ['id'],
      getQueryset: (builder) => builder.whereRaw('(SELECT pg_sleep(0.3)) IS NOT NULL'),
    };
    const models = { fleets: { searchFields: ['name', { trips: ['id'] }] }, trips: slow };
    const { mount } = await serveApi(db, { models, limits: { listBudget: 50 } });
    const ctx = await createRequestContext(mount.service, {});
    const asked = { model: 'fleets', id: ['2'] };
    expect((await readRecord(ctx, asked, { forPage: true })).related).toMatchObject([
      { unfinished: true, count: null, rows: [] },
    ]);
    expect(await readRelatedList(ctx, { ...asked, relation: 'trips' }, { forPage: true })).toMatchObject({ count: 7 });
    await expect(readRelatedList(ctx, { ...asked, relation: 'name' })).rejects.toThrow('no such list');
  });
});

describe.each([
  ['PostgreSQL', true, async () => open],
  ['MariaDB', hasMariadb, async () => serveApi((await createMariadb(depotSql('COLLATE utf8mb4_bin'))).db)],
])('keys on %s', (_engine, isInstalled, serve) => {
  it.skipIf(!isInstalled)('can have several columns, differ only in case, or lie beyond 2^53', async () => {
    const api = await serve();
    const [upper, lower] = [await recordOf(api, 'bins', 'A', 1), await recordOf(api, 'bins', 'a', 1)];
    expect([upper.id, upper.name, lower.name]).toEqual([['A', '1'], 'cold', 'warm']);
    expect(upper.related.flatMap(({ rows }) => rows.map(({ id }) => id))).toEqual(['9007199254740993']);

    const part = await recordOf(api, 'parts', '9007199254740993');
    expect(part.links).toEqual({
      slot: { model: 'bins', id: ['A', '1'] },
      spare_code: { model: 'bins', id: ['A', '2'] },
    });
    const spares = (await recordOf(api, 'bins', 'A', 2)).related.filter(({ count }) => count > 0);
    expect((await api.post('search', spares[0].query)).rows.map(({ id }) => id)).toEqual(['9007199254740993']);
  });
});

describe('a record of a registered model', async () => {
  const isBoss = ({ user }) => user?.id === 'boss';
  const models = {
    cars: {
      relations: {
        owners: { through: 'car_owners' },
        comments: { table: 'comments', generic: { type: 'content_type', id: 'object_id', value: 'cars' } },
      },
      searchFields: [
        'year',
        { make: ['name'] },
        { owners: ['username', { groups: ['name'] }] },
        { comments: ['title'] },
      ],
      displayFields: ['nickname', 'age'],
      age: (car) => 2020 - car.year,
      getAbsoluteUrl: (car) => `/cars/${car.id}`,
      hasFieldPermission: (key, context) => key !== 'year' || isBoss(context),
      getQueryset: (builder, context) => void (isBoss(context) || builder.whereNot('id', 3)),
    },
    users: {
      searchFields: ['username', { groups: ['name'] }],
      displayFields: ['username'],
      getQueryset: (builder, context) => void (isBoss(context) || builder.whereNot('username', 'bo')),
    },
    comments: { hasPermission: isBoss },
    makes: { recordPage: false },
  };
  const api = await serveApi(db, { models, limits: { countBudget: 1000 } });
  const [boss, clerk] = [api.as('boss'), api.as('clerk')];

  it('shows its declared fields and relations, and no others', async () => {
    const car = await recordOf(boss, 'cars', 1);
    expect([car.url, car.values]).toEqual(['/cars/1', { nickname: 'Bug', age: 29, year: 1991, 'make.name': 'Saab' }]);
    expect(car.parents).toEqual([{ relation: 'make', label: 'Make', model: null, id: null, name: 'Saab' }]);
    expect(listsOf(car)).toEqual([
      ['owners', 2, ['ada', 'bo']],
      ['comments', 1, ['Rusty']],
    ]);
  });

  it('shows what lies behind a table that is no model as a list of values', async () => {
    expect(await recordOf(boss, 'users', 2)).toMatchObject({
      values: { 'groups.name': ['Staff', 'Club'] },
      related: [],
    });
  });

  it('has lists whose queries work, though the listed model does not declare the way back', async () => {
    const { related } = await recordOf(boss, 'cars', 1);
    const found = await Promise.all(related.map(({ query }) => boss.post('search', query)));
    expect(found.map(({ rows }) => rows.map(({ id }) => id))).toEqual([['1', '2'], ['1']]);
    const asked = (model, field) => boss.post('search', { model, where: { field, op: 'exists' } });
    for (const [model, field] of [
      ['users', 'cars_via_car_owners.year'],
      ['users', 'cars_by_mechanic.id'],
      ['makes', 'cars.id'],
    ]) {
      expect((await asked(model, field)).errors[0].code).toBe('unknown_field');
    }
  });

  it('shows another user none of the rows, fields and models that are denied to them', async () => {
    const car = await recordOf(clerk, 'cars', 1);
    expect(Object.keys(car.values)).toEqual(['nickname', 'age', 'make.name']);
    expect(listsOf(car)).toEqual([['owners', 1, ['ada']]]);
    expect([
      await statusOf(boss, 'cars', 3),
      await statusOf(clerk, 'cars', 3),
      await statusOf(clerk, 'comments', 1),
    ]).toEqual([200, 404, 400]);
    const [owners] = (await recordOf(boss, 'cars', 3)).related;
    expect((await clerk.post('search', owners.query)).rows).toEqual([]);
  });

  it('cannot be opened where the model turns its page off', async () => {
    expect(await statusOf(boss, 'makes', 1)).toBe(404);
  });
});
