import { describe, expect, it } from 'vitest';
import { openSearch, type Query, type SearchError } from '../../src/index.js';
import { parseCondition } from '../../src/query/syntax/parse.js';
import { readPage } from '../../src/results/rows/page.js';
import { createRequestContext } from '../../src/service/request-context.js';
import { openService } from '../../src/service/service.js';
import { createDatabase } from '../support/database.js';
import { strategies, withStrategy } from '../support/strategies.js';
import { garage, garageModels, garageSql, hidden } from './garage.js';
import { registryOf } from './rig.js';

const { db } = await createDatabase(garageSql);
const [guest, boss] = [{ user: { id: 'guest' } }, { user: { id: 'boss' } }];
const searches = await openSearch({ db, registry: garage });
const service = await openService({ db, registry: garage });

const where = (text: string, model = 'cars'): Query => ({ model, where: parseCondition(text) });
const idsOf = ({ rows }): number[] => rows.map(({ id }) => Number(id));
const refusalOf = (query: Query) =>
  searches.run(query, guest).then(
    () => expect.unreachable('The search was not refused.'),
    (error: SearchError) => error.errors,
  );
const withCars = (cars: object) => openSearch({ db, registry: registryOf({ cars }) });

describe('rows outside getQueryset do not exist', () => {
  it.each([
    ['the model itself', { model: 'cars' }, [1, 2, 3], [1, 2, 3, 4]],
    ['a negation', where('not year < 2000'), [3], [3, 4]],
    ['a to-one relation', where('make.name ~ "saab"'), [1, 3], [1, 2, 3, 4]],
    ['a negation across it', where('make.name !~ "zq"'), [1, 2, 3], [1, 3, 4]],
    ['whether it exists', where('make not_exists'), [2], []],
    ['a field against another', where('make.name = make.name'), [1, 3], [1, 2, 3, 4]],
    ['a many-to-many relation', where('owners.name = "Adazq"'), [], [1, 2]],
    ['its junction', where('owners.name = "Bo"'), [], [3]],
    ['none', where('none(owners)'), [2, 3], []],
    ['all', where('all(owners: name = "Ada")'), [1], [4]],
    ['all_of', where('owners.name all_of ("Ada", "Adazq")'), [], [1]],
    ['a count', where('count(owners) = 1'), [1], [2, 3, 4]],
    ['a count of none', where('count(owners) = 0'), [2, 3], []],
    ['the way back', where('cars.year > 3000', 'makes'), [], [1]],
    ['a count on the way back', where('count(cars) = 2', 'makes'), [1], []],
    ['a fixed filter', { model: 'cars', where: { filter: 'ownerless' } }, [2, 3], []],
    ['a related keyword field', { model: 'cars', q: 'adazq' }, [], [1, 2]],
    ['an excluded keyword', { model: 'cars', q: '-saabzq' }, [1, 2, 3], [1, 3, 4]],
  ])('for %s, under every plan', async (_name, query, forGuest, forBoss) => {
    for (const strategy of [undefined, ...strategies]) {
      for (const [context, expected] of [
        [guest, forGuest],
        [boss, forBoss],
      ] as const) {
        const ctx = await createRequestContext(withStrategy(service, strategy), context);
        const page = await readPage(ctx, await ctx.check({ ...query, count: 'exact', limit: 1 }));
        const whole = await readPage(ctx, await ctx.check(query));
        expect([idsOf(whole).sort(), page.count]).toEqual([expected, expected.length]);
      }
    }
  });

  it('in the values shown', async () => {
    const { rows } = await searches.run({ model: 'cars', columns: ['make.name', 'owners.name'] }, guest);
    expect(rows.map(({ values }) => Object.values(values))).toEqual([
      ['Saab', ['Ada']],
      [null, []],
      ['Saab', []],
    ]);
  });

  it('in a sort', async () => {
    const query = { model: 'cars', sort: ['-make.name'] };
    expect(idsOf(await searches.run(query, guest))).toEqual([3, 1, 2]);
    expect(idsOf(await searches.run(query, boss))).toEqual([2, 4, 3, 1]);
  });

  it('in the names of related records', async () => {
    const namesFor = async (context) => {
      const ctx = await createRequestContext(service, context);
      const search = await ctx.check({ model: 'cars', sort: ['year'], limit: 2 });
      return (await readPage(ctx, search, { names: true })).rows.map(({ names }) => names);
    };
    expect(await namesFor(guest)).toEqual([
      { make_id: 'Saab', keeper_id: 'Ada' },
      { make_id: '', keeper_id: '' },
    ]);
    expect((await namesFor(boss))[1]).toEqual({ make_id: 'Saabzq', keeper_id: 'Adazq zq-222' });
  });

  it('in the related data that methods get', async () => {
    const cars = {
      ...garageModels.cars,
      displayFields: ['related'],
      getSelectRelatedFields: () => ['owners', 'zqclaims'],
      related: ({ owners, zqclaims }) => ({ owners, zqclaims }),
    };
    const own = await openSearch({ db, registry: registryOf({ ...garageModels, cars }) });
    const { rows } = await own.run({ model: 'cars', limit: 1 }, guest);
    expect(rows[0].values.related).toEqual({ owners: [{ id: 1, name: 'Ada', active: true }] });
  });

  it('in a builder that code refines', async () => {
    const { builder } = await searches.build(where('year > 2000'), guest);
    expect((await builder.orWhere('cars.id', 4)).map(({ id }) => id)).toEqual([3]);
  });
});

