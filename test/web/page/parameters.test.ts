import express from 'express';
import request from 'supertest';
import { describe, expect, it } from 'vitest';
import { createDatabase } from '../../support/database.js';
import { errorsIn, namesIn, rows, showroom, showroomSql } from '../../support/showroom.js';

const { db } = await createDatabase(showroomSql);
const app = await showroom(db);
const get = (query: string, on = app) => request(on).get(`/search?${query}`);
const found = async (query: string, on = app) => namesIn((await get(query, on).expect(200)).text);
const where = (text: string) => `where=${encodeURIComponent(text)}`;

describe('form rows', () => {
  it('fold from the left, and the summary shows the parentheses', async () => {
    const { text } = await get(
      rows(['year', 'eq', '1990'], ['year', 'eq', '1999', '', 'or'], ['sold', 'eq', 'yes', '', 'and']),
    );
    expect(namesIn(text)).toEqual(['Bolt']);
    expect(text).toContain('where (Year = 1990 or Year = 1999), Sold is yes');
  });

  it('may change between and and or more often than groups may nest', async () => {
    const many = Array.from({ length: 60 }, (_, n) =>
      n % 2 ? ['year', 'eq', '1990', '', 'or'] : ['year', 'eq', '1999'],
    );
    expect(await found(rows(...many))).toEqual(['Ace', 'Bolt']);
  });

  it('are read in the order of their numbers, whatever the gaps and the total', async () => {
    const query =
      'form-10-field=year&form-10-operator=eq&form-10-term=1999&form-10-type=or&form-2-field=year&form-2-operator=eq&form-2-term=1990';
    expect(await found(`model=cars&form-TOTAL_FORMS=1&${query}`)).toEqual(['Ace', 'Bolt']);
  });

  it('skip a blank row, and ignore the boxes that an operator hides', async () => {
    expect(
      await found(rows(['', 'eq', ''], ['price', 'not_exists', 'left over'], ['year', 'gt', '1970', '1971'])),
    ).toEqual(['Dash', 'Ivy']);
  });

  it('take a list longer than the query parser of the host allows', async () => {
    const terms = Array.from({ length: 30 }, (_, n) => `&form-0-term=${1961 + n}`).join('');
    const host = await showroom(db, {}, express().set('query parser', 'extended'));
    expect(await found(rows(['year', 'in', '1999']) + terms, host)).toEqual([
      'Ace',
      'Bolt',
      'Comet',
      '&lt;b&gt;Hex&lt;/b&gt;',
      'Ivy',
    ]);
  });

  it('are joined by AND with the text, the keywords and the filters', async () => {
    const query = `${rows(['year', 'eq', '1990'], ['year', 'eq', '1995', '', 'or'])}&${where('price < 2000')}&q=barn`;
    expect(await found(query)).toEqual(['Ace', 'Echo']);
    expect(await found(`${query}&filter-fuel=petrol`)).toEqual(['Ace']);
  });

  it('read a number by the locale, while the text syntax always means a decimal point', async () => {
    const german = await showroom(db, { locale: 'de' });
    expect(await found(rows(['price', 'eq', '1.234']), german)).toEqual(['Ace']);
    expect(await found(`model=cars&${where('price = 1.234')}`, german)).toEqual(['Bolt']);
    expect(errorsIn((await get(rows(['price', 'eq', '1.234']))).text)[0]).toContain('could mean 1234 or 1.234');
  });

  it('cut days in the time zone of the address', async () => {
    expect(await found(rows(['seen', 'eq', '2024-03-31']))).toEqual(['Ace', 'Bolt']);
    expect(await found(`${rows(['seen', 'eq', '2024-03-31'])}&tz=Europe/Berlin`)).toEqual(['Bolt']);
  });
});

