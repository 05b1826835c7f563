import { describe, expect, it } from 'vitest';
import { serveApi } from '../../support/api.js';
import { awkwardSql, createDatabase } from '../../support/database.js';

const { db } = await createDatabase(awkwardSql);
const api = await serveApi(db, {
  models: {
    tickets: {
      searchFields: [
        'title',
        'state',
        'due',
        'assignee_id',
        { reporter: ['name', { manager: ['name'] }] },
        { tags: ['name'] },
      ],
      displayFields: ['title', 'age'],
      descriptions: { due: 'The last day.' },
      filters: { open: { where: 'state != "done"' }, reporter: { field: 'reporter' }, due: { field: 'due' } },
      age: () => 1,
    },
    tags: { hasPermission: ({ user }) => Boolean(user) },
  },
  host: (app) => app.set('query parser', false),
});
const member = api.as('ada');
const valuesOf = (choices) => choices.map(({ value }) => value);

describe('the menus', () => {
  it('hold only what this user may search', async () => {
    expect(valuesOf((await member.get('models')).choices)).toEqual(['tags', 'tickets']);
    expect(valuesOf((await api.get('models')).choices)).toEqual(['tickets']);
    expect(JSON.stringify(await api.get('fields', { model: 'tickets' }))).not.toMatch(/tag/i);
  });

  it('give the fields in their declared order, with what a builder needs', async () => {
    const { choices, relations, filters, columns } = await member.get('fields', { model: 'tickets' });
    expect(choices).toMatchObject([
      { value: 'title', label: 'Title', group: '', family: 'text', many: false },
      {
        value: 'state',
        family: 'choice',
        facet: 'values',
        choices: [{}, { value: 'in_review', label: 'In review' }, {}],
      },
      { value: 'due', family: 'date', facet: 'histogram', description: 'The last day.' },
      { value: 'assignee_id', family: 'number', facet: 'values' },
      { value: 'reporter.name', ownLabel: 'Name', group: 'Reporter', relation: 'reporter' },
      { value: 'reporter.manager.name', group: 'Reporter manager', relation: 'reporter.manager' },
      { value: 'tags.name', label: 'Tag name', many: true, sharedRow: 'tags' },
    ]);
    expect(relations).toMatchObject([
      { key: 'reporter', many: false, from: ['reporter_id'] },
      { key: 'tags', singular: 'tag', many: true, model: 'tags' },
    ]);
    expect(relations[1]).not.toHaveProperty('from');
    expect(filters.map(({ family }) => family)).toEqual([null, 'record', 'date']);
    expect(valuesOf(columns.filter(({ shown }) => shown))).toEqual(['title', 'age']);
    expect(valuesOf(columns.filter(({ sortable }) => !sortable))).toEqual(['age', 'tags.name']);
  });

  it('drill into a relation, with keys that are relative to it', async () => {
    expect(await api.get('fields', { model: 'tickets', relation: 'reporter' })).toMatchObject({
      choices: [
        { value: 'name', label: 'Name', group: '' },
        { value: 'manager.name', label: 'Manager name', group: 'Manager' },
      ],
      relations: [{ value: 'manager', key: 'reporter.manager', label: 'Manager' }],
    });
  });

  it('give each field the operators that suit it', async () => {
    const menu = (field, relation = '') => member.get('operators', { model: 'tickets', field, relation });
    const due = await menu('due');
    expect(due.choices).toContainEqual({ value: 'gt', label: 'after', terms: 1, comparesFields: true });
    expect(due.presets).toContain('last 30 days');
    expect(valuesOf((await menu('state')).choices)).toEqual(['eq', 'ne', 'in', 'not_in', 'exists', 'not_exists']);
    expect(valuesOf((await menu('title')).choices)).not.toContain('exists');
    expect(valuesOf((await menu('tags')).counts)).toContain('between');
    expect((await menu('name', 'tags')).family).toBe('text');
  });

  it.each([
    ['fields', 'invalid_query', /"model" is not valid: it is missing/],
    ['fields?model=tags', 'unknown_model', /^There is no model "tags"\.$/],
    ['fields?model=tickets&relation=reportr', 'unknown_field', /Did you mean "reporter"/],
    ['operators?model=tickets&field=cost', 'unknown_field', /no field "cost"/],
    ['operators?model=tickets&field=tags.name', 'unknown_field', /in tickets\.$/],
    ['operators?model=tickets&field=%E0%00', 'unknown_field', /no field/],
  ])('refuse %s', async (path, code, message) => {
    const { body } = await api.http.get(`/api/${path}`).expect(400);
    expect(body.errors).toMatchObject([{ code, message: expect.stringMatching(message) }]);
  });
});
