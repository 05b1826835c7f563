// An application over large-values.sql. GET /delay gives the longest block of the event loop since it was last asked.
import { randomUUID } from 'node:crypto';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { Registry, SearchView, savedSearchesMigration } from 'appsearch';
import express from 'express';
import knex from 'knex';

const db = knex({ client: 'pg', connection: process.env.DATABASE_URL });
const table = 'appsearch_saved_searches';
if (!(await db.schema.hasTable(table))) {
  await savedSearchesMigration.up(db);
  const value = Array.from({ length: 10_000 }, (_, index) => 100_000 + index);
  const search = JSON.stringify({ version: 1, query: { model: 'tasks', where: { field: 'id', op: 'in', value } } });
  for (let number = 1; number < 500; number++) {
    await db(table).insert({
      id: randomUUID(),
      owner: 'other',
      name: `List ${number}`,
      shared: true,
      search,
      updated: new Date(),
    });
  }
}

const registry = new Registry()
  .register('documents', {})
  .register('linked_documents', {
    primaryKey: 'id',
    searchFields: ['title'],
    displayFields: ['title'],
    getAbsoluteUrl: ({ id }) => `/documents/${id}`,
  })
  .register('projects', {
    searchFields: ['name', { tasks: ['name'] }],
    displayFields: ['name', 'tasks.name'],
  })
  .register('tasks', {});

const delays = monitorEventLoopDelay({ resolution: 1 });
delays.enable();
const server = express()
  .get('/delay', (_request, response) => {
    response.json(delays.max / 1e6);
    delays.reset();
  })
  .use(await SearchView.router({ db, registry, savedSearches: true, limits: { timeout: 60_000 } }))
  .listen(0, '127.0.0.1', () => console.log(`http://127.0.0.1:${server.address().port}`));
