import fs from 'node:fs';
import { describe, expect, it } from 'vitest';
import { ModelSearch, openSearch, Registry } from '../../src/index.js';
import { everyTable } from '../../src/registry/models.js';
import { createRequestContext } from '../../src/service/request-context.js';
import { openService } from '../../src/service/service.js';
import { createDatabase } from '../support/database.js';

const { db } = await createDatabase(fs.readFileSync(new URL('../support/garage.sql', import.meta.url), 'utf8'));

const relations = {
  owners: { through: 'car_owners' },
  comments: { table: 'comments', generic: { type: 'content_type', id: 'object_id', value: 'cars' } },
};
const contextOf = async (registry) => createRequestContext(await openService({ db, registry }), {});
const cars = (configuration?) => new Registry().register('cars', configuration);
const menuOf = async (configuration) =>
  (await contextOf(cars(configuration)))
    .view('cars')
    .fields()
    .map(({ key, label }) => [key, label]);
const found = async (registry, query) =>
  (await (await openSearch({ db, registry })).run({ model: 'cars', ...query })).rows.map(({ id }) => id);
const is = (field, op, value?) => ({ where: { field, op, value } });

describe('searchFields', () => {
  const searchFields = [
    ['Name', 'nickname'],
    'year',
    { make: ['name'] },
    { owners: ['username', ['Owner name', ['first_name', 'last_name']], { groups: ['name'] }] },
    { comments: ['title'] },
  ];
  const registry = cars({ relations, searchFields });

  it('keep their order, and a related field is labelled with its model', async () => {
    expect(await menuOf({ relations, searchFields })).toEqual([
      ['nickname', 'Name'],
      ['year', 'Year'],
      ['make.name', 'Make name'],
      ['owners.username', 'User username'],
      ['owners.first_name+last_name', 'Owner name'],
      ['owners.groups.name', 'Group name'],
      ['comments.title', 'Comment title'],
    ]);
  });

  it('tell two paths with one label apart by their relations', async () => {
    expect(
      await menuOf({ relations, searchFields: [{ owners: ['first_name'] }, { mechanic: ['first_name'] }] }),
    ).toEqual([
      ['owners.first_name', 'Owner first name'],
      ['mechanic.first_name', 'Mechanic first name'],
    ]);
  });

  it("take a table's name for a relation, and Django's double underscore", async () => {
    const keys = (await menuOf({ searchFields: [{ makes: ['id'] }, 'make__name'] })).map(([key]) => key);
    expect(keys).toEqual(['make.id', 'make.name']);
  });

  it('are by default the own columns, without binary ones and secrets', async () => {
    expect((await menuOf(undefined)).map(([key]) => key)).toEqual([
      'id',
      'year',
      'nickname',
      'adoption_story',
      'make_id',
      'mechanic_id',
    ]);
    const users = (await contextOf(new Registry().register('users'))).view('users');
    expect([users.field('username')?.key, users.field('password'), users.column('password')]).toEqual([
      'username',
      undefined,
      undefined,
    ]);
  });

  it('match in any column of a label, and negate over all of them', async () => {
    expect(await found(registry, is('owners.first_name+last_name', 'eq', 'ada'))).toEqual(['1', '2']);
    expect(await found(registry, is('owners.first_name+last_name', 'not_contains', 'ada'))).toEqual(['3', '4']);
  });

  it("reach a renamed relation by the catalog's names too", async () => {
    expect(await found(registry, is('users_via_car_owners.username', 'eq', 'cy'))).toEqual(['3']);
  });

  it('follow a generic relation whose id is text, for its own type only', async () => {
    expect(await found(registry, is('comments.title', 'eq', 'rusty'))).toEqual(['1']);
  });

  it.each([
    is('adoption_story', 'exists'),
    is('owners.first_name', 'eq', 'Ada'),
    is('mechanic', 'exists'),
    is('year', 'eq', { field: 'id' }),
    { where: { relation: 'owners', match: 'any', ...is('password', 'eq', 'x') } },
    { sort: ['mechanic.username'] },
    { columns: ['owners.password'] },
    { facets: ['make.id'] },
  ])('are the only way in: %j', async (query) => {
    await expect(found(registry, query)).rejects.toMatchObject({ errors: [{ code: 'unknown_field' }] });
  });

  it("are described by the configuration, or else by the column's comment", async () => {
    const view = (await contextOf(cars({ descriptions: { nickname: 'What it is called' } }))).view('cars');
    expect(['nickname', 'year'].map((key) => view.field(key))).toMatchObject([
      { description: 'What it is called' },
      { description: 'The year it was built' },
    ]);
  });
});

it('searches and shows the record that a generic foreign key points to', async () => {
  const registry = new Registry().register('comments', {
    relations: {
      subject: {
        generic: { type: 'content_type', id: 'object_id', targets: { cars: 'cars', companies: 'companies' } },
      },
    },
    searchFields: [{ subject: [{ cars: ['nickname'] }, { companies: ['name'] }] }],
    displayFields: ['subject.cars.nickname', 'subject.companies.name'],
  });
  expect(await found(registry, { model: 'comments', ...is('subject.cars.nickname', 'contains', 'bug') })).toEqual([
    '1',
  ]);
  const { rows } = await (await openSearch({ db, registry })).run({ model: 'comments' });
  expect(rows.map(({ values }) => Object.values(values))).toEqual([
    ['Bug', null],
    ['Brick', null],
    [null, null],
    [null, 'Acme'],
    [null, null],
  ]);
});

