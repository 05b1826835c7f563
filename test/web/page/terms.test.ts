import express from 'express';
import request from 'supertest';
import { describe, expect, it } from 'vitest';
import { ModelSearch, Registry, type SearchContext, SearchView } from '../../../src/index.js';
import { splitList } from '../../../src/web/page/draft/split-list.js';
import { createDatabase } from '../../support/database.js';
import { stateIn } from '../../support/page-state.js';
import { errorsIn, namesIn } from '../../support/showroom.js';

const { db } = await createDatabase(`
  CREATE TABLE employees (id int PRIMARY KEY, first_name text, last_name text);
  CREATE TABLE customers (code text PRIMARY KEY, name text);
  CREATE TABLE orders (
    id int PRIMARY KEY, title text, tenant text, placed date, freight numeric,
    employee_id int REFERENCES employees, customer_id text REFERENCES customers);
  INSERT INTO employees VALUES (1, 'Nancy', 'Davolio'), (2, 'Ann', 'Lee'), (3, 'Anne', 'Lee'), (4, 'Nancy', 'Other');
  INSERT INTO customers VALUES ('ALFKI', 'Alfreds Futterkiste'), ('BONAP', 'Bon app'), ('OTHER', 'Elsewhere');
  INSERT INTO orders VALUES
    (1, 'July', 'a', '1996-07-12', 1000, 1, 'ALFKI'), (2, 'December', 'a', '1996-12-07', 1, 2, 'BONAP'),
    (12, 'Smith, John', 'a', current_date, 1.234, 3, 'BONAP'), (4, 'Foreign', 'b', '1996-07-12', 1000, 4, 'OTHER')`);

class Orders extends ModelSearch {
  override searchFields = [
    'id',
    'title',
    'placed',
    'freight',
    'employee_id',
    'customer_id',
    { employee: ['first_name', 'last_name'], customer: ['name'] },
  ];
  override displayFields = ['title'];
  override getQueryset(builder: any, { user }: SearchContext): void {
    builder.where('tenant', user);
  }
}
const registry = new Registry();
registry.register('orders', Orders);
const options = { db, registry, language: 'auto', getUser: () => 'a', limits: { hintBudget: 60_000 }, onNotice() {} };
const app = express().use(await SearchView.router(options));

const rowOf = (field: string, operator: string, terms: string[]) =>
  new URLSearchParams([
    ['form-0-field', field],
    ['form-0-operator', operator],
    ...terms.map((term) => ['form-0-term', term]),
  ] as [string, string][]);
const get = async (locale: string, query: string) =>
  (await request(app).get(`/?${query}`).set('Accept-Language', locale)).text;
const search = (locale: string, field: string, operator: string, ...terms: string[]) =>
  get(locale, `${rowOf(field, operator, terms)}`);
const termsIn = (html: string) => new URLSearchParams(stateIn(html).address).getAll('form-0-term');