describe('bad input', () => {
  it.each([
    [rows(['year', 'gt', 'plenty']), '"plenty" is not a number. Write one like 42 or 1234.5.'],
    [rows(['year', 'gt', '']), 'Enter a value, or remove this condition.'],
    [rows(['', 'eq', 'Ace']), 'Choose a field, or remove this condition.'],
    [rows(['year', '', '1990']), 'Choose an operator.'],
    [rows(['year', 'between', '', '1990']), 'Enter both ends of the range.'],
    [`${rows(['year', 'eq', '1990'])}&form-0-term=1991`, 'This operator takes one value.'],
    [rows(['year', 'eq', '1990', '', 'xor']), 'A row is joined by "and" or "or".'],
    [rows(['yaer', 'eq', '1990']), 'There is no field "yaer" in cars.'],
    [rows(['year', 'similar', '1990']), 'Year has no operator "similar".'],
    [rows(['nickname', 'matches', '(']), 'This pattern is broken'],
    [rows(...Array(201).fill(['year', 'exists'])), 'at most 200 conditions'],
    ['model=cars&form-0-feild=year', 'There is no parameter "form-0-feild".'],
    ['model=cars&filter-young=on', 'There is no filter "young" in cars.'],
    ['model=cars&filter-fuel=coal', '"coal" is not one of the choices'],
    [`model=cars&${where('year >')}`, 'a value'],
    [`model=cars&${where('and()')}`, 'at least one condition'],
    [`model=cars&${where('any(owners: shoe = 4)')}`, 'There is no field "shoe" in owners.'],
    ['model=cars&tree=[', 'The conditions could not be read.'],
    ['model=cars&sort=owners.last_name', 'cannot be sorted by'],
    ['model=cars&limit=many', '"limit" is not valid'],
    ['model=cars&tz=Mars', 'is not a time zone'],
    ['model=cars&cursor=x', 'cursor'],
    ['model=cars&format=pdf', 'The format must be one of: csv, xlsx, json.'],
    ['model=boats', 'There is no model "boats".'],
    [where('year = 1990'), 'Choose what to search before adding conditions.'],
    ['q=barn&format=csv', 'An export needs a search of one model.'],
  ])('%# gets one error, the form and no rows', async (query, message) => {
    const { text } = await get(query).expect(400).expect('Content-Type', /html/);
    expect(errorsIn(text)).toEqual([expect.stringContaining(message)]);
    expect(text).toContain('<form');
    expect(namesIn(text)).toEqual([]);
  });

  it('is kept as it was typed, escaped, with each error in its own row', async () => {
    const { text } = await get(
      `${rows(['year', 'gt', '"><i>'], ['nickname', 'eq', 'Ace'], ['bought', 'eq', 'someday'])}&q=<i>`,
    );
    const lines = text.split('appsearch-plain').slice(1, 4);
    expect(lines.map((line) => errorsIn(line.split('<noscript>')[0]!).length)).toEqual([1, 0, 1]);
    expect(lines[0]).toContain('value="&#34;&gt;&lt;i&gt;"');
    expect(text).not.toContain('<i>');
  });

  it('is answered in JSON where JSON was asked for', async () => {
    const { body } = await get(`${rows(['yaer', 'eq', '1'])}&format=json`).expect(400);
    expect(body.errors).toMatchObject([{ code: 'unknown_field' }]);
  });
});

describe('a posted search', () => {
  const search = rows(['year', 'in', '1990']) + '&form-0-term=1'.repeat(2000);
  const post = (on: express.Express, body: object) => request(on).post('/search').type('form').send(body);

  it('is read whole, with or without a body parser of the host', async () => {
    const parsing = await showroom(db, {}, express().use(express.urlencoded({ extended: true })));
    for (const host of [app, parsing]) expect(namesIn((await post(host, { search })).text)).toEqual(['Ace']);
  });

  it('is refused when it is too large or not one field', async () => {
    await post(await showroom(db, { limits: { requestBytes: 1000 } }), { search }).expect(413, /at most 1000 bytes/);
    await post(app, { model: 'cars' }).expect(400, /the field "search"/);
  });
});
