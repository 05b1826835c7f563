import type { Knex } from 'knex';
import { beforeAll, describe, expect, it } from 'vitest';
import type { Condition } from '../../src/schema/condition.js';
import { awkwardSql, createDatabase } from '../support/database.js';
import { type Searching, searchingIn } from './searching.js';

let db: Knex;
let search: Searching;

beforeAll(async () => {
  ({ db } = await createDatabase(`${awkwardSql};
    CREATE TABLE bands (id int PRIMARY KEY, name text, aka text, tags text[], facts jsonb, size int);
    INSERT INTO bands VALUES (1, 'Björk', 'bjork', '{électro}', '{"from": "Reykjavík"}', 1),
      (2, 'Bjork', 'b%', '{}', '{}', 2), (3, '100％', NULL, NULL, NULL, NULL), (4, '1000', '00', NULL, NULL, 1000)`));
  search = await searchingIn(db);
});

describe('terms', () => {
  it.each([
    ['title ~ "0%"', '1'],
    ['title ~ "e_c"', '3'],
    ['title ~ ":\\t"', '3'],
    ['title ends_with "?"', '3'],
    ['title ~ "don\'t"', '9007199254740993'],
    ['cost in ("1,234.50", ".1")', '1 2'],
    ['cost = "1.234,50" and cost = "1 234,5"', '1'],
    ['due = "31/03/2024" and due = "3/31/2024" and due = "31.3.2024" and due = "Mar 31, 2024"', '1'],
    ['opened_at = "last 7 days"', '4'],
    ['opened_at between "last 30 days" and "3 days ago"', '5'],
    ['id in ()', ''],
  ])('finds %s', async (where, ids) => {
    expect(await search.ids('tickets', where)).toBe(ids);
  });

  it('takes a long list', async () => {
    const value = Array.from({ length: 10_000 }, (_, index) => index * 2);
    expect(await search.ids('people', { field: 'id', op: 'in', value })).toBe('2 4');
    expect(await search.ids('bands', { field: 'name', op: 'in', value })).toBe('4');
    const minutes = value.map((index) => new Date(Date.UTC(2024, 2, 31, 0, index)).toISOString().slice(0, 16));
    expect(await search.ids('tickets', { field: 'logged_at', op: 'in', value: minutes })).toBe('1 3');
  });
});

describe('time zones', () => {
  it("cuts days in the query's zone, else the configured one, else UTC", async () => {
    const berlin = await searchingIn(db, { timeZone: 'Europe/Berlin' });
    expect(await search.ids('tickets', 'opened_at = 2024-03-31')).toBe('2 3');
    expect(await berlin.ids('tickets', 'opened_at = 2024-03-31')).toBe('1 2');
    expect(await berlin.ids('tickets', 'opened_at = 2024-03-31', { timeZone: 'America/Lima' })).toBe('2 3');
  });

  it('never shifts a date or a timestamp without a zone', async () => {
    const where = 'logged_at = 2024-03-31T02:30 and due = 2024-03-31';
    for (const timeZone of ['Europe/Berlin', 'Pacific/Kiritimati']) {
      expect(await search.ids('tickets', where, { timeZone })).toBe('1');
    }
  });

  it('compares an instant with a date by its day in that zone', async () => {
    expect(await search.ids('tickets', 'opened_at = due')).toBe('');
    expect(await search.ids('tickets', 'opened_at = due', { timeZone: 'Europe/Berlin' })).toBe('1');
    expect(await search.ids('tickets', 'opened_at = due', { timeZone: 'Asia/Tokyo' })).toBe('1 2');
  });
});

describe('the locale', () => {
  it.each([
    ['en-GB', 'due = "03/04/2024"', '5'],
    ['en-US', 'due = "04/03/2024"', '5'],
    ['en-US', 'due = "03/04/2024"', ''],
    ['de', 'due = "31. März 2024"', '1'],
    ['en-US', 'cost between 0 and "1,235"', '1 2 9007199254740992 9007199254740993'],
    ['de', 'cost between 0 and "1,235"', '2'],
    ['de', 'cost between 0 and "1.235"', '2'],
  ])('%s settles %s', async (locale, where, ids) => {
    expect(await (await searchingIn(db, { locale })).ids('tickets', where)).toBe(ids);
  });
});

