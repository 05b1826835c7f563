import { expect, it } from 'vitest';
import { queryString } from '../../src/index.js';

it('sets and deletes keys and keeps the rest', () => {
  expect(queryString('?q=a+b&tag=1&tag=2&page=3', { page: 4, q: null, x: ['&', 'é'] })).toBe(
    '?tag=1&tag=2&page=4&x=%26&x=%C3%A9',
  );
});

it('reads a request, a URL and parameters, and leaves them unchanged', () => {
  const parameters = new URLSearchParams('a=1');
  const sources = [{ originalUrl: '/cars?a=1' }, 'https://example.com/?a=1#top', parameters];
  expect(sources.map((source) => queryString(source, { b: 2 }))).toEqual(Array(3).fill('?a=1&b=2'));
  expect([String(parameters), queryString({ originalUrl: '/cars' })]).toEqual(['a=1', '?']);
});

it('keeps the search when it pages, and drops the cursor when the search changes', () => {
  expect(queryString('q=a&cursor=1', { cursor: '2' })).toBe('?q=a&cursor=2');
  expect(queryString('q=a&cursor=1', { sort: 'year' })).toBe('?q=a&sort=year');
});
