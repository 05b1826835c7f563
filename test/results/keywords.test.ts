import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { type ModelSearch, openSearch, type Query } from '../../src/index.js';
import { parseCondition } from '../../src/query/syntax/parse.js';
import { createDatabase } from '../support/database.js';
import { contextFor, librarySql, registryOf, weighted } from '../support/library.js';

const { db } = await createDatabase(`${librarySql}
  CREATE TABLE notes AS SELECT n AS id, repeat('apple ', n % 7) || repeat('pear ', n % 3) || 'Häuser' AS body
    FROM generate_series(1, 60) n;
  ALTER TABLE notes ADD PRIMARY KEY (id);`);
const searchFields = ['title', 'code', 'story', 'year', 'words', 'author.name', 'reviews.body'];
const open = (model: ModelSearch = {}, key = 'books') =>
  openSearch({ db, registry: registryOf({ [key]: key === 'books' ? { searchFields, ...model } : model }) });
const idsOf = ({ rows }: { rows: readonly { id: unknown }[] }): string => rows.map(({ id }) => id).join();

async function find(query: Omit<Query, 'model'>, model: ModelSearch = {}): Promise<string> {
  return idsOf(await (await open(model)).run({ model: 'books', ...query }));
}

describe('keywords', () => {
  it.each([
    ['match the searchable text fields by default', 'marlowe', '5'],
    ['do not match other fields', 'confidential', ''],
    ['must each match some field', 'winter brien', '1'],
    ['choose their related rows afresh', 'slow ending', '1'],
    ['keep a phrase in straight or curly quotes', '“lovely start”', '2'],
    ['take an apostrophe as a letter', "o'brien", '1,3'],
    ['run an unclosed quote to the end', '"winter gar', '1'],
    ['exclude a record if any related row has the word, and keep those with NULLs', '-slow', '2,3,4,5'],
    ['are literal', '%_', '5'],
    ['find a composed accent by a decomposed one', 'bjo\u0308rk', '1,3'],
  ])('%s', async (_, q, expected) => {
    expect(await find({ q })).toBe(expected);
  });

  it.each([
    ['^title', 'winter', '5'],
    ['=code', 'wg-100', '1'],
    ['=code', 'wg', ''],
    ['=id', '3', '3'],
    ['=id', 'three', ''],
    ['=id', '-three', '1,2,3,4,5'],
    ['=id', '99999999999999999999', ''],
    ['@story', 'running', '1'],
    ['@story', 'unn', ''],
    ['@words', 'gardening -fox', '2,3'],
    ['@reviews.body', 'starting the ends', '1'],
    ['^author.name', 'o', ''],
    ['/code/', '^[RS].-\\d', '2,3'],
    ['/code/', '(2nd', '4'],
    ['/code/', '-(2nd 00$', '1,2,3'],
  ])('in the field %s, %s', async (field, q, expected) => {
    expect(await find({ q }, { keywordFields: [field] })).toBe(expected);
  });

  it('are joined to conditions and named filters', async () => {
    const filters: ModelSearch['filters'] = {
      lent: { where: 'lent = true' },
      author: { field: 'author' },
      decade: {
        type: 'integer',
        prepare: (year) => ({ field: 'year', op: 'between', value: [year, Number(year) + 9] }),
      },
    };
    const using = (where: Query['where']) => find({ q: 'winter', where }, { filters });
    expect(await using({ filter: 'lent' })).toBe('2,5');
    expect(await using({ filter: 'author', value: 2 })).toBe('1');
    expect(await using({ filter: 'decade', value: 1990 })).toBe('1,2');
    const stored = JSON.stringify({ or: [{ not: { filter: 'decade', value: 1990 } }, { filter: 'author', value: 2 }] });
    expect(await using(JSON.parse(stored))).toBe('1,5');
    await expect(using({ or: [] })).rejects.toMatchObject({ errors: [{ code: 'invalid_query' }] });
  });

  it('never cause a syntax error', async () => {
    const searches = await open({
      keywordFields: ['^title', '=id', '/code/', '@reviews.body'],
      fulltext: { fields: weighted },
    });
    const unit = fc.constantFrom(...'a -"\'“\\/()[]{}|!&:^$<>*+?%1', ' or ', 'the', '(?', '{9999}', '***');
    const run = async (q: string) => /^[\d,]*$/.test(idsOf(await searches.run({ model: 'books', q })));
    await fc.assert(fc.asyncProperty(fc.string({ unit }), run), { seed: 1, numRuns: 300 });
  });
});