describe('getQueryset', () => {
  it('may use orWhere without widening the search', async () => {
    const own = await withCars({ getQueryset: (builder) => builder.where('id', 1).orWhere('id', 3) });
    expect(idsOf(await own.run(where('year > 1990')))).toEqual([3]);
  });

  it('may join a to-many table without repeating a record', async () => {
    const getQueryset = (builder) => builder.join('car_owners', 'car_id', 'cars.id').where('person_id', '<', 3);
    const result = await (await withCars({ getQueryset })).run({ model: 'cars', count: 'exact', limit: 2 });
    expect([idsOf(result), result.count]).toEqual([[1, 2], 3]);
  });

  it.each([
    ['widened', (builder) => builder.where('id', 1), (builder) => builder.orWhere('year', '<', 2000), [1]],
    ['undone', (builder) => builder.where('id', 1), (builder) => builder.clearWhere(), [1]],
    [
      'mixed up',
      (builder) => builder.where('id', 1).orWhereRaw("nickname || '\\?' = ?", 'Moose?'),
      (builder) => builder.join('makes', 'makes.id', 'cars.make_id').where('year', '>', 2000),
      [3],
    ],
  ])("is not %s by a page's own narrowing", async (_name, getQueryset, narrow, expected) => {
    const own = await openService({ db, registry: registryOf({ cars: { getQueryset } }) });
    const ctx = { ...(await createRequestContext(own, guest)), narrow };
    expect(idsOf(await readPage(ctx, await ctx.check({ model: 'cars' })))).toEqual(expected);
  });

  it('may be async, and return the builder', async () => {
    const getQueryset = async (builder) =>
      builder.whereIn('keeper_id', await db('people').where('active', true).pluck('id'));
    expect(idsOf(await (await withCars({ getQueryset })).run({ model: 'cars' }))).toEqual([1, 4]);
  });

  it.each([
    ['a builder of its own', () => db('cars').where('id', 1)],
    ['a copy', (builder) => builder.clone().where('id', 1)],
    ['either from an async function', async () => db('cars').where('id', 1)],
  ])('fails rather than show every row when it returns %s', async (_name, getQueryset) => {
    await expect((await withCars({ getQueryset })).run({ model: 'cars' })).rejects.toThrow('narrow the builder');
  });

  it('fails rather than show every row when the user that it names is missing', async () => {
    const own = await withCars({ getQueryset: (builder, { user }) => builder.where('keeper_id', user?.id) });
    await expect(own.run({ model: 'cars' })).rejects.toThrow('Undefined binding');
  });
});

