import type { Knex } from 'knex';
import { beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { awkwardSql, createDatabase } from '../support/database.js';
import { idsOf, type Searching, searchingIn } from './searching.js';

let db: Knex;
let search: Searching;

beforeAll(async () => {
  ({ db } = await createDatabase(`${awkwardSql}; CREATE TABLE queue (id int PRIMARY KEY, place int, note text)`));
  search = await searchingIn(db);
});

describe('the order of records', () => {
  it.each([
    [['level'], 'level nulls last, id'],
    [['-level'], 'level desc nulls last, id desc'],
    [['-level', 'id'], 'level desc nulls last, id'],
    [['level', '-taken_at'], 'level nulls last, taken_at desc, id desc'],
    [['taken_at'], 'taken_at, id'],
  ])('pages by %j through ties, NULLs and microseconds', async (sort, order) => {
    const expected = await db('readings').orderByRaw(order).pluck('id');
    expect(idsOf(await search.pages('readings', undefined, { sort, limit: 7 }))).toBe(expected.join(' '));
  });

  it('puts records without the related row last', async () => {
    const rows = await search.pages('tickets', undefined, { sort: ['-assignee.id'], limit: 2 });
    expect(idsOf(rows)).toBe('4 5 1 9007199254740993 2 9007199254740992 3');
  });

  it("falls back on the model's ordering", async () => {
    const ordered = await searchingIn(db, { models: { people: { ordering: ['-manager_id'] } } });
    expect(idsOf(await ordered.pages('people', undefined, { limit: 2 }))).toBe('5 4 3 2 1');
  });

  it('refuses to sort by a to-many field', async () => {
    expect(await search.searchError('tickets', undefined, { sort: ['tags.name'] })).toMatchObject({
      path: ['sort', 0],
    });
  });

  it('refuses a cursor that is damaged or belongs to another order', async () => {
    const { next } = await search.run('readings', undefined, { sort: ['level'], limit: 7 });
    for (const rest of [{ cursor: next }, { sort: ['-level'], cursor: next }, { cursor: 'bm9wZQ' }]) {
      expect(await search.searchError('readings', undefined, rest)).toMatchObject({
        code: 'invalid_value',
        path: ['cursor'],
      });
    }
  });
});

describe('paging while rows are written', () => {
  const read = (cursor?: string | null) => search.run('queue', undefined, { sort: ['place'], limit: 2, cursor });

  beforeEach(async () => {
    await db('queue').truncate();
    await db('queue').insert([1, 2, 3, 4, 5, 6].map((id) => ({ id, place: id < 6 ? id * 10 : null })));
  });

  it('neither skips nor repeats when rows come and go before the cursor', async () => {
    const first = await read();
    await db('queue').insert([7, 8, 9].map((id) => ({ id, place: 5 })));
    const second = await read(first.next);
    await db('queue').whereIn('id', [1, 4]).delete();
    const third = await read(second.next);
    expect([first, second, third].map(({ rows }) => idsOf(rows))).toEqual(['1 2', '3 4', '5 6']);
    expect(idsOf((await read(third.previous)).rows)).toBe('2 3');
  });

  it('keeps cursors short under a sort by long text, and refuses one whose text has changed', async () => {
    await db('queue').update({ note: db.raw("repeat('ж', 20000) || (id % 3)") });
    const query = { sort: ['-note'], limit: 2 };
    expect(idsOf(await search.pages('queue', undefined, query))).toBe('5 2 4 1 6 3');
    const { next } = await search.run('queue', undefined, query);
    expect(next!.length).toBeLessThan(200);
    await db('queue').where('id', 2).update({ note: 'short' });
    expect((await search.searchError('queue', undefined, { ...query, cursor: next })).path).toEqual(['cursor']);
  });

  it('leads back to every record from a page that has been emptied', async () => {
    const first = await read();
    await db('queue').where('id', '>', 2).delete();
    const emptied = await read(first.next);
    expect([emptied.rows, emptied.next]).toEqual([[], null]);
    const back = await read(emptied.previous);
    expect([idsOf(back.rows), back.next]).toEqual(['1 2', null]);
  });

  it('leads on to every record from an earlier page that has been emptied', async () => {
    const second = await read((await read()).next);
    await db('queue').where('id', '<=', 2).delete();
    const emptied = await read(second.previous);
    expect([emptied.rows, emptied.previous]).toEqual([[], null]);
    const on = await read(emptied.next);
    expect([idsOf(on.rows), on.previous]).toEqual(['3 4', null]);
  });
});
