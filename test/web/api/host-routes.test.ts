import express5 from 'express';
// @ts-expect-error: the older major has no types of its own here.
import express4 from 'express4';
import supertest from 'supertest';
import { describe, expect, it } from 'vitest';
import { SearchView } from '../../../src/web/search-view.js';
import { createDatabase } from '../../support/database.js';
import { registryOf } from '../../support/library.js';
import { listen } from '../../support/ports.js';

const { db } = await createDatabase('CREATE TABLE tags (id int PRIMARY KEY)');
const options = { db, registry: registryOf({ tags: {} }) };
const [router, middleware] = [await SearchView.router(options), await SearchView.middleware(options)];
const say = (text: string) => (_request, response) => response.send(text);

describe.each([
  ['5', express5],
  ['4', express4],
])('under Express %s', async (_version, express) => {
  const app = express()
    .use('/search', (_request, _response, next) => next(), router)
    .get('/embedded', middleware, say('embedded'))
    .use(router)
    .get('/api/orders/:id', say('order'))
    .use('/api', express.Router().post('/carts', say('cart')))
    .use('/api/graphql', say('graphql'))
    .get(/.*/, say('home'));
  const http = supertest(await listen(app));

  it.each([
    ['get', '/search/api/serch'],
    ['get', '/search/api/search'],
    ['delete', '/search/api/models'],
    ['get', '/api/orders'],
    ['get', '/embedded?appsearch=api/serch'],
  ])("%s %s is not found, in the API's format", async (method, path) => {
    const { body } = await http[method](path).expect(404);
    expect(body).toEqual({
      errors: [{ code: 'not_found', path: [], message: expect.stringMatching(/no route [A-Z]+ \/api\/\w+\./) }],
    });
  });

  it("the host's own routes under /api are still reached", async () => {
    const replies = [await http.get('/api/orders/7'), await http.post('/api/carts'), await http.get('/api/graphql')];
    expect(replies.map(({ text }) => text)).toEqual(['order', 'cart', 'graphql']);
  });
});
