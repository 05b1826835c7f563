import express from 'express';
import { describe, expect, it } from 'vitest';
import { SearchView, savedSearchesMigration } from '../../src/index.js';
import { parseCondition } from '../../src/query/syntax/parse.js';
import { createDatabase } from '../support/database.js';
import { listen } from '../support/ports.js';
import { garage, garageSql, hidden } from './garage.js';
import { clientOf, type Reply } from './rig.js';

// Two databases that differ only in what the guest may not see. If every reply to the guest is the same from both,
// then nothing hidden shows in it: not in a count, an order, a hint or a cursor either.
const otherSecrets = `
  DELETE FROM zqclaims; DELETE FROM car_owners WHERE car_id = 4 OR person_id = 2 OR ended; DELETE FROM cars WHERE draft;
  UPDATE cars SET zqmemo = 'Memo ' || id, zqprice = -zqprice;
  UPDATE people SET zqphone = NULL; UPDATE people SET name = 'Zed' WHERE NOT active;
  UPDATE makes SET name = 'Audi' WHERE NOT listed; UPDATE badges SET zqcode = translate(zqcode, '123', '987');`;

async function siteOver(sql: string) {
  const { db } = await createDatabase(sql);
  await savedSearchesMigration.up(db);
  const router = await SearchView.router({
    db,
    registry: garage,
    savedSearches: true,
    getUser: (request) => ({ id: request.get('x-user') }),
    // No reply may depend on how busy the machine is.
    limits: { countBudget: 60_000, hintBudget: 60_000, modelBudget: 60_000, timeout: 60_000 },
  });
  return { ...clientOf(await listen(express().use(router))), router };
}
const [mount, twin] = [await siteOver(garageSql), await siteOver(garageSql + otherSecrets)];

/** Taken from the router itself, so that a new route is walked too. */
function routesOf(router, prefix = ''): string[] {
  return router.stack.flatMap((layer) => {
    if (layer.route) {
      return Object.keys(layer.route.methods).map((method) => `${method.toUpperCase()} ${prefix}${layer.route.path}`);
    }
    if (!layer.handle.stack) return [];
    const mounted = layer.match('/api/');
    if (!mounted) throw new Error('A router is mounted at a path that this test does not know.');
    return routesOf(layer.handle, prefix + mounted.path.replace(/\/$/, ''));
  });
}
const isSaving = (route: string): boolean => route.includes(' /api/saved');
const routes = routesOf(mount.router);
const sameForAll = ['GET /api/openapi.json', 'GET /assets/:name'];

const facets = ['nickname', 'make_id', 'keeper_id', 'make.name', 'owners.name'];
/** Keys that start with "q" are one slip away from a hidden one, to draw out a "did you mean". */
const searches: Record<string, any>[] = [
  ...['cars', 'makes', 'people', 'zqclaims', 'qclaims'].map((model) => ({ model })),
  { model: 'cars', facets, histograms: ['year'], sort: ['-make.name'], limit: 1 },
  { model: 'cars', where: 'year > 2000', facets },
  { model: 'badges', limit: 1 },
  ...['beetle', 'barn', 'adazq', 'stolenzq', 'beetlezz', 'stolenzz', 'saabzz'].map((q) => ({ model: 'cars', q })),
  ...['ada', 'flood', 'floodzz'].map((q) => ({ q })),
  ...['year > 3000 and nickname ~ "beetle"', 'count(owners) = 2', 'none(owners)', 'qprice > 1', 'zqprice > 1'].map(
    (where) => ({ model: 'cars', where }),
  ),
  { model: 'cars', sort: ['qmemo'], columns: ['qtax'] },
  { model: 'cars', where: 'year in (1990, 7707)' },
  { model: 'makes', columns: ['name', 'max(cars: year)'], sort: ['-count(cars)'] },
  { model: 'makes', columns: ['sum(cars: zqprice)'] },
];
const menus: Record<string, string>[] = [
  ...[...facets, 'year', 'zqmemo', 'qmemo', 'owners.qphone'].map((field) => ({ model: 'cars', field })),
  ...['make', 'keeper', 'zqexact', 'qexact'].map((filter) => ({ model: 'cars', filter })),
  ...['owners', 'zqclaims', 'qclaims'].map((relation) => ({ model: 'cars', relation, field: 'name' })),
  { model: 'cars', field: 'keeper_id', term: '111' },
];
const records = [
  ...[1, 2, 4].map((id) => ({ model: 'cars', id })),
  { model: 'makes', id: 1 },
  { model: 'people', id: 2 },
];
const summaries = [
  { model: 'cars', groupBy: ['make_id'], measures: ['count(owners)', 'max(year)'] },
  { model: 'cars', groupBy: ['owners.name'], measures: ['count()'] },
  { model: 'cars', groupBy: ['year'], measures: ['sum(qprice)'] },
];
/** What the field picker asks. */
const asks = ['price', 'phone', 'total', 'reason', 'qprice * 2'].map((text) => ({ text, purpose: 'column' }));
const exports = ['csv', 'json'].flatMap((format) => ['cars', 'badges'].map((model) => ({ model, format })));