describe('accents', () => {
  it('matter by default, however they are composed', async () => {
    expect(await search.ids('bands', 'name = "Bjork"')).toBe('2');
    expect(await search.ids('bands', 'name = "Bjo\u0308rk"')).toBe('1');
  });

  it.each([
    ['name = "bjork"', '1 2'],
    ['name starts_with "BJÖ"', '1 2'],
    ['name in ("bjo\u0308rk")', '1 2'],
    ['tags ~ "electro"', '1'],
    ['facts.from ends_with "vik"', '1'],
    ['name = aka', '1'],
    ['name ~ "0％"', '3'],
  ])('are ignored on request in %s', async (where, ids) => {
    expect(await (await searchingIn(db, { ignoreAccents: true })).ids('bands', where)).toBe(ids);
  });

  it('can be ignored for one model', async () => {
    const mixed = await searchingIn(db, { models: { bands: { ignoreAccents: true }, people: {} } });
    expect(await mixed.ids('bands', 'name ~ "bjo"')).toBe('1 2');
    expect(await mixed.ids('people', 'name ~ "bjo"')).toBe('');
  });
});

describe('one field against another', () => {
  it.each([
    ['bands', 'name ~ aka', '4'],
    ['bands', 'id = size', '1 2'],
    ['tickets', 'ratio = cost', ''],
    ['tickets', 'ratio > cost', '2 4'],
    ['tickets', 'reporter.name = assignee.name', '4 5'],
    ['tickets', 'tags.id > id', '1'],
    ['people', 'any(tickets_by_reporter: assignee_id < reporter_id)', '2 4'],
  ])('finds in %s by %s', async (model, where, ids) => {
    expect(await search.ids(model, where)).toBe(ids);
  });
});

describe('mistakes', () => {
  const nested = (depth: number): Condition =>
    depth === 0 ? { field: 'id', op: 'exists' } : { not: nested(depth - 1) };

  it.each<[string, Condition | string, string, string]>([
    ['an empty group', 'or()', 'invalid_query', 'at least one condition'],
    ['an unknown field', 'titel = "x"', 'unknown_field', 'Did you mean "title"?'],
    ['a column named like a secret', 'reporter.password_hash ~ "x"', 'unknown_field', 'There is no field'],
    ['an operator of another type', 'urgent > 1', 'unknown_operator', 'It has: eq, ne'],
    ['a word for a number', 'cost = "cheap"', 'invalid_value', 'not a number'],
    ['an ambiguous number', 'cost > "1,234"', 'invalid_value', '1234 or 1.234'],
    ['an ambiguous date', 'due = "03/04/2024"', 'invalid_value', '3 April 2024 or 4 March 2024'],
    ['an impossible date', 'due = 2023-02-29', 'invalid_value', 'not a date in the calendar'],
    ['a rounded integer', { field: 'id', op: 'eq', value: 2 ** 53 }, 'invalid_value', 'as a string'],
    ['an unknown choice', 'state = "lost"', 'invalid_value', 'New, In review, Done'],
    ['a NUL', 'title ~ "a\\u0000"', 'invalid_value', 'NUL'],
    ['a NUL in a key inside JSON', '`specs.\\u0000` exists', 'unknown_field', 'There is no field'],
    ['fields of two types', 'due = cost', 'invalid_value', 'cannot be compared'],
    ['a to-many field as the value', 'id = tags.id', 'invalid_value', 'several values'],
    ['too many levels', nested(500), 'too_large', '20 levels'],
    ['too many conditions', { or: Array(201).fill(nested(0)) }, 'too_large', '200 conditions'],
  ])('refuses %s', async (_, where, code, words) => {
    expect(await search.searchError('tickets', where)).toMatchObject({ code, message: expect.stringContaining(words) });
  });

  it('refuses an unknown zone and a misspelt property', async () => {
    expect((await search.searchError('tickets', undefined, { timeZone: 'Mars/Olympus' })).path).toEqual(['timeZone']);
    expect((await search.searchError('tickets', undefined, { were: {} } as never)).message).toContain('"where"?');
  });

  it('lists nothing without a condition where the model requires one', async () => {
    const strict = await searchingIn(db, { models: { people: { requireCondition: true } } });
    expect((await strict.searchError('people', undefined, { q: ' "" ' })).code).toBe('invalid_query');
    expect((await strict.run('people', 'id = 1')).count).toBe(1);
  });
});
