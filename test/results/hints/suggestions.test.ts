import { describe, expect, it } from 'vitest';
import { serveApi } from '../../support/api.js';
import { awkwardSql, createDatabase } from '../../support/database.js';

const { db } = await createDatabase(`${awkwardSql}
  CREATE TABLE visits (id serial PRIMARY KEY, town text);
  INSERT INTO visits (town) SELECT 'Amberg' FROM generate_series(1, 2100);
  INSERT INTO visits (town) VALUES ('Bergen'), ('Oslo'), ('Oslo'), ('Mosel'), ('Mosel'), ('Mosel'), ('Osaka');`);
const api = await serveApi(db);
const suggested = async (query, client = api.as()) => (await client.get('suggest', query)).choices;
const values = async (model, field, term = '') => (await suggested({ model, field, term })).map(({ value }) => value);

describe('suggestions', () => {
  it('start with the values that start with the term, then go by frequency', async () => {
    expect(await values('visits', 'town', 'OS')).toEqual(['Oslo', 'Osaka', 'Mosel']);
    expect(await suggested({ model: 'visits', field: 'town', term: 'os', limit: 1 })).toEqual([
      { value: 'Oslo', label: 'Oslo' },
    ]);
  });

  it('look past a run of rows that are all alike', async () => {
    // The second look has a time limit, which a loaded machine can miss.
    await expect.poll(() => values('visits', 'town', 'berg'), { timeout: 20_000 }).toEqual(['Bergen', 'Amberg']);
  });

  it('take the term literally, and leave out blank values', async () => {
    expect(await values('tickets', 'title', '0%')).toEqual(['100% cotton']);
    expect(await values('people', 'team')).toEqual(['core', 'web']);
  });

  it('cover numbers, dates, array elements, keys inside JSON and labels over several columns', async () => {
    expect(await values('tickets', 'id', '900')).toEqual(['9007199254740992', '9007199254740993']);
    expect(await values('tickets', 'due', '2024-04')).toEqual(['2024-04-01', '2024-04-03']);
    expect(await values('tickets', 'labels', 'u')).toEqual(['ui', 'bug']);
    expect(await values('tickets', 'specs.size')).toEqual(['big', '9', '10']);
    expect(await values('people', 'name+team', 'or')).toEqual(['core']);
  });

  it('find a choice by its label, if it occurs', async () => {
    expect(await suggested({ model: 'tickets', field: 'state', term: 'in rev' })).toEqual([
      { value: 'in_review', label: 'In review' },
    ]);
    expect(await suggested({ model: 'tickets', field: 'urgent', term: 'y' })).toEqual([
      { value: 'true', label: 'yes' },
    ]);
  });

  it('offer the records of a foreign key by name, if some record points to them', async () => {
    expect(await suggested({ model: 'tickets', field: 'reporter_id', term: 'rao d' })).toEqual([
      { value: '4', label: 'Dev Rao' },
    ]);
    expect(await values('tickets', 'assignee_id', 'rao')).toEqual([]);
  });

  it('take a key relative to a relation', async () => {
    expect(await suggested({ model: 'tickets', relation: 'tags', field: 'name', term: 'gr' })).toEqual([
      { value: 'green', label: 'green' },
    ]);
  });

  it('work for a field of every type', async () => {
    const { choices } = await api.get('fields', { model: 'tickets' });
    for (const { value: field } of choices) {
      for (const term of ['', '1'])
        await api.http.get('/api/suggest').query({ model: 'tickets', field, term }).expect(200);
    }
  });

  it.each([
    [{ field: 'password_hash' }, 'unknown_field'],
    [{ filter: 'nothing' }, 'unknown_field'],
    [{}, 'invalid_query'],
    [{ field: 'name', term: 'a\0' }, 'invalid_value'],
    [{ field: 'name', term: 'a'.repeat(1001) }, 'too_large'],
    [{ field: 'name', limit: 'all' }, 'invalid_query'],
    [{ field: 'name', limit: 1001 }, 'too_large'],
  ])('refuse bad request %#', async (query, code) => {
    const { body } = await api.http
      .get('/api/suggest')
      .query({ model: 'people', ...query })
      .expect(400);
    expect(body.errors[0].code).toBe(code);
  });
});

describe('suggestions under permissions', async () => {
  const guarded = await serveApi(db, {
    models: {
      tickets: {
        searchFields: ['title', { tags: ['name'] }],
        filters: {
          reporter: { field: 'reporter' },
          size: { choices: { s: 'Small', l: 'Large' }, prepare: () => ({ field: 'title', op: 'exists' }) },
        },
        requireCondition: true,
        getQueryset: (builder, { user }) => builder.where('reporter_id', user.id),
      },
    },
  });
  const labels = async (query) =>
    (await suggested({ model: 'tickets', ...query }, guarded.as('2'))).map(({ label }) => label);

  it("come only from this user's records, also behind a relation to a table without permissions", async () => {
    expect(await labels({ field: 'title', term: 'cotton' })).toEqual(['1000 cotton buds']);
    expect(await labels({ field: 'tags.name' })).toEqual(['red']);
  });

  it("fill a named filter's menu", async () => {
    expect(await labels({ filter: 'reporter' })).toEqual(["Björn O'Neil"]);
    expect(await labels({ filter: 'size', term: 'lar' })).toEqual(['Large']);
  });
});
