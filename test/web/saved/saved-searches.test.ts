import { randomUUID } from 'node:crypto';
import { beforeEach, describe, expect, it } from 'vitest';
import { SearchView } from '../../../src/web/search-view.js';
import { serveApi } from '../../support/api.js';
import { awkwardSql, createDatabase } from '../../support/database.js';
import { createMariadb, hasMariadb } from '../../support/mariadb.js';

const { db } = await createDatabase(awkwardSql);
const migrations = { directory: 'migrations' };
await db.migrate.latest(migrations);
const table = () => db('appsearch_saved_searches');
beforeEach(() => table().delete());

const isBoss = ({ user }) => user?.id === 'boss';
const models = {
  tickets: {
    searchFields: ['title', 'state', 'cost', { reporter: ['name'] }],
    displayFields: ['title'],
    filters: {
      reporter: { field: 'reporter' },
      dear: { where: 'cost > 10' },
      over: { type: 'decimal', prepare: async (value) => ({ field: 'cost', op: 'gt', value }) },
      about: { prepare: (value) => ({ field: value === 'money' ? 'cost' : 'title', op: 'exists' }) },
    },
    hasFieldPermission: (key, context) => key !== 'cost' || isBoss(context),
    getQueryset: (builder, context) => isBoss(context) || builder.whereNot('id', 1),
  },
  people: { hasPermission: isBoss },
};
const api = await serveApi(db, {
  models,
  savedSearches: true,
  host: (app, { options }) => app.use('/page', async (...call) => (await SearchView.router(options))(...call)),
});
const [ada, bob, boss, guest] = ['ada', 'bob', 'boss', ''].map(api.as);
const cotton = { model: 'tickets', where: { field: 'title', op: 'contains', value: 'cotton' }, sort: ['-title'] };
const save = async (user, name, query: object = cotton, shared = false) =>
  (await user.http.post('/api/saved').send({ name, query, shared }).expect(201)).body;
const names = async (user) => (await user.get('saved')).searches.map(({ name }) => name);
const plant = (owner, search) =>
  table().insert({ id: randomUUID(), owner, name: 'Old', shared: true, search, updated: new Date() });

