import express from 'express';
import supertest from 'supertest';
import { expect, it } from 'vitest';
import { SearchView } from '../../src/web/search-view.js';
import { createDatabase } from '../support/database.js';
import { librarySql, registryOf } from '../support/library.js';
import { listen } from '../support/ports.js';

const { db } = await createDatabase(librarySql);
const isBoss = ({ user }) => user === 'boss';
const registry = registryOf({
  books: {
    searchFields: ['title'],
    hasFieldPermission: (key, context) => key !== 'note' || isBoss(context),
    filters: {
      lent: { where: 'lent = true' },
      noted: { where: { not: { field: 'note', op: 'blank' } } },
      reviewed: { where: 'count(reviews) > 0' },
      noting: { prepare: async (value) => ({ field: 'note', op: 'contains', value }) },
      since: { type: 'integer', prepare: (value) => ({ field: 'year', op: 'gte', value }) },
      choosy: {
        prepare() {
          throw new Error('Not that value');
        },
      },
    },
  },
  reviews: { hasPermission: isBoss },
});
const router = await SearchView.router({ db, registry, getUser: ({ headers }) => headers['x-user'] });
const http = supertest(await listen(express().use(router)));

it.each([
  ['boss', ['lent', 'noted', 'reviewed', 'noting', 'since', 'choosy']],
  ['clerk', ['lent', 'since', 'choosy']],
])('offers the %s the filters that read nothing denied, in the API and on the page', async (user, names) => {
  const { body } = await http.get('/api/fields?model=books').set('X-User', user).expect(200);
  expect(body.filters.map(({ value }) => value)).toEqual(names);
  const { text } = await http.get('/?model=books').set('X-User', user).expect(200);
  expect([...text.matchAll(/name="filter-(\w+)"/g)].map(([, name]) => name)).toEqual(names);
  expect(/noted|noting|reviewed/i.test(text)).toBe(user === 'boss');
});