it('gives a view a key and relations', async () => {
  const registry = new Registry().register('old_cars', {
    primaryKey: 'id',
    relations: {
      make: { table: 'makes', from: 'make_id' },
      owners: { table: 'users', through: 'car_owners', from: 'car_id', to: 'user_id' },
    },
    searchFields: ['make.name', 'owners.username'],
  });
  expect(await found(registry, { model: 'old_cars', ...is('make.name', 'eq', 'volvo') })).toEqual(['2']);
  expect(await found(registry, { model: 'old_cars', ...is('owners.username', 'eq', 'ada') })).toEqual(['1']);
});

describe('a registry', () => {
  const labels = async (registry) => (await contextOf(registry)).models().map(({ label }) => label);

  it('lists its models by label, or in its own order', async () => {
    const fill = (registry) =>
      registry.register('users', { verboseName: 'driver' }).register('old_cars').register('companies');
    expect(await labels(fill(new Registry()))).toEqual(['Companies', 'Drivers', 'Old cars']);
    expect(await labels(fill(new Registry({ sortOrder: (a, b) => b.key.localeCompare(a.key) })))).toEqual([
      'Drivers',
      'Old cars',
      'Companies',
    ]);
  });

  it('offers no table that is not registered', async () => {
    await expect(found(cars(), { model: 'users' })).rejects.toMatchObject({ errors: [{ code: 'unknown_model' }] });
  });

  it('must not be empty, nor hold a table twice', async () => {
    await expect(contextOf(new Registry())).rejects.toThrow('No model is registered');
    expect(() => cars().register('cars')).toThrow('The model "cars" is registered twice.');
  });

  it('is stood in for by every table, with paths of up to four relations', async () => {
    expect(await found(everyTable, is('make.cars.users.groups.name', 'eq', 'club'))).toEqual(['1', '2', '3']);
    await expect(found(everyTable, is('make.cars.users.groups.users.id', 'eq', 1))).rejects.toThrow(
      'There is no field',
    );
  });
});

describe('start-up names the model, the entry and the nearest name', () => {
  class Djangoish extends ModelSearch {
    get_queryset() {}
  }
  it.each([
    [{ searchFields: ['yeer'] }, 'searchFields: "cars" has no field or relation "yeer". Did you mean "year"?'],
    [
      { searchFields: [{ make: ['nme'] }] },
      'searchFields: "makes" has no field or relation "nme" (in "make.nme"). Did you mean "name"?',
    ],
    [{ searchFields: [{ year: ['id'] }] }, 'searchFields: "year" in "year.id" is not a relation of "cars".'],
    [
      { searchFields: [['a', 'b', 'c']] },
      'searchFields: ["a","b","c"] must be a name, a [label, name] pair or { relation: [names] }.',
    ],
    [{ searchFields: 'year' }, 'searchFields: expected array, received string.'],
    [{ search_fields: ['year'] }, 'search_fields: there is no such setting. Did you mean "searchFields"?'],
    [Djangoish, 'get_queryset: there is no such setting. Did you mean "getQueryset"?'],
    [{ user_has_perm() {} }, 'user_has_perm: there is no such setting. Did you mean "hasPermission"?'],
    [{ displayFields: ['make'] }, 'displayFields: "make" is a relation. Name one of its fields, as in "make.name".'],
    [{ keywordFields: ['@year'] }, 'keywordFields: "@year" needs a text field.'],
    [{ ordering: ['-users.id'] }, 'ordering: "users.id" has several values for one record, so it cannot be sorted by.'],
    [{ primaryKey: 'pk' }, 'primaryKey: the table "cars" has no column "pk".'],
    [
      { relations: { owners: { through: 'car_owner' } } },
      'relations.owners: there is no table "car_owner". Did you mean "car_owners"?',
    ],
    [
      { relations: { people: { table: 'users' } } },
      'relations.people: it could mean several relations (mechanic, users).',
    ],
    [
      { computedFields: { age: { sql: '{yeer} + 1', type: 'integer' } } },
      'computedFields.age: the table "cars" has no column "yeer". Did you mean "year"?',
    ],
    [
      { computedFields: { age: { sql: 'nope({year})', type: 'integer' } } },
      'computedFields.age: function nope(integer) does not exist',
    ],
    [
      { filters: { old: { where: 'yeer < 1995' } } },
      'filters.old: There is no field "yeer" in cars. Did you mean "year"?',
    ],
    [
      { fulltext: { fields: ['nickname'], language: 'klingon' } },
      'fulltext.language: text search configuration "klingon" does not exist',
    ],
  ])('%#: %j', async (configuration, message) => {
    await expect(contextOf(cars(configuration))).rejects.toThrow(`Model "cars", ${message}`);
  });

  it('for a table that is not there', async () => {
    await expect(contextOf(new Registry().register('car'))).rejects.toThrow(
      'There is no table "car" to search. Did you mean "cars"?',
    );
  });

  it('but only warns of a stored vector that is not there yet', async () => {
    const { notices } = await openService({
      db,
      registry: cars({ fulltext: { fields: ['nickname'], column: 'words' } }),
    });
    expect(notices).toEqual([expect.stringContaining('has no column "words"')]);
  });
});
