import express from 'express';
import request from 'supertest';
import { expect, it } from 'vitest';
import { allModelsResultSchema } from '../../../src/web/api/all-models-schemas.js';
import { apiRouter } from '../../../src/web/api/router.js';
import { mountOf } from '../../../src/web/mount.js';
import { createDatabase } from '../../support/database.js';
import { contextFor, librarySql } from '../../support/library.js';

const { db } = await createDatabase(librarySql);
const { service } = await contextFor(db, { authors: {}, books: {} });
const app = express().use(apiRouter(mountOf(service, { db })));
const post = (path: string, body: object) => request(app).post(path).send(body);

it('searches every model for keywords with no model', async () => {
  const { groups } = allModelsResultSchema.parse((await post('/search', { q: 'garden' }).expect(200)).body);
  expect(groups.map(({ model, count }) => [model, count])).toEqual([
    ['authors', 1],
    ['books', 3],
  ]);
});

it('refuses a query with neither a model nor keywords', async () => {
  for (const body of [{}, { q: '' }, { q: 1 }]) await post('/search', body).expect(400);
});

it('offers a spelling, or null', async () => {
  await post('/spelling', { model: 'books', q: 'gadren' }).expect(200, { q: 'garden' });
  await post('/spelling', { model: 'books' }).expect(200, { q: null });
});
