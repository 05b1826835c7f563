import { beforeAll, describe, expect, it } from 'vitest';
import { type IndexQuery, type ModelSearch, openSearch, type Searches } from '../../../src/index.js';
import { parseCondition } from '../../../src/query/syntax/parse.js';
import { createDatabase } from '../../support/database.js';
import { registryOf } from '../../support/library.js';
import { searchd, startSphinx } from '../../support/sphinx.js';

const { db } = await createDatabase(`
  CREATE TABLE cars (id int PRIMARY KEY, name text, story text, color text, year int, price numeric, sold boolean, seen timestamptz, built date);
  INSERT INTO cars VALUES
    (1, 'Fast one', 'A <b>car</b> that runs', 'Red', 1990, 1234567.01, true, '2024-03-31 23:59:59.999999Z', '1960-01-01'),
    (2, 'Old car', 'It was fast', 'red', 2000, 1234567.02, false, '2024-04-01Z', '2000-02-29'),
    (3, 'Van', 'No car is slower', 'Écru''s', -5, -0.5, NULL, '-infinity', 'infinity'),
    (4, 'Ghost', repeat('mist ', 80) || 'car', NULL, NULL, NULL, true, NULL, NULL),
    (5, 'Bicycle', NULL, 'red', 2010, 0, false, NULL, NULL);
  CREATE TABLE old_cars AS SELECT * FROM cars WHERE id = 1; ALTER TABLE old_cars ADD PRIMARY KEY (id);
  UPDATE old_cars SET name = 'Formerly Comet';`);
const attributes = ['color', 'year', 'price', 'sold', 'seen', 'built'];
const cars: ModelSearch = { keywordIndex: { fields: { name: 10, story: 1 }, attributes } };
const registry = registryOf({ cars, old_cars: cars });
const idsOf = ({ rows }: { rows: readonly { id: unknown }[] }): string => rows.map(({ id }) => id).join();

describe.skipIf(!searchd).each([1, 2])('queryIndex on %i searchd', (servers) => {
  let searches: Searches;
  let guarded: Searches;
  const ask = (query: Partial<IndexQuery>, using = searches) => using.queryIndex({ model: 'cars', q: 'car', ...query });
  const ids = async (query: Partial<IndexQuery>): Promise<string> => idsOf(await ask(query));

  beforeAll(async () => {
    const { keywordEngine } = await startSphinx({ db, registry }, servers);
    // With a cap of one, a condition that was left to the database would lose rows.
    searches = await openSearch({ db, registry, keywordEngine, limits: { indexMatches: 1 } });
    const hiding: ModelSearch = {
      ...cars,
      getQueryset: (builder) => builder.whereNot('id', 2),
      hasFieldPermission: (field) => field !== 'price',
    };
    guarded = await openSearch({ db, registry: registryOf({ cars: hiding }), keywordEngine });
  });

  it('gives the rows of the database in the order of the weights', async () => {
    const { rows } = await ask({ q: 'fast', columns: ['year'] });
    expect(rows.map(({ values }) => values)).toEqual([{ year: 1990 }, { year: 2000 }]);
    expect(rows[0]?.weight).toBeGreaterThan(rows[1]!.weight);
    expect(await ids({ q: 'fast', weights: { story: 50 } })).toBe('2,1');
    expect(await ids({ q: 'fast', weights: { name: 0 } })).toBe('2');
  });

  it.each([
    ['year = 1990', '1'],
    ['year != 1990', '2,3,4'],
    ['year < 1990.5', '1,3'],
    ['year in (-5, 2000, 100000000000000000000)', '2,3'],
    ['not (year > 1995 or sold = true)', '3'],
    ['color = "RED"', '1,2'],
    ['color not_in ("red", "blue")', '3,4'],
    [`color = "écru's"`, '3'],
    ['price > 1234567.01', '2'],
    ['price = 1234567.01 or price between -1 and 0', '1,3'],
    ['seen = "2024-03-31"', '1'],
    ['seen < "2024-04-01" and built > "1960"', '3'],
    ['built = "2000-02-29"', '2'],
  ])('filters by %s', async (text, expected) => {
    expect((await ids({ where: parseCondition(text) })).split(',').sort().join()).toBe(expected);
  });

  it('sorts with missing values last, counts and slices', async () => {
    expect([await ids({ sort: ['year'] }), await ids({ sort: ['-price'] })]).toEqual(['3,1,2,4', '2,1,3,4']);
    expect(await ids({ sort: ['color', 'year'], q: '' })).toBe('1,2,5,3,4');
    const slice = await ask({ sort: ['year'], offset: 1, limit: 2 });
    expect([idsOf(slice), slice.count, slice.warnings, await ids({ offset: 9 })]).toEqual(['1,2', 4, [], '']);
  });

  it('gives the best match of each group, with its size', async () => {
    const { rows, count } = await ask({ groupBy: 'color', sort: ['color'] });
    expect([count, ...rows.map(({ id, groupSize }) => `${id}×${groupSize}`)]).toEqual([3, '2×2', '3×1', '4×1']);
  });

  it('cuts excerpts, and escapes them', async () => {
    const { rows } = await ask({ q: 'cars', sort: ['year'], excerpts: ['name', 'story'] });
    const car = '<mark class="highlight">car</mark>';
    expect(rows[1]?.excerpts).toEqual({ name: 'Fast one', story: `A &lt;b&gt;${car}&lt;/b&gt; that runs` });
    expect(rows[3]?.excerpts.story).toMatch(new RegExp(`^… ?(mist ){10}${car}$`));
  });

  it('searches one index or several', async () => {
    expect([await ids({ q: 'comet' }), await ids({ q: 'comet', indexes: ['cars', 'old_cars'] })]).toEqual(['', '1']);
    expect(await ids({ q: 'van', indexes: ['old_cars'] })).toBe('');
    await expect(ask({ indexes: ['nowhere'] })).rejects.toMatchObject({ errors: [{ code: 'unavailable' }] });
  });

  it('keeps hidden rows out of counts, groups and slices', async () => {
    const grouped = await ask({ groupBy: 'color', sort: ['color'], limit: 1 }, guarded);
    expect(grouped.rows).toMatchObject([{ id: '1', groupSize: 1 }]);
    const where = parseCondition('name ~ "t"');
    const slice = await ask({ where, sort: ['year'], offset: 1 }, guarded);
    expect([idsOf(slice), slice.count]).toEqual(['4', 2]);
    expect(await ask({ q: 'old' }, guarded)).toEqual({ count: 0, rows: [], warnings: [] });
    expect((await ask({ where })).warnings).toMatchObject([{ code: 'cut' }]);
  });

  it.each<[Partial<IndexQuery>, string]>([
    [{ groupBy: 'price' }, 'unknown_field'],
    [{ sort: ['name'] }, 'unknown_field'],
    [{ weights: { nmae: 1 } }, 'unknown_field'],
    [{ q: '-car' }, 'invalid_value'],
    [{ offset: -1 }, 'invalid_query'],
  ])('refuses %j', async (query, code) => {
    await expect(ask(query, guarded)).rejects.toMatchObject({ errors: [{ code }] });
  });
});