describe('a typed term', () => {
  it.each([
    ['de-DE', 'placed', '12.07.1996', 'July', '1996-07-12'],
    ['en-US', 'placed', '12/07/1996', 'December', '1996-12-07'],
    ['fr-FR', 'placed', '12 juil. 1996', 'July', '1996-07-12'],
    ['en-US', 'freight', '1,000', 'July', '1000'],
    ['de-DE', 'freight', '1,000', 'December', '1'],
    ['de-DE', 'freight', '1,234', 'Smith, John', '1.2340'],
    ['en-GB', 'title', ' july ', 'July', ' july '],
  ])('in %s, %s "%s" finds %s, and so does its address anywhere', async (locale, field, typed, title, settled) => {
    const html = await search(locale, field, 'eq', typed);
    expect([namesIn(html), termsIn(html)]).toEqual([[title], [settled]]);
    for (const other of ['en-US', 'de-DE']) expect(namesIn(await get(other, stateIn(html).address))).toEqual([title]);
  });

  it('with two readings and no locale gets a link to each', async () => {
    const html = await search('*', 'placed', 'eq', '12/07/1996');
    const links = [...html.matchAll(/appsearch-button" href="\?([^"]*form-0-term=1996[^"]*)"/g)];
    const found = await Promise.all(
      links.map(async ([, query]) => namesIn(await get('*', query!.replaceAll('&amp;', '&')))),
    );
    expect(found.flat().sort()).toEqual(['December', 'July']);
  });

  it('is settled inside a group too', async () => {
    const row = { kind: 'row', id: 'r', field: 'placed', operator: 'eq', terms: ['12.07.1996'] };
    const tree = JSON.stringify({ kind: 'group', id: 'g', join: 'and', not: true, parts: [row] });
    const { address } = stateIn(await get('de', `${new URLSearchParams({ tree })}`));
    expect(new URLSearchParams(address).get('where')).toBe('not placed = "1996-07-12"');
  });
});

describe('a name in place of a foreign key', () => {
  it.each([
    ['employee_id', 'Nancy', 'July', '1', 'Nancy Davolio'],
    ['employee_id', 'ann lee', 'December', '2', 'Ann Lee'],
    ['customer_id', 'Alfreds', 'July', 'ALFKI', 'Alfreds Futterkiste'],
    ['customer_id', 'ALFKI', 'July', 'ALFKI', 'Alfreds Futterkiste'],
  ])('%s "%s" finds %s, by the key %s', async (field, typed, title, key, name) => {
    const html = await search('en', field, 'eq', typed);
    expect([namesIn(html), termsIn(html)]).toEqual([[title], [key]]);
    expect(stateIn(html).termLabels).toContainEqual({ relation: '', field, term: key, label: name });
  });

  it('stands in the summary, also where no row shows it', async () => {
    const html = await search('en', 'employee_id', 'not_in', '1', '2');
    expect(html).toContain('where Employee is none of (Nancy Davolio, Ann Lee)');
  });

  it('that fits several records offers each', async () => {
    expect(stateIn(await search('en', 'employee_id', 'eq', 'Lee')).problems).toMatchObject([
      {
        term: 'Lee',
        corrections: [
          { value: '2', label: 'Ann Lee' },
          { value: '3', label: 'Anne Lee' },
        ],
      },
    ]);
  });

  it("finds and names no record that only another tenant's rows point to", async () => {
    expect(errorsIn(await search('en', 'employee_id', 'eq', 'Other'))).toEqual([
      'None of the orders has any employee named "Other".',
    ]);
    expect(stateIn(await search('en', 'employee_id', 'in', '4', '1')).termLabels).toMatchObject([
      { label: 'Nancy Davolio' },
    ]);
    expect(termsIn(await search('en', 'customer_id', 'eq', 'Elsewhere'))).toEqual(['Elsewhere']);
  });
});

describe('a list', () => {
  it.each([
    ['Germany, France;Spain', 'text', ['Germany', 'France', 'Spain']],
    ['"Smith, John", 5" disk', 'text', ['Smith, John', '5" disk']],
    ['1,234.5, 7; 8', 'number', ['1,234.5', '7', '8']],
    ['Mar 31, 2024, 2024-04-01,today', 'date', ['Mar 31, 2024', '2024-04-01', 'today']],
    ['2023, 2024', 'date', ['2023', '2024']],
  ])('typed as %s has its values', (typed, family, values) => {
    expect(splitList(typed, family)).toEqual(values);
  });

  it('is parted at commas where the form without scripts sent it, but not in a link', async () => {
    const sent = (term: string) => get('en', `model=orders&shown=orders&${rowOf('title', 'in', [term])}`);
    expect(namesIn(await sent('July, December'))).toEqual(['July', 'December']);
    const linked = await search('en', 'title', 'in', 'Smith, John');
    expect(namesIn(linked)).toEqual(['Smith, John']);
    expect(linked).toContain('value="&#34;Smith, John&#34;"');
    expect(namesIn(await sent('"Smith, John"'))).toEqual(['Smith, John']);
  });

  it('of whole numbers is parted at commas that cannot be thousands', async () => {
    expect(namesIn(await search('de', 'id', 'in', '1,12'))).toEqual(['July', 'Smith, John']);
  });

  it("says which of its values match nothing, another tenant's among them", async () => {
    const { body } = await request(app).get(`/parts/unmatched?${rowOf('title', 'in', ['July', 'Foreign', 'May'])}`);
    expect(body).toEqual({ lists: [{ node: 'form-0', values: ['Foreign', 'May'] }] });
  });
});
