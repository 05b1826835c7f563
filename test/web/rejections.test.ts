import express from 'express';
import request from 'supertest';
import { expect, it } from 'vitest';
import { SearchView } from '../../src/index.js';
import { carsSql, registryOf } from '../operation/rig.js';
import { createDatabase } from '../support/database.js';
import { createFolder } from '../support/folders.js';

it("passes a template's error to the host's error handler, which Express 4 would not do by itself", async () => {
  const { db } = await createDatabase(carsSql);
  const search = `${createFolder({ 'search.ejs': '<% throw new Error("A slip in the template") %>' })}/search.ejs`;
  const app = express()
    .use(await SearchView.router({ db, registry: registryOf({ cars: {} }), templates: { search } }))
    .use((error: Error, _request: unknown, response: express.Response, _next: unknown) => {
      response.status(418).send(error.message);
    });
  expect((await request(app).get('/').expect(418)).text).toMatch(/A slip in the template/);
  await request(app).get('/api/models').expect(200);
});
