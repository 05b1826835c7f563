import { gzipSync } from 'node:zlib';
import express from 'express';
import { describe, expect, it, vi } from 'vitest';
import { apiRouter } from '../../../src/web/api/router.js';
import { serveApi } from '../../support/api.js';
import { awkwardSql, createDatabase } from '../../support/database.js';

const { db } = await createDatabase(`${awkwardSql} CREATE VIEW naps AS SELECT 1 AS id FROM pg_sleep(60);`);
const api = await serveApi(db, { limits: { requestBytes: 1000 } });
const green = { model: 'tags', where: { field: 'name', op: 'eq', value: 'GREEN' } };
const post = (server = api) => server.http.post('/api/search').type('json');

describe('POST /api/search', () => {
  it('answers a query, in a reply that no cache keeps', async () => {
    const { body, headers } = await post().send(green).expect(200);
    expect(body).toEqual({
      count: 1,
      columns: [
        { key: 'id', label: 'ID' },
        { key: 'name', label: 'Name' },
      ],
      rows: [{ id: '2', url: null, values: { id: 2, name: 'green' } }],
      next: null,
      previous: null,
      summary: 'where Name = GREEN',
    });
    expect([headers['cache-control'], headers.etag]).toEqual(['no-store', undefined]);
  });

  it.each([
    ['', /is empty/],
    ['{"model": ', /not valid JSON/],
    ['null', /The query is not valid/],
    ['[]', /The query is not valid/],
    ['{"model":"tags","__proto__":{"q":"red"}}', /no property "__proto__"/],
  ])('refuses the body %j', async (text, message) => {
    const { body } = await post().send(text).expect(400);
    expect(body.errors).toMatchObject([{ code: 'invalid_query', message: expect.stringMatching(message) }]);
  });

  it('refuses another content type, broken compression, and bytes that are not UTF-8', async () => {
    expect((await post().type('form').send('model=tags').expect(400)).body.errors[0].message).toMatch(
      /application\/json/,
    );
    await post().set('Content-Encoding', 'gzip').send(green).expect(400);
    await post()
      .serialize((bytes) => bytes)
      .send(Buffer.from('{"model":"people","q":"Björn"}', 'latin1'))
      .expect(400);
  });

  it('refuses a body over the limit, also one that only inflates beyond it', async () => {
    const large = JSON.stringify({ model: 'tags', q: ' '.repeat(1000) });
    expect((await post().send(large).expect(413)).body.errors[0].code).toBe('too_large');
    await post()
      .set('Content-Encoding', 'gzip')
      .serialize((bytes) => bytes)
      .send(gzipSync(large))
      .expect(413);
  });

  it.each([
    ['JSON', express.json()],
    ['text', express.text({ type: '*/*' })],
    ['bytes', express.raw({ type: '*/*' })],
    ['a form', express.urlencoded()],
  ])('works behind a parser of the host that reads %s', async (_kind, parser) => {
    const hosted = await serveApi(db, { host: (app) => app.use(parser) });
    expect((await post(hosted).send(green)).body.count).toBe(1);
    await post(hosted).type('form').send('model=tags').expect(400);
  });

  it("writes a display method's bigint as a string", async () => {
    const server = await serveApi(db, { models: { tags: { displayFields: ['big'], big: () => 2n ** 64n } } });
    expect((await server.post('search', { model: 'tags' })).rows[0].values).toEqual({ big: '18446744073709551616' });
  });
});

describe('a hook', () => {
  it("gets request.user, and the host's route parameters", async () => {
    const hasPermission = ({ user, request }) => user === request.params.id;
    const server = await serveApi(db, {
      models: { tags: { hasPermission } },
      getUser: undefined,
      host(app, mount) {
        Object.assign(app.request, { user: 'ada' });
        app.use('/of/:id', apiRouter(mount));
      },
    });
    await server.http.get('/of/ada/models').expect({ choices: [{ value: 'tags', label: 'Tags' }] });
    await server.http.get('/of/bob/models').expect({ choices: [] });
  });

  const thrown = new Error('SELECT secret FROM vault');
  const throwing = () => Promise.reject(thrown);
  const internal = { errors: [{ code: 'internal', path: [], message: 'Something went wrong on the server.' }] };

  it.each([
    ['getUser', { getUser: throwing }],
    ['hasPermission', { models: { tags: { hasPermission: throwing } } }],
    ['getQueryset', { models: { tags: { getQueryset: throwing } } }],
    ['getObjectData', { models: { tags: { getObjectData: throwing } } }],
  ])('that throws is reported to the developer alone: %s', async (_hook, options) => {
    const server = await serveApi(db, options);
    await post(server).send(green).expect(500, internal);
    expect(server.reported).toEqual([thrown]);
  });

  it.each([undefined, throwing])('is logged where onError is %s', async (onError) => {
    const log = vi.spyOn(console, 'error').mockImplementation(() => {});
    await post(await serveApi(db, { getUser: throwing, onError }))
      .send(green)
      .expect(500, internal);
    expect(log.mock.calls).toEqual([[expect.any(String), 'POST', '/api/search', thrown]]);
    log.mockRestore();
  });
});

describe('a search that cannot finish', () => {
  it('is a 504 when its time is up', async () => {
    await post(await serveApi(db, { limits: { timeout: 200 } }))
      .send({ model: 'naps' })
      .expect(504);
  });

  it('is a 503 with Retry-After when the database has gone', async () => {
    const { db: doomed } = await createDatabase(awkwardSql);
    const server = await serveApi(doomed);
    await doomed.destroy();
    await post(server).send(green).expect(503).expect('Retry-After', '1');
    expect(server.reported).toHaveLength(1);
  });

  it('is cancelled, and not reported, when its client goes away', async () => {
    const { db: own } = await createDatabase('CREATE VIEW naps AS SELECT 1 AS id FROM pg_sleep(60)');
    const server = await serveApi(own, { limits: { timeout: 60_000 } });
    const sleepers = () =>
      own('pg_stat_activity').where({ wait_event: 'PgSleep', datname: own.raw('current_database()') });
    const request = post(server).send({ model: 'naps' });
    request.end(() => {});
    await expect.poll(sleepers, { timeout: 20_000 }).toHaveLength(1);
    request.abort();
    await expect.poll(sleepers, { timeout: 20_000 }).toHaveLength(0);
    expect(server.reported).toEqual([]);
  });
});
