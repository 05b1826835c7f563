import path from 'node:path';
import ejs from 'ejs';
import express, { type Express, type Request } from 'express';
import type { Knex } from 'knex';
import request from 'supertest';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import {
  ConstraintForm,
  ConstraintFormset,
  ModelSelectionForm,
  Searcher,
  SearchView,
  type SearchViewOptions,
} from '../../src/index.js';
import { createDatabase } from '../support/database.js';
import { createFolder } from '../support/folders.js';
import { registryOf } from '../support/library.js';
import { cellsIn, errorsIn, namesIn, rows, showroom, showroomOptions, showroomSql } from '../support/showroom.js';

const { db } = await createDatabase(showroomSql);
const nineties = rows(['year', 'between', '1996', '1999']);
const page = async (options: Partial<SearchViewOptions>, query = nineties) =>
  (await request(await showroom(db, options)).get(`/search?${query}`)).text;
const withViews = (views: Record<string, string>): Express =>
  express().engine('ejs', ejs.renderFile).set('view engine', 'ejs').set('views', createFolder(views));

/** The searcher that the middleware hands to a route of the host's. */
async function searcherFor(query: string, options?: Partial<SearchViewOptions>): Promise<Searcher> {
  let searcher: Searcher | undefined;
  const app = express().get('/', await SearchView.middleware(showroomOptions(db, options)), (_request, response) => {
    searcher = response.locals.search;
    response.end();
  });
  await request(app).get(`/?${query}`);
  return searcher!;
}

describe('SearchView.router', () => {
  it.each([
    ['/', '/'],
    ['/a/b', '/a/b'],
    ['/a/b', '/a/b/'],
    ['/:team/find', '/red/find'],
  ])('mounted at %s and opened at %s finds its script, style sheet and API', async (mount, opened) => {
    const app = express().use(mount, await SearchView.router(showroomOptions(db)));
    const { text } = await request(app).get(opened).expect(200);
    const addresses = [...text.matchAll(/(?:href|src)="(\.\/.*?)"/g)].map(([, url]) => url!);
    expect(addresses).toHaveLength(3);
    for (const address of [...addresses, `${/data-routes="(.*?)"/.exec(text)![1]}api/models`]) {
      await request(app)
        .get(new URL(address, `http://host${opened}`).pathname)
        .expect(200);
    }
  });

  it('lets a browser keep an asset only under its present version', async () => {
    const app = await showroom(db);
    const [address] = /assets\/appsearch\.css\?v=\w+/.exec((await request(app).get('/search')).text)!;
    await request(app)
      .get(`/search/${address}`)
      .expect('Cache-Control', /immutable/)
      .expect('Content-Type', /css/);
    await request(app).get('/search/assets/appsearch.css?v=old').expect('Cache-Control', 'no-cache');
    await request(app).get('/search/assets/..%2Fpackage.json').expect(404);
  });

  it("renders a view of the host's, under the name that it chooses", async () => {
    const views = { 'mine.ejs': '<h1>Mine</h1><%- finder.renderResultsList() %>' };
    const app = await showroom(db, { template: 'mine', contextObjectName: 'finder' }, withViews(views));
    const { text } = await request(app).get(`/search?${nineties}`);
    expect([text.startsWith('<h1>Mine</h1>'), text.includes('<form'), namesIn(text)]).toEqual([true, false, ['Bolt']]);
  });

  it('takes its settings from a subclass', async () => {
    class Mine extends SearchView {
      override template = 'mine';
      override contextObjectName = 'finder';
      override getSearcherOptions({ query }: Request) {
        return { getDisplayFields: () => [String(query.show)] };
      }
    }
    const app = withViews({ 'mine.ejs': '<%- finder %>' }).use(await Mine.router(showroomOptions(db)));
    expect(cellsIn((await request(app).get(`/?${nineties}&show=fuel`)).text)).toEqual([['Diesel']]);
  });

  it('answers 500 for a hook that throws, and tells only the developer why', async () => {
    const fail = () => Promise.reject(new Error('the secret reason'));
    for (const options of [{ getUser: fail }, { processResults: fail }]) {
      const heard: unknown[] = [];
      const app = await showroom(db, { ...options, onError: (error) => heard.push(error) });
      const { text } = await request(app)
        .get(`/search?${nineties}`)
        .expect(500, /Something went wrong/);
      expect([text.includes('secret reason'), heard.length]).toEqual([false, 1]);
    }
  });

  it('leaves a denied model out of the menu', async () => {
    const registry = registryOf({ makes: {}, users: {}, groups: { hasPermission: () => false } });
    const html = await page({ registry }, '');
    expect([html.includes('Makes'), html.includes('Groups')]).toEqual([true, false]);
  });

  it('shows no key with opaque ids, and follows its own links', async () => {
    const app = await showroom(db, { opaqueIds: true });
    const [, model] = /<option value="(\w+)">Cars/.exec((await request(app).get('/search')).text)!;
    const { text } = await request(app).get(`/search?model=${model}&limit=2`);
    const [, sort] = /href="(\?[^"]*)"[^>]*>Year</.exec(text)!;
    expect(sort).not.toMatch(/year|cars/);
    expect(text).not.toMatch(/last_name|make_id/);
    expect(
      cellsIn((await request(app).get(`/search${sort!.replaceAll('&amp;', '&')}`)).text).map((row) => row[1]),
    ).toEqual(['1970', '1971']);
  });

  it.each([
    [{ messages: { 'form.sumbit': 'Go' } }, /no message "form.sumbit".*form.submit/],
    [{ templates: { result: 'x.ejs' } }, /no template "result".*results/],
    [{ templates: { form: 'missing.ejs' } }, /missing.ejs cannot be used/],
    [{ prefix: 'a b' }, /prefix/],
  ])('refuses %j at start-up', async (options, message) => {
    await expect(showroom(db, options as object)).rejects.toThrow(message);
  });
});

