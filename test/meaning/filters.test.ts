import { beforeAll, describe, expect, it } from 'vitest';
import { awkwardSql, createDatabase } from '../support/database.js';
import { idsOf, type Searching, searchingIn } from './searching.js';

let search: Searching;

beforeAll(async () => {
  const { db } = await createDatabase(awkwardSql);
  search = await searchingIn(db, {
    models: {
      tickets: {
        searchFields: ['title', 'gross', 'sized', 'overdue_from', { tags: ['name'] }, { assignee: ['squad'] }],
        computedFields: {
          gross: { sql: '{cost} * 1.2', type: 'decimal' },
          sized: { sql: "{specs} ? 'size'", type: 'boolean' },
          overdue_from: { sql: '{due} + 30', type: 'date' },
        },
        filters: {
          red: { where: 'tags.name = "red"' },
          pressing: { where: { field: 'urgent', op: 'eq', value: true } },
          state: { field: 'state' },
          assignee: { field: 'assignee' },
          label: { field: 'labels' },
          over: { type: 'decimal', prepare: (value) => ({ field: 'cost', op: 'gt', value }) },
          due: { type: 'date', prepare: (value) => ({ field: 'due', op: 'lte', value }) },
          mine: {
            type: 'boolean',
            prepare: (value, { user }) => ({ field: 'reporter_id', op: value ? 'eq' : 'ne', value: Number(user) }),
          },
        },
      },
      people: { computedFields: { squad: { sql: "coalesce(nullif({team}, ''), 'none')", type: 'text' } } },
    },
  });
});

describe('named filters', () => {
  it.each([
    ['filter(pressing)', '1 5'],
    ['filter(red) and not filter(pressing)', '2'],
    ['filter(red) and tags.name = "green"', '1'],
    ['filter(state: "In review")', '2'],
    ['filter(assignee: 2)', '1 5'],
    ['filter(label: "ui")', '1 5'],
    ['filter(over: "1.234,49")', '1 5'],
    ['filter(over: 12345678901234567890.12)', ''],
    ['filter(due: 2024-03)', '1 4'],
    ['filter(mine: "yes")', '2 5'],
  ])('finds %s', async (where, ids) => {
    expect(await search.ids('tickets', where, { user: 2 })).toBe(ids);
  });

  it.each([
    ['filter(pressng)', 'unknown_field', 'Did you mean "pressing"?'],
    ['filter(pressing: false)', 'invalid_value', 'takes no value'],
    ['filter(over)', 'invalid_value', 'needs a value'],
    ['filter(over: "much")', 'invalid_value', 'not a number'],
    ['any(tags: filter(red))', 'unknown_field', 'inside a relation'],
  ])('refuses %s', async (where, code, words) => {
    expect(await search.searchError('tickets', where)).toMatchObject({ code, message: expect.stringContaining(words) });
  });

  it('does not open the fields that a filter reads', async () => {
    expect((await search.searchError('tickets', 'urgent = true')).code).toBe('unknown_field');
  });
});

describe('computed fields', () => {
  it.each([
    ['gross = 1481.4', '1'],
    ['sized = true', '1 2 3'],
    ['overdue_from = 2024-04', '1'],
    ['assignee.squad = "none"', '4'],
  ])('finds %s', async (where, ids) => {
    expect(await search.ids('tickets', where)).toBe(ids);
  });

  it('has no value where the related row is absent, whatever the expression makes of NULL', async () => {
    const rows = await search.pages('tickets', undefined, {
      sort: ['assignee.squad'],
      columns: ['assignee.squad'],
      limit: 2,
    });
    expect(idsOf(rows)).toBe('2 9007199254740993 4 1 5 3 9007199254740992');
    expect(rows.map(({ values }) => values['assignee.squad']).slice(2)).toEqual(['none', 'web', 'web', null, null]);
  });
});