describe('what is denied is unknown', () => {
  it.each([
    ['a model', (key) => ({ model: key }), 'zqclaims'],
    ['a field', (key) => where(`${key} > 1`), 'zqprice'],
    ['the other side of a comparison', (key) => where(`year > ${key}`), 'zqprice'],
    ["a related model's field", (key) => where(`owners.${key} exists`), 'zqphone'],
    ['the same inside a relation', (key) => where(`any(owners: ${key} exists)`), 'zqphone'],
    ['a field on the way back', (key) => where(`cars.${key} > 1`, 'makes'), 'zqprice'],
    ['a path into a denied model', (key) => where(`${key}.reason exists`), 'zqclaims'],
    ['a count of it', (key) => where(`count(${key}) > 0`), 'zqclaims'],
    ['a label over several columns', (key) => where(`\`nickname+${key}\` ~ "x"`), 'zqmemo'],
    ['a sort', (key) => ({ model: 'cars', sort: [`-${key}`] }), 'zqprice'],
    ['a related sort', (key) => ({ model: 'cars', sort: [`keeper__${key}`] }), 'zqphone'],
    ['a column', (key) => ({ model: 'cars', columns: [key] }), 'zqmemo'],
    ['a display method', (key) => ({ model: 'cars', columns: [key] }), 'zqtax'],
    ['a facet', (key) => ({ model: 'cars', facets: [key] }), 'zqprice'],
    ['a filter on a field', (key) => ({ model: 'cars', where: { filter: key, value: 1 } }), 'zqexact'],
  ])('%s is refused in the very words used for one that does not exist', async (_name, queryOf, key) => {
    await searches.run(queryOf(key), boss);
    const forMissing = JSON.stringify(await refusalOf(queryOf(`${key}x`))).replaceAll(`${key}x`, key);
    expect(JSON.stringify(await refusalOf(queryOf(key)))).toBe(forMissing);
    expect(forMissing).toMatch(/"code":"unknown_/);
  });

  it.each([{ filter: 'dear' }, { filter: 'claimed', value: 'flood' }])(
    'a filter over hidden fields is refused without naming them: %j',
    async (condition) => {
      expect(idsOf(await searches.run({ model: 'cars', where: condition }, boss))).toEqual([1]);
      expect(JSON.stringify(await refusalOf({ model: 'cars', where: condition }))).not.toMatch(hidden);
    },
  );

  it('a denied junction takes its relation with it', async () => {
    const registry = registryOf({ ...garageModels, car_owners: { hasPermission: () => false } });
    const running = (await openSearch({ db, registry })).run(where('owners exists'), boss);
    await expect(running).rejects.toMatchObject({ errors: [{ code: 'unknown_field' }] });
  });
});

describe('a hidden field', () => {
  it('is no column', async () => {
    expect((await searches.run({ model: 'cars' }, guest)).columns.map(({ key }) => key).join(' ')).toBe(
      'nickname year make_id keeper_id make.name keeper.name owners.name',
    );
  });

  it.each(['stolenzq', 'zq-111', 'floodzq'])('is not searched by the keyword %s', async (q) => {
    expect(idsOf(await searches.run({ model: 'cars', q }, boss))).toContain(1);
    expect(idsOf(await searches.run({ model: 'cars', q }, guest))).toEqual([]);
  });

  it('is not searched through a stored vector that holds its words', async () => {
    await db.raw(`CREATE TABLE posts (id int PRIMARY KEY, title text, zqbody text,
        words tsvector GENERATED ALWAYS AS (to_tsvector('english', title || ' ' || zqbody)) STORED);
      INSERT INTO posts VALUES (1, 'Open', 'Closed')`);
    const { hasFieldPermission } = garageModels.people;
    const posts = { fulltext: { fields: ['title', 'zqbody'], column: 'words' }, hasFieldPermission };
    const own = await openSearch({ db, registry: registryOf({ posts }) });
    const find = async (q, context) => idsOf(await own.run({ model: 'posts', q }, context));
    expect([await find('closed', boss), await find('closed', guest), await find('open', guest)]).toEqual([
      [1],
      [],
      [1],
    ]);
    expect(JSON.stringify(await own.run({ model: 'posts' }, guest))).not.toMatch(/close/i);
    const onVector = own.run(where('words search "closed"', 'posts'), guest);
    await expect(onVector).rejects.toMatchObject({ errors: [{ code: 'unknown_field' }] });
  });

  it("does not show through the model's ordering", async () => {
    expect(idsOf(await searches.run({ model: 'cars' }, boss))).toEqual([2, 3, 4, 1]);
    expect(idsOf(await searches.run({ model: 'cars' }, guest))).toEqual([1, 2, 3]);
  });

  it('that is the primary key shows in neither ids nor cursors', async () => {
    const first = await searches.run({ model: 'badges', limit: 2 }, guest);
    const second = await searches.run({ model: 'badges', limit: 2, cursor: first.next }, guest);
    expect([...first.rows, ...second.rows].map(({ id, values }) => [id, values.colour])).toEqual([
      [null, 'blue'],
      [null, 'red'],
      [null, 'red'],
    ]);
    expect(Buffer.from(first.next!, 'base64url').toString()).not.toContain('"zq');
  });

  it('leaves the ids alone where the key is no field of the model', async () => {
    const fields = ['nickname', 'year'];
    const own = await withCars({
      searchFields: fields,
      displayFields: fields,
      hasFieldPermission: (key) => key === 'year',
    });
    expect((await own.run({ model: 'cars', limit: 1 })).rows).toEqual([{ id: '1', url: null, values: { year: 1990 } }]);
  });

  it('cannot be allowed by accident, by a hook that is async', async () => {
    const own = await withCars({ hasFieldPermission: async () => false });
    await expect(own.run({ model: 'cars' })).rejects.toThrow('must not be async');
  });
});
