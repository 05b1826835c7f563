import { describe, expect, it } from 'vitest';
import { serveApi } from '../../support/api.js';
import { awkwardSql, createDatabase } from '../../support/database.js';

const { db } = await createDatabase(awkwardSql);
const api = await serveApi(db);
const done = { field: 'state', op: 'eq', value: 'done' };
const cotton = { field: 'title', op: 'contains', value: 'cotton' };
const urgent = { field: 'urgent', op: 'eq', value: true };
const red = { field: 'tags.name', op: 'eq', value: 'red' };

describe('advice for a search that finds nothing', () => {
  it('names each condition whose removal finds something, and no other', async () => {
    const query = {
      model: 'tickets',
      sort: ['title'],
      cursor: 'old',
      where: { and: [{ and: [done, cotton] }, urgent] },
    };
    const left = (...and) => ({ model: 'tickets', sort: ['title'], where: { and } });
    expect((await api.post('advice', query)).advice).toEqual([
      { path: ['where', 'and', 0, 'and', 0], label: 'State is Done', count: 1, query: left(cotton, urgent) },
      { path: ['where', 'and', 0, 'and', 1], label: 'Title contains cotton', count: 1, query: left(done, urgent) },
    ]);
  });

  it('takes a group of alternatives as one condition, and puts the smallest change first', async () => {
    const where = {
      and: [{ field: 'cost', op: 'exists' }, { or: [{ and: [done, red] }, { field: 'id', op: 'eq', value: 3 }] }],
    };
    const { advice } = await api.post('advice', { model: 'tickets', where });
    expect(advice.map(({ path, count }) => [path, count])).toEqual([
      [['where', 'and', 0], 1],
      [['where', 'and', 1], 6],
    ]);
  });

  it('tries each keyword, and keeps the others as they were typed', async () => {
    const { advice } = await api.post('advice', { model: 'tickets', q: '“0 cotton” wool -shoes' });
    expect(advice).toEqual([
      { path: ['q'], label: 'matching “wool”', count: 1, query: { model: 'tickets', q: '"0 cotton" -shoes' } },
    ]);
  });

  it("counts only this user's records, and never advises a search that the model would refuse", async () => {
    const getQueryset = (builder) => builder.where('reporter_id', 2);
    const guarded = await serveApi(db, { models: { tickets: { getQueryset, requireCondition: true } } });
    const counts = async (where) =>
      (await guarded.post('advice', { model: 'tickets', where })).advice.map(({ count }) => count);
    expect(await counts({ and: [done, cotton] })).toEqual([1, 1]);
    expect(await counts({ ...cotton, value: 'wool' })).toEqual([]);
  });

  it('refuses a query that is not valid', async () => {
    expect((await api.post('advice', { model: 'tickets', where: { and: 3 } })).errors[0].code).toBe('invalid_query');
  });
});
