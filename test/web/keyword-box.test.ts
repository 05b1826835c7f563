import express from 'express';
import type { Knex } from 'knex';
import { describe, expect, it } from 'vitest';
import { highlight, type KeywordBoxOptions, keywordSearch } from '../../src/index.js';
import { chromiumPath, launchBrowser } from '../support/browser.js';
import { createDatabase } from '../support/database.js';
import { librarySql, weighted } from '../support/library.js';
import { createMariadb, hasMariadb } from '../support/mariadb.js';
import { listen } from '../support/ports.js';

const { db } = await createDatabase(`${librarySql} CREATE TABLE houses AS SELECT 1 AS id, 'Häuser' AS name;`);

async function find(
  input: Parameters<typeof keywordSearch>[1],
  options: Omit<KeywordBoxOptions, 'db'>,
  builder: Knex.QueryBuilder = db('books'),
): Promise<string> {
  await keywordSearch(builder, input, { db, ...options });
  return (await builder.orderBy('id')).map(({ id }: { id: number }) => id).join();
}

it.each([
  ['winter fox', ['title', 'story'], '1'],
  ['"winter garden"', ['title', 'story'], '1'],
  ['-fox', ['story'], '2,3,4,5'],
  ['%_', ['code'], '5'],
  ['?', ['code'], ''],
  ['winter', ['^title'], '5'],
  ['wg-100', ['=code', '=id'], '1'],
  ['3', ['=code', '=id'], '3'],
  ['199', ['year'], '1,2'],
  ['the run', ['@story'], '1'],
  ['the', ['@story'], '1,3'],
  ['gardening', ['@words'], '1,2,3'],
  ['^[rs].-\\d', ['/code/'], '2,3'],
  ['(2nd', ['/code/'], '4'],
  [' ', ['title'], '1,2,3,4,5'],
])('finds %s in %j', async (q, fields, expected) => {
  expect(await find(q, { fields })).toBe(expected);
});

it('searches joined tables, aliases and subqueries', async () => {
  const joined = db({ b: 'books' }).join('authors as a', 'a.id', 'b.author_id').select('b.id');
  expect(await find('bjork salt', { fields: ['b.title', 'name'], ignoreAccents: true }, joined)).toBe('3');
  const derived = db.from(db('books').select('id', db.raw('year + 1 AS next')).as('later'));
  expect(await find('1991', { fields: ['=later.next'] }, derived)).toBe('1');
});

it('narrows every alternative that the builder had, and takes further filters', async () => {
  expect(await find('winter', { fields: ['title'] }, db('books').where('id', 2).orWhere('id', 5))).toBe('5');
  const builder = db('books');
  await keywordSearch(builder, 'winter', { db, fields: ['title', 'story'] });
  expect(await builder.where('lent', true).orderBy('id').pluck('id')).toEqual([2, 5]);
});

it('ranks by fields named on the fly, or by a stored vector', async () => {
  expect(await find('garden', { fulltext: { fields: { note: 'A', story: 'B', title: 'D' } } })).toBe('3,2,1');
  expect(await find('run', { fulltext: { fields: weighted, column: 'words' } }, db('books as b'))).toBe('2,1');
  expect(await find('to be', { fulltext: { fields: weighted } })).toBe('4');
});

it('takes a language for one call', async () => {
  expect(await find('haus', { fields: ['@name'], language: 'german' }, db('houses'))).toBe('1');
  expect(await find('haus', { fields: ['@name'] }, db('houses'))).toBe('');
});

it('takes a raw query from code, and never from a request', async () => {
  const fulltext = { fields: weighted, column: 'words' };
  expect(await find({ raw: 'wint:* & !fox' }, { fulltext })).toBe('2,5');
  expect(await find({ raw: 'wint:*' }, { fulltext })).toBe('1,5,2');
  const request = { originalUrl: '/?q=wint:*', raw: 'fox' };
  expect(await find(request, { fulltext })).toBe('');
  await expect(find({ raw: 'fox' }, { fields: ['title'] })).rejects.toThrow(/needs the option "fulltext"/);
});

it('names what is wrong with its options', async () => {
  await expect(find('', {})).rejects.toThrow(/"fields" or "fulltext"/);
  await expect(find('a', { fulltext: { fields: ['titel'] } })).rejects.toThrow(/Did you mean "title"/);
});

it('finds nothing for too many keywords, and says why', async () => {
  const builder = db('books');
  const { form } = await keywordSearch(builder, 'e '.repeat(33), { db, fields: ['title'] });
  expect([await builder, form]).toEqual([[], expect.stringContaining('at most 32 keywords')]);
});

it.skipIf(!hasMariadb)('works on MariaDB too', async () => {
  const maria = await createMariadb(`
    CREATE TABLE cars (id int PRIMARY KEY, name text, story text, FULLTEXT (name), FULLTEXT (story));
    INSERT INTO cars VALUES (1, 'Van?', 'found in a barn'), (2, 'Barn find', NULL), (3, 'Barney', 'red')`);
  const ids = async (q: string, options: Omit<KeywordBoxOptions, 'db'>): Promise<number[]> => {
    const builder = maria.db('cars as c');
    await keywordSearch(builder, q, { db: maria.db, ...options });
    return builder.orderBy('id').pluck('id');
  };
  expect(await ids('barn -RED', { fields: ['^name', '@c.story', '=id'] })).toEqual([1, 2]);
  expect([await ids('?', { fields: ['/name/'] }), await ids('y$', { fields: ['/name/'] })]).toEqual([[1], [3]]);
  expect(await ids('barn', { fulltext: { fields: { name: 'A', story: 'D' } } })).toEqual([2, 1]);
});

describe.skipIf(!chromiumPath)('in a browser', () => {
  it('has a form that keeps the other parameters, and a link that removes the search', async () => {
    const app = express().get('/', async (request, response) => {
      const books = db('books').orderBy('id');
      const { form, searchTerms } = await keywordSearch(books, request, { db, fields: ['title'] });
      const items = (await books).map(({ title }) => `<li>${highlight(title, searchTerms)}</li>`);
      response.send(`${form}<ul>${items.join('')}</ul>`);
    });
    const origin = await listen(app);
    const page = await (await launchBrowser()).newPage();
    await page.goto(`${origin}/?shelf=%22%3E&page=3`);
    expect(await page.locator('.search-remove').count()).toBe(0);

    await page.fill('.search-text', '"& <pep" -winter');
    await page.click('.search-button');
    await page.waitForURL(/q=/);
    expect(await page.locator('li mark').allTextContents()).toEqual(['& <Pep']);
    expect(await page.inputValue('.search-text')).toBe('"& <pep" -winter');

    await page.click('.search-remove');
    await page.waitForURL(`${origin}/?shelf=%22%3E`);
    expect(await page.locator('li').count()).toBe(5);
  });
});
