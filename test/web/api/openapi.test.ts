import fs from 'node:fs';
import { Validator } from '@seriousme/openapi-schema-validator';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { describe, expect, it } from 'vitest';
import { savedSearchesMigration } from '../../../src/results/saved/migration.js';
import { apiRouter } from '../../../src/web/api/router.js';
import { serveApi } from '../../support/api.js';
import { awkwardSql, createDatabase } from '../../support/database.js';

const { db } = await createDatabase(awkwardSql);
await savedSearchesMigration.up(db);
const api = await serveApi(db, { savedSearches: true });
const document = await api.get('openapi.json');
const operations = Object.entries<object>(document.paths).flatMap(([path, methods]) =>
  Object.keys(methods).map((method) => `${method.toUpperCase()} ${path}`),
);

/** The published schemas leave room for later properties. Closed, they show one that has been forgotten. */
function faultsOf(content, value): unknown {
  const closed = JSON.parse(
    JSON.stringify({ ...content['application/json'].schema, components: document.components }),
    (_key, part) => (part?.type === 'object' && part.properties ? { additionalProperties: false, ...part } : part),
  );
  const validate = new Ajv2020({ strict: false, validateFormats: false }).compile(closed);
  return validate(value) ? [] : validate.errors;
}

describe('the OpenAPI document', () => {
  it('is valid', async () => {
    expect(await new Validator().validate(structuredClone(document))).toEqual({ valid: true });
  });

  it('has every route that the router serves, and so has the manual', () => {
    const served = apiRouter(api.mount).stack.flatMap(({ route }) =>
      route ? `${route.stack[0]?.method.toUpperCase()} /api${route.path.replace(/:(\w+)/, '{$1}')}` : [],
    );
    expect(operations.toSorted()).toEqual(served.toSorted());
    const manual = ['docs/http-api.md', 'docs/saved-searches.md'].map((file) => fs.readFileSync(file, 'utf8')).join();
    expect(served.filter((route) => !manual.includes(`\`${route}`))).toEqual([]);
  });

  it('describes real requests and replies of every route', async () => {
    const where = {
      and: [
        { not: { field: 'title', op: 'eq', value: { field: 'reporter.name' } } },
        {
          or: [
            { relation: 'tags', count: { op: 'in', value: [1, 2] } },
            { relation: 'tags', match: 'none' },
          ],
        },
      ],
    };
    const query = {
      model: 'tickets',
      where,
      q: 'cotton',
      limit: 1,
      facets: ['labels', 'urgent'],
      histograms: ['cost', 'due'],
    };
    const summary = { model: 'tickets', groupBy: ['reporter_id', 'month(due)'], measures: ['sum(cost)'] };
    const { id } = await api.as('ada').post('saved', { name: 'A', query });
    const calls: [string, object?][] = [
      ['GET /api/openapi.json'],
      ['GET /api/models'],
      ['GET /api/fields?model=tickets'],
      ['GET /api/fields?model=nothing'],
      ...['due', 'state', 'tags'].map((field): [string] => [`GET /api/operators?model=tickets&field=${field}`]),
      ['GET /api/suggest?model=tickets&field=reporter_id&limit=2'],
      ['GET /api/record?model=tickets&id=1'],
      ['GET /api/record?model=depot.bins&id=A&id=1'],
      ['POST /api/search', query],
      ['POST /api/search', { model: 'depot.bins' }],
      ['POST /api/search', { q: 'cotton' }],
      ['POST /api/count', query],
      ['POST /api/estimate', query],
      ['POST /api/aggregate', summary],
      ['POST /api/saved', { name: 'S', query: summary }],
      ['POST /api/facets', query],
      ['POST /api/advice', { ...query, q: 'wool' }],
      ['POST /api/spelling', { model: 'tickets', q: 'coton' }],
      ['POST /api/saved', { name: 'B', shared: true, query }],
      ['GET /api/saved'],
      ['GET /api/saved/{savedId}'],
      ['PATCH /api/saved/{savedId}', { name: 'C' }],
      ['DELETE /api/saved/{savedId}'],
    ];
    expect(new Set(calls.map(([call]) => call.replace(/\?.*/, '')))).toEqual(new Set(operations));

    for (const [call, sent] of calls) {
      const [method = '', url = ''] = call.replace(/^\w+/, (name) => name.toLowerCase()).split(' ');
      const [path = '', parameters] = url.split('?');
      const operation = document.paths[path][method];
      const { status, body } = await api.as('ada').http[method](url.replace('{savedId}', id)).send(sent);
      expect(status in operation.responses, call).toBe(!call.includes('nothing'));
      const { content } = operation.responses[status] ?? operation.responses.default;
      expect(content ? faultsOf(content, body) : Object.keys(body), call).toEqual([]);
      if (sent) expect(faultsOf(operation.requestBody.content, sent), call).toEqual([]);
      expect(operation.parameters.map(({ name }) => name)).toEqual(
        expect.arrayContaining([...new URLSearchParams(parameters).keys()]),
      );
    }
  });

  it('rules out a condition that the server would refuse', () => {
    const { content } = document.paths['/api/count'].post.requestBody;
    expect(faultsOf(content, { model: 'tickets', where: { not: { field: 'id', op: 'like' } } })).not.toEqual([]);
  });
});