describe('SearchView.middleware', async () => {
  const middleware = await SearchView.middleware(showroomOptions(db));
  const app = express().all('/find', middleware, express.urlencoded(), ({ body }, response) => {
    response.send(`${body?.note ?? ''}${response.locals.search}`);
  });

  it("serves the plugin's requests and exports at the host's own address", async () => {
    const { body } = await request(app).get('/find?appsearch=api/operators&model=cars&field=sold').expect(200);
    expect(body.choices.map(({ value }: { value: string }) => value)).toEqual(['eq', 'ne']);
    await request(app)
      .get('/find?appsearch=assets/jquery.appsearch.js')
      .expect('Content-Type', /javascript/);
    await request(app)
      .get(`/find?${nineties}&format=json&columns=nickname`)
      .expect(200, [{ nickname: 'Bolt' }]);
    await request(app).get('/find?appsearch=nowhere').expect(404);
  });

  it("leaves a form of the host's unread", async () => {
    const { text } = await request(app).post(`/find?${nineties}`).type('form').send({ note: 'mine' });
    expect([text.startsWith('mine'), namesIn(text)]).toEqual([true, ['Bolt']]);
  });
});

describe('Searcher', () => {
  it('tells a template about the search', async () => {
    const search = await searcherFor(rows(['year', 'gt', '1995'], ['nickname', 'contains', 'o']));
    expect(search).toMatchObject({
      ready: true,
      model: 'cars',
      modelConfig: { keywordFields: ['nickname', 'story'] },
      modelSelectionForm: { cleanedData: { model: 'cars' } },
      constraintFormset: { cleanedData: [{ field: 'year' }, { field: 'nickname' }] },
      fieldDataUrl: '?appsearch=api/fields',
      operatorDataUrl: '?appsearch=api/operators',
      results: {
        count: 1,
        list: [{ id: '2', url: '/cars/2' }],
        naturalString: 'where Year > 1995, Nickname contains o',
      },
    });
    expect(search.results?.fields[0]).toEqual({ key: 'nickname', label: 'Nickname' });
  });

  it('gives every match as a builder', async () => {
    const { builder } = await (await searcherFor(`${rows(['year', 'gt', '1995'])}&limit=1`)).buildQueryset();
    expect((await builder).map(({ id }: { id: number }) => id)).toEqual([2, 4]);
  });

  it('is not ready, and builds nothing, without a valid search', async () => {
    const [empty, faulty] = [await searcherFor(''), await searcherFor(rows(['year', 'gt', '']))];
    expect([empty.ready, empty.status, faulty.ready, faulty.status]).toEqual([false, 200, false, 400]);
    await expect(faulty.buildQueryset()).rejects.toThrow('Enter a value');
  });

  class Unsold extends Searcher {
    override getDisplayFields(keys: readonly string[]) {
      return keys.slice(0, 2);
    }
    override narrowQueryset(builder: Knex.QueryBuilder) {
      builder.where('sold', false);
    }
    override processResults(results: NonNullable<Searcher['results']>) {
      return { ...results, list: results.list.toReversed() };
    }
  }
  const { getDisplayFields, narrowQueryset, processResults } = Unsold.prototype;

  it.each([
    ['a subclass', { searcherClass: Unsold }],
    ['options', { getDisplayFields, narrowQueryset, processResults }],
  ])('takes its columns, rows and results from %s', async (_how, options) => {
    const query = `${rows(['make.name', 'in', 'Volvo'])}&form-0-term=Fiat`;
    expect(cellsIn(await page(options, query))).toEqual([
      ['Ivy', '1971'],
      ['Gust', '1995'],
      ['Echo', '1995'],
    ]);
    expect(JSON.parse(await page(options, `${query}&format=json`))).toHaveLength(3);
  });
});

