import { describe, expect, it } from 'vitest';
import { serveApi } from '../support/api.js';
import { awkwardSql, createDatabase } from '../support/database.js';

const { db } = await createDatabase(awkwardSql);
const api = await serveApi(db, {
  opaqueIds: true,
  models: {
    tickets: {
      searchFields: ['title', 'specs', { reporter: [['Who', ['name', 'team']]] }, { tags: ['name'] }],
      displayFields: ['title'],
      filters: { pressing: { where: 'urgent = true' } },
    },
  },
});
const { hide, reveal } = api.mount.ids;
const model = hide('tickets');

describe('opaque ids', () => {
  it('stay the same in every process and release', async () => {
    expect((await api.get('models')).choices).toEqual([{ value: 'k8ce41231509', label: 'Tickets' }]);
  });

  it('stand for every key in the menus', async () => {
    const menu = await api.get('fields', { model });
    const keys = Object.values<any[]>(menu)
      .flat()
      .flatMap(({ value, key, relation, sharedRow }) => [value, key, relation, sharedRow]);
    for (const key of keys.filter(Boolean)) expect(key).toMatch(/^(k[0-9a-f]{11}[.+]?)+$/);
    expect(menu.choices.map(({ value }) => reveal(value))).toEqual([
      'title',
      'specs',
      'reporter.name+team',
      'tags.name',
    ]);
  });

  it('are taken wherever a key is, and never in a term', async () => {
    const and = [
      { relation: hide('tags'), match: 'any', where: { field: hide('name'), op: 'in', value: ['red', hide('title')] } },
      { field: hide('specs.color'), op: 'ne', value: { field: hide('title') } },
      { not: { filter: hide('pressing') } },
    ];
    const { rows, summary } = await api.post('search', { model, where: { and }, sort: [hide('-title')] });
    expect(rows.map(({ values }) => values)).toEqual([{ title: '1000 cotton buds' }]);
    expect(summary).toContain(hide('title'));
    const { choices } = await api.get('suggest', { model, relation: hide('tags'), field: hide('name'), term: 'bl' });
    expect(choices).toEqual([{ value: 'blue', label: 'blue' }]);
  });

  it('stand in the conditions of facets', async () => {
    const key = hide('tags.name');
    const { facets } = await api.post('facets', { model, facets: [key] });
    expect(JSON.stringify(facets)).not.toMatch(/tags|name/);
    expect(await api.post('count', { model, where: facets[key].at(-1).condition })).toEqual({ count: 1 });
  });

  it('open nothing that is not declared, and leave bad input to validation', async () => {
    expect((await api.post('search', { model, sort: [hide('cost')] })).errors[0].code).toBe('unknown_field');
    const deep = `{"model":"${model}","where":${'{"not":'.repeat(50_000)}1${'}'.repeat(50_001)}`;
    expect((await api.http.post('/api/search').type('json').send(deep)).body.errors[0].code).toBe('too_large');
  });
});
