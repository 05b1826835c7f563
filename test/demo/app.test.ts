import type { Knex } from 'knex';
import request from 'supertest';
import { beforeAll, describe, expect, it } from 'vitest';
import { serveCli } from '../support/cli.js';
import { createDatabase } from '../support/database.js';
import { createMariadb, hasMariadb } from '../support/mariadb.js';

let db: Knex;
let url: string;
let origin: string;
type Visitor = ReturnType<typeof request.agent>;

const logIn = (visitor: Visitor, username: string, password = 'open-sesame', next = '/') =>
  visitor.post('/login').type('form').send({ username, password, next });

async function visitorNamed(username?: string): Promise<Visitor> {
  const visitor = request.agent(origin);
  if (username) await logIn(visitor, username).expect(303);
  return visitor;
}

const search = (visitor: Visitor, query: object) => visitor.post('/search/api/search').send({ limit: 1000, ...query });

async function found(visitor: Visitor, query: object): Promise<number[]> {
  const { body } = await search(visitor, query).expect(200);
  return body.rows.map((row: any) => Number(row.id)).sort((a: number, b: number) => a - b);
}

beforeAll(async () => {
  ({ db, url } = await createDatabase('', { extensions: false }));
  ({ origin } = await serveCli(['demo', '--database-url', url]));
});

it('finds the Swedish cars of the 1990s that have two comments and no owner on the staff', async () => {
  const { rows } = await db.raw(`
    select cars.id from cars join makes on makes.id = make_id
    where year between 1990 and 1999 and makes.name in ('Saab', 'Volvo')
      and (select count(*) from comments where content_type = 'cars' and object_id = cars.id) >= 2
      and cars.id not in (select car_id from car_owners join user_groups using (user_id) where group_id = 1)
    order by 1`);
  const and = [
    { field: 'year', op: 'between', value: [1990, 1999] },
    { field: 'make.name', op: 'in', value: ['Saab', 'Volvo'] },
    { relation: 'comments', count: { op: 'gte', value: 2 } },
    { relation: 'owners', match: 'none', where: { field: 'groups.name', op: 'eq', value: 'Staff' } },
  ];
  expect(rows.length).toBeGreaterThan(20);
  expect(await found(await visitorNamed(), { model: 'cars', where: { and } })).toEqual(rows.map((row: any) => row.id));
});

it('keeps the stored words of a story current', async () => {
  await db('cars').where({ id: 7 }).update({ adoption_story: 'Guarded by llamas.' });
  expect(await found(await visitorNamed(), { model: 'cars', q: 'llama' })).toEqual([7]);
});

describe('permissions', () => {
  const onCompanies = { model: 'comments', where: { field: 'content_type', op: 'eq', value: 'companies' } };
  const commentsOn = (companies: number[]) =>
    db('comments').where({ content_type: 'companies' }).whereIn('object_id', companies).orderBy('id').pluck('id');
  const byEmail = { model: 'cars', where: { field: 'owners.email', op: 'eq', value: 'ada@example.com' } };

  it('show a visitor no company, no comment on one and no email address', async () => {
    const visitor = await visitorNamed();
    expect((await search(visitor, { model: 'companies' })).body.errors[0].code).toBe('unknown_model');
    expect((await search(visitor, byEmail)).body.errors[0].code).toBe('unknown_field');
    expect(await found(visitor, onCompanies)).toEqual([]);
    await visitor.get('/companies/1').expect(302).expect('Location', '/login?next=%2Fcompanies%2F1');
    await visitor.get(`/search?model=comments&record=${(await commentsOn([1]))[0]}`).expect(404);
    expect((await visitor.get('/search?model=users&record=2').expect(200)).text).not.toMatch(/ada@example|Norrsken/);
  });

  it('show ada her own company and the comments on it', async () => {
    const ada = await visitorNamed('ada');
    expect(await found(ada, { model: 'companies' })).toEqual([1]);
    expect(await found(ada, onCompanies)).toEqual(await commentsOn([1]));
    expect(await found(ada, byEmail)).toEqual(
      await db('car_owners').where({ user_id: 2 }).orderBy('car_id').pluck('car_id'),
    );
    expect((await ada.get('/search?model=users&record=2')).text).toMatch(/ada@example.*Norrsken/s);
    await ada.get('/companies/1').expect(200);
    await ada.get('/companies/2').expect(404);
    await ada.get('/search?model=companies&record=2').expect(404);
  });

  it('show root every company', async () => {
    const root = await visitorNamed('root');
    const all = await db('companies').orderBy('id').pluck('id');
    expect(await found(root, { model: 'companies' })).toEqual(all);
    expect(await found(root, onCompanies)).toEqual(await commentsOn(all));
  });
});

