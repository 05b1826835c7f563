import fc from 'fast-check';
import request from 'supertest';
import { describe, expect, it } from 'vitest';
import { printCondition } from '../../../src/query/syntax/print.js';
import type { Condition } from '../../../src/schema/condition.js';
import { createDatabase } from '../../support/database.js';
import { listen } from '../../support/ports.js';
import { namesIn, showroom, showroomSql } from '../../support/showroom.js';

const { db } = await createDatabase(showroomSql);
const reported: unknown[] = [];
const origin = await listen(await showroom(db, { locale: 'de', onError: (error) => reported.push(error) }));
const part = (name: string, parameters: Record<string, string> | [string, string][]) =>
  request(origin)
    .post(`/search/parts/${name}`)
    .type('form')
    .send({ search: new URLSearchParams(parameters).toString() });

async function search(parameters: Record<string, string>) {
  const { body } = await part('search', { model: 'cars', ...parameters }).expect(200);
  const [, json] = /data-state='(.*?)'/s.exec(body.form)!;
  const state = JSON.parse(json!.replaceAll(/&#(\d+);/g, (_, code) => String.fromCharCode(code)));
  return { state, names: namesIn(body.results) };
}

function conditions(leaves: Condition[], related?: fc.Arbitrary<Condition>): fc.Arbitrary<Condition> {
  const leaf = related ? fc.oneof(fc.constantFrom(...leaves), related) : fc.constantFrom(...leaves);
  return fc.letrec<{ tree: Condition }>((tie) => {
    const parts = fc.array(tie('tree'), { minLength: 1, maxLength: 3 });
    return {
      tree: fc.oneof(
        { maxDepth: 3 },
        leaf,
        fc.record({ and: parts }),
        fc.record({ or: parts }),
        fc.record({ not: tie('tree') }),
      ),
    };
  }).tree;
}

describe("the plugin's requests", () => {
  it('find the same records after a trip through the builder and the address', async () => {
    const ofOwners = conditions([
      { field: 'last_name', op: 'eq', value: 'Byron' },
      { field: 'groups.name', op: 'not_in', value: ['Staff'] },
    ]);
    const related = fc.oneof(
      fc.record({ relation: fc.constant('owners'), match: fc.constantFrom('any', 'none', 'all'), where: ofOwners }),
      ofOwners.map((where): Condition => ({ relation: 'owners', count: { op: 'between', value: [1, 1] }, where })),
    );
    const leaves: Condition[] = [
      { field: 'price', op: 'gt', value: 1.234 },
      { field: 'price', op: 'in', value: ['1.234', 700] },
      { field: 'price', op: 'gte', value: { field: 'paid' } },
      { field: 'story', op: 'eq', value: '' },
      { field: 'story', op: 'not_exists' },
      { field: 'sold', op: 'eq', value: false },
      { field: 'year', op: 'between', value: [1989, 1995] },
      { field: 'owners.first_name', op: 'eq', value: 'Ada' },
      { field: 'owners.last_name', op: 'eq', value: 'Byron' },
      { filter: 'old' },
      { filter: 'make', value: 2 },
    ];
    const property = fc.asyncProperty(conditions(leaves, related), async (condition) => {
      const typed = await search({ where: printCondition(condition) });
      const built = await search({ tree: JSON.stringify(typed.state.draft) });
      const reopened = await request(origin).get(`/search?${built.state.address}`).expect(200);
      expect([built.names, namesIn(reopened.text)]).toEqual([typed.names, typed.names]);
    });
    await fc.assert(property, { numRuns: 40 });
  });

  it('never fail on the server, whatever their parameters', async () => {
    const names = [
      'q',
      'where',
      'sort',
      'cursor',
      'tz',
      'limit',
      'count',
      'columns',
      'facets',
      'editor',
      'tree',
      'shown',
      'remove',
      'filter-make',
      'filter-old',
      'filter-',
      'form-0-field',
      'form-0-operator',
      'form-0-term',
      'form-0-end_term',
      'form-1-type',
    ];
    const values = [
      '',
      '*',
      '0',
      'cars',
      'year',
      '-year',
      'owners',
      'specs.a',
      'in',
      'between',
      'text',
      '\0',
      '__proto__',
      'constructor',
      'year > 1',
      'not and()',
      'count(owners) in ()',
      'any(make)',
      'filter(make)',
      '{"kind":"group"}',
    ];
    const parameters = fc.array(fc.tuple(fc.constantFrom(...names), fc.constantFrom(...values)), { maxLength: 4 });
    const property = fc.asyncProperty(
      fc.constantFrom('search', 'count', 'facets', 'advice'),
      parameters,
      async (name, sent) => {
        const { status } = await part(name, [['model', 'cars'], ...sent]);
        expect([status < 500, reported]).toEqual([true, []]);
      },
    );
    await fc.assert(property, { numRuns: 200 });
  });
});