type Probe = { readonly path: string; readonly body?: string; readonly type?: string };

function probesFor(route: string): Probe[] {
  const [method, path] = route.replace(':name', 'appsearch.css').split(' ');
  const encoded = (values: object): string =>
    String(
      new URLSearchParams(Object.entries(values).flatMap(([name, all]) => [all].flat().map((one) => [name, one]))),
    );
  if (!path.startsWith('/api/')) {
    const forms = [
      ...searches,
      ...exports,
      ...records.map(({ model, id }) => ({ model, record: id })),
      ...summaries.map(({ model, groupBy, measures }) => ({ model, group: groupBy, measure: measures })),
      ...(/fields|formula/.test(path) ? asks.map((ask) => ({ model: 'cars', ask: JSON.stringify(ask) })) : []),
    ].map(encoded);
    if (method === 'GET') return forms.map((form) => ({ path: `${path}?${form}` }));
    return forms.map((search) => ({ path, type: 'application/x-www-form-urlencoded', body: encoded({ search }) }));
  }
  if (method === 'GET')
    return [...searches, ...menus, ...records].map((values) => ({ path: `${path}?${encoded(values)}` }));
  const queries = searches.map((query) => ({ ...query, where: query.where && parseCondition(query.where) }));
  return [...queries, ...summaries].map((query) => ({ path, type: 'application/json', body: JSON.stringify(query) }));
}

async function replyTo({ origin }, method: string, { path, body, type = '' }: Probe, user: string): Promise<string> {
  const response = await fetch(origin + path, { method, body, headers: { 'x-user': user, 'content-type': type } });
  expect(response.status, `${path} ${body}`).toBeLessThan(500);
  return `${response.status} ${await response.text()}`;
}

describe('a restricted user', () => {
  it('is walked through the page, its parts and the API', () => {
    expect(routes).toEqual(expect.arrayContaining(['GET /', 'POST /parts/count', 'POST /api/search', ...sameForAll]));
  });

  it.each(routes.filter((route) => !isSaving(route)))('learns nothing hidden from %s', async (route) => {
    const [method] = route.split(' ');
    let matters = false;
    for (const probe of probesFor(route)) {
      const asked = JSON.stringify(probe);
      const [reply, other] = await Promise.all([mount, twin].map((each) => replyTo(each, method, probe, 'guest')));
      expect(reply, asked).toBe(other);
      // Checksums in cursors and addresses of assets are letters and digits by chance.
      const words = reply.replaceAll(/WzEs[\w-]+|\?v=[\w-]+/g, '');
      if (!hidden.test(asked) && !sameForAll.includes(route)) expect(words, asked).not.toMatch(hidden);
      matters ||= reply !== (await replyTo(mount, method, probe, 'boss'));
    }
    // Where an unrestricted user gets the same replies, the probes have missed what the route does.
    expect(matters).toBe(!sameForAll.includes(route));
  });

  it('learns nothing hidden from saved searches, and cannot touch those of others', async () => {
    const save = async (name: string, shared: boolean, query: object): Promise<string> =>
      (await mount.send('POST', '/api/saved', { name, shared, query }, 'boss')).body.id;
    const ids = [
      await save('Private zq', false, { model: 'cars' }),
      await save('Shared', true, { model: 'zqclaims' }),
      await save('Dear', true, { model: 'cars', where: parseCondition('zqprice > 7707') }),
      await save('Newer', true, { model: 'cars', where: parseCondition('year > 2000') }),
    ];
    const before = await mount.get('/api/saved', 'boss');
    expect(before.body.searches).toHaveLength(4);

    const body = { name: 'Mine', query: { model: 'cars', sort: ['qprice'] } };
    const replies: Reply[] = [await mount.get('/?model=cars', 'guest')];
    for (const [method, path] of routes.filter(isSaving).map((route) => route.split(' '))) {
      for (const id of ids) {
        replies.push(await mount.send(method, path.replace(':id', id), method === 'GET' ? undefined : body, 'guest'));
      }
    }
    const withoutIds = (text: string): string => ids.reduce((rest, id) => rest.replaceAll(`"${id}"`, ''), text);
    for (const { text } of replies) expect(withoutIds(text)).not.toMatch(/zq|7707\b/);
    expect((await mount.get('/api/saved', 'boss')).body).toEqual(before.body);
    expect((await mount.get('/api/saved', 'guest')).body.searches.map(({ name }) => name)).toEqual(['Newer']);
  });
});