it('saves a search for the user who is logged in', async () => {
  const [ada, root] = [await visitorNamed('ada'), await visitorNamed('root')];
  await ada
    .post('/search/api/saved')
    .send({ name: 'Barns', query: { model: 'cars', q: 'barn' } })
    .expect(201);
  const namesFor = async (visitor: Visitor) =>
    (await visitor.get('/search/api/saved')).body.searches.map(({ name }: any) => name);
  expect([await namesFor(ada), await namesFor(root)]).toEqual([['Barns'], []]);
});

it.skipIf(!hasMariadb)('runs on MariaDB, with the same answers', async () => {
  const other = await serveCli(['demo'], { env: { DATABASE_URL: (await createMariadb()).url } });
  const [there, here] = [request.agent(other.origin), await visitorNamed('ada')];
  await logIn(there, 'ada').expect(303);
  for (const query of [
    { model: 'cars', q: 'volvo greenhouse' },
    { model: 'cars', where: { field: 'price_per_km', op: 'gt', value: 2 } },
    { model: 'comments', where: { field: 'subject.companies.name', op: 'exists' } },
    { model: 'users', q: 'bjorn' },
  ]) {
    const expected = await found(here, query);
    expect(expected).not.toEqual([]);
    expect(await found(there, query)).toEqual(expected);
  }
  const records = ['cars', 'users', 'companies', 'comments'].map((model) => `/search?model=${model}&record=1`);
  for (const path of ['/', '/search', '/companies/1', ...records]) await there.get(path).expect(200);
});

describe('logging in', () => {
  it.each([
    ['root', 'open-sesam'],
    ['bjorn', '!'],
    ['nobody', 'open-sesame'],
    ['ro\0ot', 'open-sesame'],
  ])('refuses %j with %j', async (username, password) => {
    const reply = await logIn(await visitorNamed(), username, password).expect(400);
    expect(reply.headers['set-cookie']).toBeUndefined();
  });

  it('refuses a form from another site, and never leads to one', async () => {
    const visitor = await visitorNamed();
    await logIn(visitor, 'root').set('Origin', 'https://other.example').expect(403);
    await logIn(visitor, 'root').set('Sec-Fetch-Site', 'same-site').expect(403);
    await logIn(visitor, 'root', 'open-sesame', '//other.example').set('Origin', origin).expect('Location', '/');
  });

  it('ends the session on the server at logout', async () => {
    const cookie = (await logIn(await visitorNamed(), 'root')).headers['set-cookie']![0]!.split(';')[0]!;
    await request(origin).get('/companies/1').set('Cookie', cookie).expect(200);
    await request(origin).post('/logout').set('Cookie', cookie).expect(303);
    await request(origin).get('/companies/1').set('Cookie', cookie).expect(302);
  });

  it('takes APPSEARCH_PASSWORD in place of the published password', async () => {
    const other = await serveCli(['demo', '--database-url', url], { env: { APPSEARCH_PASSWORD: 'my own' } });
    const visitor = request.agent(other.origin);
    await logIn(visitor, 'root').expect(400);
    await logIn(visitor, 'bjorn', 'my own').expect(400);
    await logIn(visitor, 'root', 'my own').expect(303);
    expect((await visitor.get('/login')).text).not.toMatch(/open-sesame|my own/);
  });
});

it.each(['cars', 'users', 'companies', 'comments'])('links the results for %s to their pages', async (model) => {
  const root = await visitorNamed('root');
  const [row] = (await search(root, { model, limit: 1 })).body.rows;
  const pageOf = (id: string) => (model === 'companies' ? `/companies/${id}` : `/search?model=${model}&record=${id}`);
  const [, href = ''] =
    /<td[^>]*>(?:<div[^>]*>)?<a href="(.*?)"/.exec((await root.get(`/search?model=${model}`)).text) ?? [];
  expect(href.replace(/^\?/, '/search?').replaceAll('&amp;', '&')).toBe(pageOf(row.id));
  expect((await root.get(pageOf(row.id)).expect(200)).text).toContain(Object.values(row.values)[0]);
  for (const id of ['999999', '99999999999', 'x']) await root.get(pageOf(id)).expect(404);
});