describe('a saved search', () => {
  it('is named, reopened, renamed, replaced and deleted', async () => {
    const saved = await save(ada, ' Cotton 🧵 ', { ...cotton, cursor: 'page-2', q: null, count: 'exact' });
    expect(saved).toMatchObject({ name: 'Cotton 🧵', shared: false, mine: true });
    expect([saved.query, saved.url]).toEqual([cotton, '?model=tickets&where=title+%7E+%22cotton%22&sort=-title']);
    const path = `/api/saved/${saved.id}`;
    await ada.http.get(path).expect(200, saved);

    await ada.http.patch(path).send({ name: 'Cloth' }).expect(200);
    await ada.http
      .patch(path)
      .send({ query: { model: 'tickets' } })
      .expect(200);
    expect(await ada.get('saved')).toMatchObject({
      canSave: true,
      searches: [{ name: 'Cloth', url: '?model=tickets' }],
    });
    await ada.http.delete(path).expect(204);
    await ada.http.get(path).expect(404);
  });

  it('can be a summary', async () => {
    const query = {
      model: 'tickets',
      groupBy: ['state'],
      measures: ['sum(cost)'],
      having: { field: 'count()', op: 'gt', value: 1 },
    };
    const saved = await save(boss, 'Costs', query, true);
    expect([saved.query, decodeURIComponent(saved.url)]).toEqual([
      query,
      '?model=tickets&group=state&measure=sum(cost)&having=count()+>+1',
    ]);
    expect([await names(boss), await names(ada)]).toEqual([['Costs'], []]);
  });

  it('is private until it is shared, and only its owner changes it', async () => {
    const path = `/api/saved/${(await save(ada, 'A')).id}`;
    await save(bob, 'Z');
    expect([await names(bob), await names(api.as('Ada'))]).toEqual([['Z'], []]);
    for (const method of ['get', 'patch', 'delete']) await bob.http[method](path).send({}).expect(404);

    await ada.http.patch(path).send({ shared: true }).expect(200);
    expect([await names(bob), await names(guest)]).toEqual([['Z', 'A'], ['A']]);
    for (const user of [bob, guest]) {
      await user.http.patch(path).send({ name: 'Mine' }).expect(403);
      await user.http.delete(path).expect(403);
    }
  });

  it('cannot be saved by a guest', async () => {
    await guest.http.post('/api/saved').send({ name: 'A', query: cotton }).expect(403);
    expect(await guest.get('saved')).toEqual({ canSave: false, searches: [] });
  });

  it("runs with its reader's permissions", async () => {
    const { url } = await save(boss, 'Cotton', cotton, true);
    const found = async (user) =>
      (await user.http.get(`/page/${url}&format=json`)).body.map(({ title }) => title).sort();
    expect([await found(boss), await found(ada)]).toEqual([['100% cotton', '1000 cotton buds'], ['1000 cotton buds']]);
  });

  it.each([
    { model: 'people' },
    { model: 'tickets', where: { not: { or: [{ field: 'reporter.name', op: 'eq', value: 'Ada Quill' }] } } },
    { model: 'tickets', where: { relation: 'reporter', match: 'any' } },
    { model: 'tickets', where: { filter: 'reporter', value: 1 } },
    { model: 'tickets', where: { field: 'title', op: 'eq', value: { field: 'reporter__name' } } },
    { model: 'tickets', where: { filter: 'dear' } },
    { model: 'tickets', where: { not: { filter: 'over', value: 90 } } },
    { model: 'tickets', where: { and: [{ filter: 'about', value: 'money' }] } },
    { model: 'tickets', sort: ['-cost'] },
    { model: 'tickets', columns: ['cost'] },
  ])('is not there for a reader who is denied what it names: %j', async (query) => {
    const { id } = await save(boss, 'Secret', query, true);
    expect([await names(boss), await names(ada)]).toEqual([['Secret'], []]);
    await ada.http.get(`/api/saved/${id}`).expect(404);
  });

  it('is shown to others with a filter that reads nothing denied', async () => {
    await save(boss, 'Open', { model: 'tickets', where: { filter: 'about', value: 'words' } }, true);
    expect(await names(ada)).toEqual(['Open']);
  });

  it('opens with an error, and no rows, where it names a field that has been removed', async () => {
    const where = { and: [cotton.where, { field: 'colour', op: 'eq', value: 'mauve' }] };
    await plant('boss', JSON.stringify({ version: 1, query: { model: 'tickets', where } }));
    const [{ url }] = (await ada.get('saved')).searches;
    const { text } = await ada.http.get(`/page/${url}`).expect(400);
    expect(text).toMatch(/There is no field \S*colour/);
    expect(text).toContain('mauve');
    expect(text).not.toContain('cotton buds');
  });

  it('is left to its owner once its model is gone', async () => {
    await plant('ada', '{"version":1,"query":{"model":"gone"}}');
    expect([await names(ada), await names(bob)]).toEqual([['Old'], []]);
  });

  it.each([
    [{ name: ' ', query: cotton }, ['name']],
    [{ name: 'a\0', query: cotton }, ['name']],
    [{ name: 'a'.repeat(201), query: cotton }, ['name']],
    [{ name: 'A' }, ['query']],
    [{ name: 'A', query: cotton, owner: 'bob' }, ['owner']],
    [{ name: 'A', query: { model: 'people' } }, ['query', 'model']],
    [{ name: 'A', query: { model: 'tickets', sort: ['cost'] } }, ['query', 'sort', 0]],
  ])('is refused with bad input %#', async (input, path) => {
    const { body } = await ada.http.post('/api/saved').send(input).expect(400);
    expect([body.errors[0].path, await table()]).toEqual([path, []]);
  });

  it('is not found by an id that is none', async () => {
    await ada.http.get('/api/saved/%00').expect(404);
    await ada.http.get('/api/saved/%E0').expect(400);
  });
});

describe('the list of saved searches', () => {
  it('comes in pages of bounded size, with the small ones first', async () => {
    const small = await serveApi(db, { models, savedSearches: true, limits: { resultBytes: 15_000 } });
    const long = { model: 'tickets', where: { field: 'title', op: 'eq', value: 'x'.repeat(900) } };
    for (const name of ['A', 'B', 'C']) await save(bob, name, long, true);
    await save(bob, 'Z', cotton, true);

    const pages: string[][] = [];
    for (let cursor: string | undefined = '0'; cursor; ) {
      const { searches, next } = await small.as('ada').get('saved', { cursor });
      pages.push(searches.map(({ name }) => name));
      cursor = next;
    }
    expect([pages.map((page) => page.length), pages[0]?.[1], pages.flat().sort()]).toEqual([
      [2, 1, 1],
      'Z',
      ['A', 'B', 'C', 'Z'],
    ]);
    await ada.http.get('/api/saved?cursor=x').expect(400);
  });
});

