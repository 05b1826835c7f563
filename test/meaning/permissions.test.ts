import { beforeAll, describe, expect, it } from 'vitest';
import { awkwardSql, createDatabase } from '../support/database.js';
import { type Rest, type Searching, searchingIn } from './searching.js';

let search: Searching;

beforeAll(async () => {
  const { db } = await createDatabase(awkwardSql);
  const person = ['id', 'name', 'team', ['Name or team', ['name', 'team']]];
  search = await searchingIn(db, {
    models: {
      tickets: {
        searchFields: ['title', 'cost', 'specs', { assignee: person }, { tags: ['name'] }],
        displayFields: ['title', 'cost', 'assignee.team', 'tags.name'],
        keywordFields: ['title', 'assignee.team', 'tags.name'],
        ordering: ['cost'],
        filters: { dear: { where: 'cost > 100' }, cost: { field: 'cost' } },
        hasFieldPermission: (field, { user }) => user !== 'guest' || !['cost', 'specs'].includes(field),
      },
      people: {
        hasFieldPermission: (field, { user }) => user !== 'guest' || field !== 'team',
        getQueryset(builder, { user }) {
          if (user === 'tenant') builder.where('id', 1).orWhere('id', 3);
        },
      },
      tags: {
        hasPermission: async ({ user }) => user !== 'guest',
        getQueryset(builder, { user }) {
          if (user === 'tenant') builder.whereNot('name', 'green');
        },
      },
    },
  });
});

describe('rows outside getQueryset', () => {
  const tenant = { user: 'tenant', sort: ['title'] };

  it.each([
    ['tags.name = "green"', '1 3', ''],
    ['all(tags: name = "red")', '2', '1 2'],
    ['count(tags) = 2', '1 3', ''],
    ['tags exists and none(tags: name = "green")', '2', '1 2 3'],
    ['assignee.id = 2', '1 5', ''],
    ['title ~ "cotton" and assignee not_exists', '', '1'],
  ])('do not exist for %s', async (where, forOthers, forTenant) => {
    const sorted = (ids: string): string => ids.split(' ').sort().join(' ');
    expect(sorted(await search.ids('tickets', where))).toBe(forOthers);
    expect(sorted(await search.ids('tickets', where, tenant))).toBe(forTenant);
  });

  it("are not let in by an OR in the hook's own conditions", async () => {
    expect(await search.ids('people', 'id > 1', { user: 'tenant' })).toBe('3');
  });

  it('are not shown, counted, matched by keywords or sorted by', async () => {
    const { rows } = await search.run('tickets', 'title = "100% cotton"', tenant);
    expect(rows[0]!.values).toMatchObject({ 'assignee.team': null, 'tags.name': ['red'] });
    expect((await search.run('people', undefined, { user: 'tenant', limit: 1, count: 'exact' })).count).toBe(2);
    expect(await search.ids('tickets', undefined, { q: 'web' })).toBe('1 5');
    expect(await search.ids('tickets', undefined, { ...tenant, q: 'web' })).toBe('');
    expect(await search.ids('tickets', 'title ~ "cotton"', { ...tenant, sort: ['-assignee.name'] })).toBe('2 1');
  });
});

describe('a denied model or field', () => {
  it.each<[string | undefined, Rest]>([
    ['cost > 1', {}],
    ['specs.size > 1', {}],
    ['assignee.id < cost', {}],
    ['assignee.team = "web"', {}],
    ['assignee__team = "web"', {}],
    ['assignee.name+team ~ "web"', {}],
    ['any(assignee: team exists)', {}],
    ['tags.name = "red"', {}],
    ['tags exists', {}],
    ['count(tags) > 0', {}],
    ['filter(dear)', {}],
    ['filter(cost: 7)', {}],
    [undefined, { sort: ['-cost'] }],
    [undefined, { columns: ['assignee.team'] }],
    [undefined, { facets: ['tags.name'] }],
  ])('is unknown in %s %j', async (where, rest) => {
    expect((await search.run('tickets', where, rest)).rows).not.toEqual([]);
    expect((await search.searchError('tickets', where, { ...rest, user: 'guest' })).code).toBe('unknown_field');
  });

  it('is absent from columns, keywords and the default order', async () => {
    const { columns, rows } = await search.run('tickets', undefined, { user: 'guest', limit: 3 });
    expect(columns.map(({ key }) => key)).toEqual(['title']);
    expect(rows.map(({ id, values }) => [id, Object.keys(values)])).toEqual(
      ['1', '2', '3'].map((id) => [id, ['title']]),
    );
    for (const q of ['web', 'green']) expect(await search.ids('tickets', undefined, { user: 'guest', q })).toBe('');
  });

  it('is never suggested', async () => {
    expect((await search.searchError('tickets', 'cots > 1')).message).toContain('"cost"');
    expect((await search.searchError('tickets', 'cots > 1', { user: 'guest' })).message).not.toContain('cost');
    expect(await search.searchError('tags', undefined, { user: 'guest' })).toMatchObject({
      code: 'unknown_model',
      message: 'There is no model "tags".',
    });
  });
});

it('reaches only declared paths', async () => {
  for (const where of ['urgent = true', 'reporter.name exists', 'assignee.manager exists', 'count(ticket_tags) > 0']) {
    expect((await search.searchError('tickets', where)).code).toBe('unknown_field');
  }
});