describe.each([undefined, 'words'])('fulltext with the stored vector %s', (column) => {
  const model: ModelSearch = { keywordFields: [], fulltext: { fields: weighted, column } };

  it.each([
    ['ranks by weight', 'gardening', '1,2,3'],
    ['ranks a title above a story', 'run', '2,1'],
    ['wants every word, in any field', 'garden fox', '1'],
    ['keeps a phrase', '"winter gardens"', '1'],
    ['excludes a word in any of its forms', 'garden -run', '3'],
    ['passes over a stop word beside other words', 'those camps', '3'],
    ['looks for stop words alone as substrings', 'to be', '4'],
    ['takes operators as text', 'fox & !snow', '1'],
  ])('%s', async (_, q, expected) => {
    expect(await find({ q }, model)).toBe(expected);
  });

  it('does not rank a sorted search', async () => {
    expect(await find({ q: 'garden', sort: ['-year'] }, model)).toBe('3,2,1');
  });

  it('does not match a hidden field', async () => {
    expect(await find({ q: 'confidential' }, model)).toBe('2');
    const hiding = { ...model, hasFieldPermission: (field: string) => field !== 'note' };
    expect([await find({ q: 'confidential' }, hiding), await find({ q: 'garden' }, hiding)]).toEqual(['', '1,2']);
  });

  it('does not let the vector give a hidden field away as a field of its own', async () => {
    const hiding = {
      ...model,
      fulltext: { fields: weighted, column: 'words' },
      hasFieldPermission: (field: string) => field !== 'note',
    };
    const where = parseCondition('words search "confidential"');
    await expect(find({ where }, hiding)).rejects.toMatchObject({ errors: [{ code: 'unknown_field' }] });
    expect(await find({ q: 'confidential' }, { ...hiding, keywordFields: ['@words'] })).toBe('');
  });

  it('can be had as a builder, in ranked order, to filter further', async () => {
    const { builder } = await (await open(model)).build({ model: 'books', q: 'run' });
    expect((await builder.where('year', '<', 2000)).map(({ id }: { id: number }) => id)).toEqual([2, 1]);
  });
});

describe('ranked pages', () => {
  it('join to the whole result, forward and back, through ties', async () => {
    const searches = await open({ fulltext: { fields: ['body'] } }, 'notes');
    const page = (limit: number, cursor?: string | null) =>
      searches.run({ model: 'notes', q: 'apples pears', limit, cursor });
    const forward = [await page(4)];
    while (forward.at(-1)?.next) forward.push(await page(4, forward.at(-1)?.next));
    const back = forward.slice(-1);
    while (back[0]?.previous) back.unshift(await page(4, back[0].previous));

    const whole = idsOf(await page(100));
    expect(whole).toMatch(/^41,20,(\d+,){31}\d+$/);
    expect([forward.map(idsOf).join(), back.map(idsOf).join()]).toEqual([whole, whole]);
  });

  it('stem by the language of the model, which must exist', async () => {
    const count = async (language: string) =>
      (
        await (
          await open({ fulltext: { fields: ['body'], language } }, 'notes')
        ).run({ model: 'notes', q: 'haus', count: 'exact' })
      ).count;
    expect([await count('german'), await count('english')]).toEqual([60, 0]);
    await expect(count('elvish')).rejects.toThrow(/fulltext.language/);
  });
});

describe('the text operators', () => {
  it.each([
    ['code matches "^[rs].-"', '2,3'],
    ['not code matches "^[rs].-"', '1,4,5'],
    ['story search "running or recipe"', '1,3'],
    ['story search "garden -winter"', ''],
    [`story search '"planted garden"'`, '2'],
    ['story search "the"', '1,3'],
    ['story search "(("', ''],
    ['words search "fox"', '1'],
    ['story similar "lighthose"', '5'],
    ['story similar "lightning"', ''],
  ])('%s', async (text, expected) => {
    expect(await find({ where: parseCondition(text) })).toBe(expected);
  });

  it('report a broken pattern at its place', async () => {
    await expect(find({ where: parseCondition('year > 1 and code matches "("') })).rejects.toMatchObject({
      errors: [
        { code: 'invalid_value', path: ['where', 'and', 1, 'value'], message: expect.stringMatching(/parenth/) },
      ],
    });
  });

  it('lack "similar" where pg_trgm is missing, and the rest works', async () => {
    const plain = await createDatabase(librarySql, { extensions: false });
    const books = { searchFields, ignoreAccents: true };
    const searches = await openSearch({ db: plain.db, registry: registryOf({ books }) });
    const similar = searches.run({ model: 'books', where: parseCondition('story similar "fox"') });
    await expect(similar).rejects.toMatchObject({ errors: [{ code: 'unknown_operator' }] });
    expect(idsOf(await searches.run({ model: 'books', q: 'björk' }))).toBe('1,3');
    expect((await contextFor(plain.db, { books })).service.notices.join()).toMatch(/CREATE EXTENSION pg_trgm/);
  });
});