describe('replaced parts', () => {
  it('a model selection form can narrow the menu and refuse a choice', async () => {
    class CarsOnly extends ModelSelectionForm {
      override schema() {
        this.choices = this.choices.filter(({ value }) => value === 'cars');
        return super.schema().refine(({ model }) => model === 'cars', 'Only cars.');
      }
    }
    expect(await page({ modelSelectionFormClass: CarsOnly })).not.toContain('>Users<');
    const refused = await page({ modelSelectionFormClass: CarsOnly }, 'model=users');
    expect([errorsIn(refused), namesIn(refused)]).toEqual([['Only cars.'], []]);
  });

  it('a constraint form can change a row', async () => {
    class TwoDigitYears extends ConstraintForm {
      override schema() {
        return super.schema().transform((row) => ({ ...row, terms: row.terms.map((term) => `19${term}`) }));
      }
    }
    expect(namesIn(await page({ constraintFormClass: TwoDigitYears }, rows(['year', 'eq', '89'])))).toEqual(['Comet']);
  });

  it('a formset can judge the rows together', async () => {
    class OneRow extends ConstraintFormset {
      override schema() {
        return super.schema().pipe(z.array(z.any()).max(1, 'One row is enough.'));
      }
    }
    const html = await page({ constraintFormsetClass: OneRow }, rows(['price', 'exists'], ['story', 'exists']));
    expect([errorsIn(html), namesIn(html)]).toEqual([['One row is enough.'], []]);
  });

  it('each of the three templates can be replaced', async () => {
    const folder = createFolder({
      'all.ejs': '[<%- search.renderResultsList() %>|<%- search.renderSearchForm() %>]',
      'form.ejs': "<%= t('form.submit') %> <%= search.model %>",
      'list.ejs': '<%= search.results.count %> <%= search.results.naturalString %>',
    });
    const [search, form, results] = ['all', 'form', 'list'].map((name) => path.join(folder, `${name}.ejs`));
    expect(await page({ templates: { search, form, results } })).toMatch(
      /\[<div [^>]*>1 where Year between 1996 and 1999<\/div>\|Search cars]/,
    );
  });

  it('messages reach the page, the summary, the menus and the plugin', async () => {
    const messages = { 'form.submit': 'Suchen', 'operator.between': 'zwischen', 'builder.addGroup': 'Gruppe' };
    const html = await page({ messages });
    for (const text of ['>Suchen<', 'where Year zwischen 1996', '>zwischen</option>', 'Gruppe'])
      expect(html).toContain(text);
  });
});