describe.each([
  ['PostgreSQL', true, async () => db],
  ['MariaDB', hasMariadb, async () => (await createMariadb()).db],
])('with tenantOf on %s', (engine, isInstalled, open) => {
  it.skipIf(!isInstalled)(
    'a search is shared within its tenant alone, and one from before stays with its owner',
    async () => {
      const store = await open();
      if (engine === 'MariaDB') await store.migrate.latest(migrations);
      const idsIn = ({ user }) => user?.id.split('@') ?? [];
      const savedSearches = {
        db: store,
        ownerOf: (context) => idsIn(context)[0],
        tenantOf: (context) => idsIn(context)[1],
      };
      const before = await serveApi(db, { models, savedSearches: { db: store } });
      const { as } = await serveApi(db, { models, savedSearches });
      const old = await save(before.as('ada'), 'Old', cotton, true);
      const { id } = await save(as('ada@acme'), 'New', cotton, true);

      const seen = (...users: string[]) => Promise.all(users.map((user) => names(as(user))));
      expect(await seen('ada@acme', 'bob@acme', 'bob@ACME', 'ada@rival', 'bob', '')).toEqual([
        ['New', 'Old'],
        ['New'],
        [],
        ['Old'],
        [],
        [],
      ]);
      for (const method of ['get', 'patch', 'delete'])
        await as('ada@rival').http[method](`/api/saved/${id}`).send({}).expect(404);
      expect(await names(before.as('bob'))).toEqual(['Old']);

      await as('ada').http.patch(`/api/saved/${old.id}`).send({ shared: true }).expect(403);
      await as('ada@acme').http.patch(`/api/saved/${old.id}`).send({ name: 'Older' }).expect(200);
      await as('ada@acme')
        .http.patch(`/api/saved/${id}`)
        .send({ query: { model: 'tickets' } })
        .expect(200);
      expect(await seen('bob@acme', 'ada@rival')).toEqual([['New', 'Older'], []]);
      expect((await as('bob@acme').get(`saved/${old.id}`)).query).toEqual(cotton);
    },
  );
});

describe('version 1 of the stored format', () => {
  const text =
    '{"version":1,"query":{"model":"tickets","where":{"and":[{"field":"state","op":"in","value":["new"]},' +
    '{"relation":"reporter","match":"any"}]},"q":"shoes","sort":["-title"],"columns":["title"],"limit":20,"timeZone":"Asia/Tokyo"}}';
  const { query } = JSON.parse(text);

  it('is what saving writes, with readable keys also under opaque ids', async () => {
    const opaque = await serveApi(db, { models, savedSearches: true, opaqueIds: true, prefix: 'left' });
    const { url } = await save(opaque.as('boss'), 'A', opaque.mount.ids.hideQuery(query));
    expect(await table().pluck('search')).toEqual([text]);
    expect(url).toMatch(/^\?left-model=k\w+&left-q=shoes&/);
    expect(url).not.toMatch(/tickets|state|reporter|title/);
  });

  it('is read, while later versions and damaged rows are passed over', async () => {
    for (const search of [text, text.replace('"version":1', '"version":2'), '{']) await plant('boss', search);
    expect((await boss.get('saved')).searches.map((saved) => saved.query)).toEqual([query]);
  });
});

describe('a write from a browser', () => {
  const write = (headers) => ada.http.post('/api/saved').set(headers).send({ name: 'A', query: cotton });

  it.each([
    { 'Sec-Fetch-Site': 'cross-site' },
    { 'Sec-Fetch-Site': 'same-site' },
    { Origin: 'https://elsewhere.example' },
    { Origin: 'null' },
  ])('is refused with %j', async (headers) => {
    const path = `/api/saved/${(await save(ada, 'Kept')).id}`;
    await write(headers).expect(403);
    await ada.http.patch(path).set(headers).send({ name: 'Changed' }).expect(403);
    await ada.http.delete(path).set(headers).expect(403);
    expect(await names(ada)).toEqual(['Kept']);
  });

  it('is taken from the same origin, but never as a form', async () => {
    await write({ Origin: api.origin }).expect(201);
    await write({ 'Sec-Fetch-Site': 'same-origin', Origin: 'https://behind-a-proxy.example' }).expect(201);
    await ada.http
      .post('/api/saved')
      .type('text')
      .send(JSON.stringify({ name: 'A', query: cotton }))
      .expect(400);
  });
});

describe('the savedSearches option', () => {
  it('is off by default', async () => {
    await (await serveApi(db)).as('ada').http.get('/api/saved').expect(404);
  });

  it('needs the migration, which can be rolled back, or a table in another database', async () => {
    const { db: other } = await createDatabase('CREATE TABLE tickets (id int PRIMARY KEY)');
    await other.migrate.latest(migrations);
    await other.migrate.rollback(migrations);
    await expect(serveApi(other, { savedSearches: true })).rejects.toThrow(/savedSearchesMigration/);

    await save(await serveApi(other, { savedSearches: { db, ownerOf: () => 7 } }), 'A', { model: 'tickets' });
    expect(await table().pluck('owner')).toEqual(['7']);
    const { body } = await (await serveApi(db, { savedSearches: { db: other } })).http.get('/api/saved').expect(503);
    expect(JSON.stringify(body)).not.toMatch(/select/i);
  });

  it.each([{ tenantof: () => 1 }, { getTenant: () => 1 }, { tenantOf: undefined }])(
    'refuses the slip in %o',
    async (slip) => {
      await expect(serveApi(db, { savedSearches: slip as any })).rejects.toThrow(/tenantOf/);
    },
  );

  it('refuses an owner that would be the same for everybody', async () => {
    const faulty = await serveApi(db, { savedSearches: { ownerOf: ({ user }) => user as any } });
    await faulty.as('ada').http.get('/api/saved').expect(500);
    expect(faulty.reported[0].message).toMatch(/ownerOf/);
  });
});
