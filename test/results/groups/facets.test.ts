import { describe, expect, it } from 'vitest';
import { serveApi } from '../../support/api.js';
import { awkwardSql, createDatabase } from '../../support/database.js';

const { db } = await createDatabase(`${awkwardSql}
  CREATE TABLE samples (
    id int PRIMARY KEY, colour text, year int, size float8, fee money, big bigint, day date, seen timestamptz, doc jsonb);
  INSERT INTO samples VALUES
    (1, 'Red', 1962, -0.25, 5, 9007199254740993, '2024-01-31', '2024-10-27 00:30+00', '{"tags":["a","b"],"on":true}'),
    (2, 'red', 1999, 'NaN', 5, 9007199254740995, '2024-02-01', '2024-10-27 01:30+00', '{"tags":["a"],"on":false}'),
    (3, 'Réd', 2000, 'Infinity', 70, NULL, '9999-12-31', '2024-10-27 02:30+00', '{"tags":"ab"}'),
    (4, NULL, 2024, 1e-7, NULL, NULL, '-infinity', 'infinity', NULL),
    (5, repeat('x', 1001), NULL, 0.3, NULL, NULL, '2024-11-05', NULL, NULL);
  CREATE VIEW label_lists AS SELECT labels FROM tickets UNION ALL SELECT '{bug,bug}' UNION ALL SELECT '{bug,bug}';`);
const api = await serveApi(db);

const facet = async (model, key, more = {}, client = api.as()) =>
  (await client.post('facets', { model, facets: [key], ...more })).facets[key];
const histogram = async (model, key, more = {}) =>
  (await api.post('facets', { model, histograms: [key], ...more })).histograms[key];
const values = (buckets) => buckets.map(({ value, count }) => [value, count]);
const labels = (buckets) => buckets.map(({ label, count }) => [label, count]);
const filled = (buckets) => labels(buckets.filter(({ count }) => count > 0));

describe('a facet', () => {
  it('counts the matching records by value, most frequent first, with labels and NULL', async () => {
    expect(await facet('tickets', 'state', { where: { field: 'id', op: 'ne', value: 2 } })).toEqual([
      { value: 'new', label: 'New', count: 3, condition: { field: 'state', op: 'eq', value: 'new' } },
      { value: 'done', label: 'Done', count: 2, condition: { field: 'state', op: 'eq', value: 'done' } },
      { value: null, label: '', count: 1, condition: { field: 'state', op: 'not_exists' } },
    ]);
  });

  it('comes with the rows of a search that asks for it, and only then', async () => {
    const { rows, facets } = await api.post('search', { model: 'tickets', facets: ['urgent'], limit: 1 });
    expect([rows.length, labels(facets.urgent)]).toEqual([
      1,
      [
        ['', 3],
        ['no', 2],
        ['yes', 2],
      ],
    ]);
    expect(await api.post('search', { model: 'tickets' })).not.toHaveProperty('facets');
  });

  it('counts records, not related rows', async () => {
    expect(values(await facet('people', 'tickets_by_reporter.state'))).toEqual([
      ['new', 2],
      ['done', 2],
      [null, 2],
      ['in_review', 1],
    ]);
  });

  it('counts the elements of arrays, also in a model without a key', async () => {
    expect(values(await facet('tickets', 'labels'))).toEqual([
      [null, 4],
      ['bug', 2],
      ['ui', 2],
      ['docs', 1],
    ]);
    expect(values(await facet('label_lists', 'labels'))).toEqual([
      ['bug', 4],
      [null, 4],
      ['ui', 2],
      ['docs', 1],
    ]);
  });

  it('keeps the type of a value inside JSON', async () => {
    expect(values(await facet('tickets', 'specs.size'))).toEqual([
      [null, 4],
      ['big', 1],
      ['9', 1],
      ['10', 1],
    ]);
    expect(values(await facet('samples', 'doc.on'))).toEqual([
      [null, 3],
      [false, 1],
      [true, 1],
    ]);
  });

  it('names the record that a foreign key points to', async () => {
    expect(labels(await facet('tickets', 'assignee_id'))).toEqual([
      ['Ada Quill', 2],
      ["Björn O'Neil", 2],
      ['', 2],
      ['Жанна Орлова', 1],
    ]);
  });

  it('joins spellings just as "equals" does, and has no condition for what no term can spell', async () => {
    const [red, accented, long] = await facet('samples', 'colour');
    expect([red.value.toLowerCase(), red.count, accented.value, long.condition]).toEqual(['red', 2, 'Réd', null]);
    const lenient = await serveApi(db, { ignoreAccents: true, limits: { facetValues: 1 } });
    expect((await facet('samples', 'colour', {}, lenient)).map(({ count }) => count)).toEqual([3]);
  });

  it('leaves out the rows that do not exist for this user, and their names', async () => {
    const guarded = await serveApi(db, {
      models: {
        tickets: {
          searchFields: ['assignee_id', { assignee: ['name'] }, { tags: ['name'] }],
          getQueryset: (builder) => builder.where('id', '<', 5),
        },
        people: { getQueryset: (builder) => builder.whereNot('id', 1) },
        tags: { getQueryset: (builder) => builder.whereNot('name', 'red') },
      },
    });
    const of = async (key) => labels(await facet('tickets', key, {}, guarded));
    expect(await of('assignee_id')).toEqual([
      ['1', 1],
      ["Björn O'Neil", 1],
      ['Жанна Орлова', 1],
      ['', 1],
    ]);
    expect(await of('assignee.name')).toEqual([
      ['', 2],
      ["Björn O'Neil", 1],
      ['Жанна Орлова', 1],
    ]);
    expect(await of('tags.name')).toEqual([
      ['green', 2],
      ['', 2],
      ['blue', 1],
    ]);
    expect((await guarded.post('facets', { model: 'tickets', facets: ['title'] })).errors[0].code).toBe(
      'unknown_field',
    );
  });
});

