import fs from 'node:fs';
import express from 'express';
import request from 'supertest';
import { describe, expect, it } from 'vitest';
import { formatMessage } from '../../../src/i18n/format.js';
import { inLanguage } from '../../../src/i18n/translate.js';
import { defaultMessages, SearchView, type SearchViewOptions } from '../../../src/index.js';
import { periodMessages } from '../../../src/query/values/period-messages.js';
import { periodLabel, periodTerm } from '../../../src/query/values/period-words.js';
import { shippedCatalogs } from '../../../src/web/messages/languages.js';
import { createDatabase } from '../../support/database.js';
import { stateIn } from '../../support/page-state.js';
import { errorsIn, namesIn, rows, showroom, showroomOptions, showroomSql } from '../../support/showroom.js';

const catalogs = await Promise.all(
  [...shippedCatalogs].map(async ([tag, load]) => [tag, (await load()).catalog] as const),
);

/** The names that a message fills in, in the forms for one and for several. */
function placeholdersOf(message: string, tag: string): string[] {
  const forms = [1, 7777].map((count) => formatMessage(message, { count }, tag).replaceAll('7777', '{count}'));
  return [...new Set(forms.join().match(/\{[^}]*\}?|\}/g))].sort();
}

describe.each(catalogs)('the catalog %s', (tag, catalog) => {
  it('has every message, and no other', () => {
    expect(Object.keys(catalog).sort()).toEqual(Object.keys(defaultMessages).sort());
  });

  it('has the placeholders of the English in each', () => {
    const differing = Object.entries(defaultMessages).filter(
      ([key, english]) => placeholdersOf(catalog[key] ?? english, tag).join() !== placeholdersOf(english, 'en').join(),
    );
    expect(differing).toEqual([]);
  });

  it('reads back each relative date that it writes', () => {
    const terms = Object.values(periodMessages).flatMap((message) =>
      [1, 30].map((count) => formatMessage(message, { count }, 'en')),
    );
    inLanguage({ tag, catalog }, () => {
      expect(terms.filter((term) => periodLabel(term) === term)).toEqual([]);
      expect(terms.map((term) => periodTerm(periodLabel(term).toUpperCase()))).toEqual(terms);
    });
  });
});

it('gathers every table of messages, and no key stands in two', async () => {
  const source = new URL('../../../src/', import.meta.url);
  const files = fs
    .readdirSync(source, { recursive: true, encoding: 'utf8' })
    .filter((file) => /messages(\/(form|results))?\.ts$/.test(file));
  const modules = await Promise.all(files.map((file) => import(new URL(file, source).href)));
  const keys = modules.flatMap((exported) =>
    Object.entries<object>(exported).flatMap(([name, table]) => (name.endsWith('Messages') ? Object.keys(table) : [])),
  );
  expect(keys).toContain('value.notANumber');
  expect(keys.filter((key, index) => !(key in defaultMessages) || keys.indexOf(key) < index)).toEqual([]);
});

describe('the language of a page', async () => {
  const { db } = await createDatabase(showroomSql);
  const translations = { it: { 'form.submit': 'Cerca' }, fr: { 'form.submit': 'Allez' } };
  const auto = await showroom(db, { language: 'auto', translations, messages: { 'page.title': 'Acme' } });
  const get = (app: express.Express, asked: string, query = 'model=cars') =>
    request(app).get(`/search?${query}`).set('Accept-Language', asked);
  const buttonIn = ({ text }: { text: string }) => /search-button">(.*?)</.exec(text)?.[1];

  it.each([
    ['de-CH,en;q=0.5', 'de', 'Suchen'],
    ['ja,es;q=0.8,de;q=0.2', 'es', 'Buscar'],
    ['fr', 'fr', 'Allez'],
    ['it-IT', 'it', 'Cerca'],
    ['ja', 'en', 'Search'],
  ])('follows a browser that asks for %s', async (asked, tag, button) => {
    const reply = await get(auto, asked).expect('Vary', /Accept-Language/);
    expect(buttonIn(reply)).toBe(button);
    expect(reply.text).toMatch(new RegExp(`<html lang="${tag}".*Acme`, 's'));
  });

  it('is English without an option, and fixed with one, whatever the browser asks', async () => {
    expect(buttonIn(await get(await showroom(db), 'de'))).toBe('Search');
    expect(buttonIn(await get(await showroom(db, { language: 'es' }), 'de'))).toBe('Buscar');
  });

  it('holds for errors about values, queries and texts, also when requests overlap', async () => {
    const replies = await Promise.all([
      get(auto, 'de', rows(['year', 'eq', 'viel'])),
      get(auto, 'fr', rows(['yaer', 'eq', '1'])),
      get(auto, 'es', 'model=cars&where=year'),
      get(auto, 'en', rows(['year', 'eq', 'viel'])),
    ]);
    expect(replies.map(({ text }) => errorsIn(text)[0])).toEqual([
      '"viel" ist keine Zahl. Schreiben Sie etwa 42 oder 1234,5.',
      'Il n’y a pas de champ "yaer" dans cars. Vouliez-vous dire « year » ?',
      expect.stringContaining('En el carácter 5: se esperaba un operador'),
      '"viel" is not a number. Write one like 42 or 1234.5.',
    ]);
  });

  it("holds for the API's errors and labels, after a body has been read", async () => {
    const post = (body: object) =>
      request(auto)
        .post('/search/api/search')
        .set('Accept-Language', 'de')
        .send({ model: 'cars', ...body });
    expect((await post({ columns: ['count(comments)'] })).body.columns[0].label).toBe('Anzahl comments');
    expect((await post({ sort: ['wheels'] })).body.errors).toMatchObject([
      { code: 'unknown_field', message: 'Es gibt kein Feld "wheels" in cars.' },
    ]);
  });

  it('holds for relative dates, which the address has in English', async () => {
    const { text } = await get(auto, 'de', rows(['bought', 'eq', 'letzte 3 tage']));
    expect(namesIn(text)).toEqual(['Comet']);
    expect(text).toContain('mit Bought = letzte 3 Tage');
    expect(stateIn(text)).toMatchObject({
      address: expect.stringContaining('form-0-term=last+3+days'),
      termLabels: [{ term: 'last 3 days', label: 'letzte 3 Tage' }],
    });
  });

  it("holds in a host's own route", async () => {
    const middleware = await SearchView.middleware(showroomOptions(db, { language: 'de' }));
    const host = express().get('/search', middleware, (_request, response) =>
      response.send(`${response.locals.search}`),
    );
    expect(buttonIn(await get(host, 'en'))).toBe('Suchen');
  });

  it('takes a replaced "exists" for every kind of field', async () => {
    const app = await showroom(db, { messages: { 'operator.not_exists': 'is missing' } });
    const { body } = await request(app).get('/search/api/operators?model=cars&field=story');
    expect(body.choices).toContainEqual(expect.objectContaining({ value: 'not_exists', label: 'is missing' }));
  });

  it.each([
    [{ language: 'nl' }, 'There is no language "nl". Choose one of: auto, en, de, es, fr.'],
    [{ translations: { de_DE: {} } }, '"de_DE" in "translations" is not a language.'],
    [{ language: 'it', translations: { it: { 'form.sumbit': 'Cerca' } } }, 'Did you mean "form.submit"?'],
  ])('is refused at start-up with %j', async (options, message) => {
    await expect(showroom(db, options as Partial<SearchViewOptions>)).rejects.toThrow(message);
  });
});
