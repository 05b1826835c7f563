import { expect, it } from 'vitest';
import type { ModelSearch, Query } from '../../../src/index.js';
import { highlightsFor } from '../../../src/results/highlights/matches.js';
import { readPage } from '../../../src/results/rows/page.js';
import { createDatabase } from '../../support/database.js';
import { contextFor, librarySql, weighted } from '../../support/library.js';
import { recorded } from '../../support/statements.js';

const { db } = await createDatabase(`${librarySql}
  INSERT INTO books VALUES (6, repeat('a', 40) || '!', NULL, repeat('one two ', 50) || 'heron' || repeat(' three', 90), NULL, NULL, false);`);
const searchFields = ['title', 'code', 'story', 'author.name', 'reviews.body'];

/** By id, with brackets for marks, and how many statements they took. */
async function marks(query: Omit<Query, 'model'>, model: ModelSearch = {}) {
  const ctx = await contextFor(db, { books: { searchFields, displayFields: searchFields, ...model } });
  const search = await ctx.check({ model: 'books', ...query });
  const { rows } = await readPage(ctx, search);
  const { result: highlights, sent } = await recorded(db, () => highlightsFor(ctx, search, rows));
  const statements = sent.filter(({ sql }) => /^\s*SELECT/.test(sql)).length;
  const text = JSON.stringify(Object.fromEntries(rows.map(({ id }, index) => [id, highlights[index]])));
  return { cells: JSON.parse(text.replaceAll(/<mark.*?>/g, '[').replaceAll('</mark>', ']')), statements };
}

it('marks keywords only in the columns that were searched, without asking the database', async () => {
  expect(await marks({ q: 'winter -fox' }, { keywordFields: ['title'] })).toEqual({
    cells: { 1: { title: 'The [Winter] Garden' }, 5: { title: '[Winter]green' } },
    statements: 0,
  });
});

it('marks the start alone for a ^ field, and the matching values of a list', async () => {
  const { cells } = await marks({ q: 'r lovely' }, { keywordFields: ['^title', 'reviews.body'] });
  expect(cells[2]).toEqual({ title: '[R]unning Home', 'reviews.body': ['[lovely] sta[r]t'] });
  expect((await marks({ q: 'ending' })).cells).toEqual({ 1: { 'reviews.body': [null, 'lovely [ending]'] } });
});

it('marks other forms of a word with one statement, and no stop words', async () => {
  expect(await marks({ q: 'the run gardening' }, { fulltext: { fields: weighted }, keywordFields: [] })).toEqual({
    cells: {
      1: { title: 'The Winter [Garden]', story: 'A fox [runs] through the snow.' },
      2: { title: '[Running] Home', story: 'She planted [gardens] all winter.' },
    },
    statements: 1,
  });
});

it('marks stop words where they are all that was typed', async () => {
  const { cells } = await marks({ q: 'not' }, { keywordFields: ['@title'] });
  expect(cells).toEqual({ 4: { title: 'To Be or [Not]' } });
});

it('marks positive conditions and not negative ones', async () => {
  const or = [
    { field: 'title', op: 'contains', value: '<p' },
    { field: 'story', op: 'not_contains', value: 'camp' },
    { not: { field: 'code', op: 'contains', value: 'SP' } },
  ] as const;
  const { cells } = await marks({ where: { and: [{ or }, { field: 'code', op: 'eq', value: 'sp-100' }] } });
  expect(cells).toEqual({ 3: { title: 'Salt &amp; [&lt;P]epper&gt;', code: '[SP-100]' } });
});

it('marks a pattern where the database finds it, and a broken one as text', async () => {
  const model = { keywordFields: ['/code/'] };
  expect((await marks({ q: '\\m1\\d' }, model)).cells[1]).toEqual({ code: 'WG-[10]0' });
  expect((await marks({ q: '(2nd' }, model)).cells).toEqual({ 4: { code: 'c++ [(2nd]' } });
});

it('does not run a pattern in Node, where this one would never end', async () => {
  const { cells } = await marks({ where: { field: 'title', op: 'matches', value: '^(a+)+$|!' } });
  expect(cells).toEqual({ 6: { title: `${'a'.repeat(40)}[!]` } });
});

it('marks a similar word, and an accented one where accents are ignored', async () => {
  const similar = await marks({ where: { field: 'story', op: 'similar', value: 'lighthose' } });
  expect(similar.cells).toEqual({ 5: { story: '[Lighthouse] keepers ran out of oil.' } });
  const { cells } = await marks({ q: 'bjork' }, { ignoreAccents: true });
  expect(cells[1]).toEqual({ 'author.name': '[Björk] O&#39;Brien' });
});

it('cuts long text to the words around the match', async () => {
  expect((await marks({ q: 'heron' })).cells).toEqual({
    6: { story: `… ${'one two '.repeat(5)}[heron]${' three'.repeat(10)} …` },
  });
});