describe('a histogram', () => {
  it('cuts whole numbers at round edges, and keeps the empty ranges between', async () => {
    const buckets = await histogram('samples', 'year');
    expect(buckets).toHaveLength(14);
    expect(buckets[0]).toEqual({
      from: '1960',
      to: '1965',
      label: '1960 – 1964',
      count: 1,
      condition: { field: 'year', op: 'between', value: [1960, 1964] },
    });
    expect(filled(buckets.slice(1))).toEqual([
      ['1995 – 1999', 1],
      ['2000 – 2004', 1],
      ['2020 – 2024', 1],
      ['', 1],
    ]);
  });

  it('keeps every digit of big numbers', async () => {
    expect(labels(await histogram('samples', 'big'))).toEqual([
      ['9007199254740993', 1],
      ['9007199254740994', 0],
      ['9007199254740995', 1],
      ['', 3],
    ]);
  });

  it('gives infinity and stand-in dates ranges of their own', async () => {
    expect(filled(await histogram('samples', 'size'))).toEqual([
      ['-0.25 – -0.2', 1],
      ['0 – 0.05', 1],
      ['0.3 – 0.35', 1],
      ['≥ 0.35', 1],
    ]);
    expect(filled(await histogram('samples', 'day'))).toEqual([
      ['< 2024-01', 1],
      ['2024-01', 1],
      ['2024-02', 1],
      ['2024-11', 1],
      ['≥ 2024-12', 1],
    ]);
  });

  it("cuts time in the query's zone, also where clocks go back", async () => {
    const where = { field: 'id', op: 'lt', value: 4 };
    expect(labels(await histogram('samples', 'seen', { where, timeZone: 'Europe/Berlin' }))).toEqual([
      ['2024-10-27 02:00', 2],
      ['2024-10-27 03:00', 1],
    ]);
    expect(filled(await histogram('samples', 'seen', { where, timeZone: 'America/Lima' }))[0]).toEqual([
      '2024-10-26 19:00',
      1,
    ]);
  });

  it('is empty where nothing matches', async () => {
    expect(await histogram('samples', 'year', { where: { field: 'id', op: 'eq', value: 0 } })).toEqual([]);
  });
});

describe("a bucket's condition", () => {
  const red = { field: 'tags.name', op: 'eq', value: 'red' };
  it.each([
    [
      'tickets',
      undefined,
      ['tags.name', 'reporter.tickets_by_reporter.labels', 'reporter.name+assignee.name', 'title+cost'],
    ],
    ['tickets', red, ['tags.name', 'tags.id', 'title+tags.name']],
    ['tickets', undefined, []],
    ['samples', undefined, ['doc.tags', 'doc.on']],
    ['people', undefined, ['tickets_by_reporter.cost', 'tickets_by_assignee.due', 'manager.manager_id']],
    ['reading_levels', undefined, []],
    ['Sales 2024', undefined, []],
  ])('narrows %s to as many records as the bucket counts', async (model, where, related) => {
    const { choices } = await api.get('fields', { model });
    const own = choices.filter(({ relation }) => relation === '');
    const facets = related.length > 0 && model !== 'samples' ? related : [...own.map(({ value }) => value), ...related];
    const histograms = choices
      .filter(({ value, family }) => facets.includes(value) && ['number', 'date'].includes(family))
      .map(({ value }) => value);
    const query = { model, timeZone: 'Asia/Kolkata' };
    const reply = await api.post('facets', { ...query, where, facets, histograms });
    const buckets: any[] = [...Object.values(reply.facets), ...Object.values(reply.histograms)].flat();
    const narrowing = buckets.filter(({ condition, count }) => condition && count > 0);
    expect(narrowing.length).toBeGreaterThan(5);
    for (const { condition, count } of narrowing) {
      const narrowed = await api.post('count', { ...query, where: { and: [where ?? [], condition].flat() } });
      expect(narrowed, JSON.stringify(condition)).toEqual({ count });
    }
  });
});

it('orders values with equal counts without regard to case, whatever the collation', async () => {
  await db.raw(
    `CREATE TABLE lands (id int PRIMARY KEY, name text COLLATE "C"); INSERT INTO lands VALUES (1, 'USA'), (2, 'United Kingdom')`,
  );
  expect(values(await facet('lands', 'name', {}, (await serveApi(db)).as()))).toEqual([
    ['United Kingdom', 1],
    ['USA', 1],
  ]);
});
