import { createRequire } from 'node:module';
import express from 'express';
import { describe, expect, it } from 'vitest';
import { SearchView } from '../../src/index.js';
import { chromiumPath, launchBrowser } from '../support/browser.js';
import { createDatabase } from '../support/database.js';
import { listen } from '../support/ports.js';
import { addRow, enter, expectRows, expectText, finishRow, openPage, press } from '../support/search-page.js';
import { showroomOptions, showroomSql } from '../support/showroom.js';

describe.skipIf(!chromiumPath)("inside a host's page", async () => {
  if (!chromiumPath) return;
  const { db } = await createDatabase(showroomSql);
  const first = await SearchView.middleware(showroomOptions(db));
  const second = await SearchView.middleware(showroomOptions(db, { prefix: 'b', contextObjectName: 'other' }));
  const layout = (body: string) =>
    `<!doctype html><title>Host</title><script src="/jquery.js"></script><button>Mine</button>${body}`;
  const app = express()
    .get('/jquery.js', (_request, response) =>
      response.sendFile(createRequire(import.meta.url).resolve('jquery'), { dotfiles: 'allow' }),
    )
    .get('/bare', (_request, response) => response.send(layout('')))
    .get('/one', first, (_request, response) => {
      response.send(layout(`<select id="mine"><option>cars<option>users</select>${response.locals.search}`));
    })
    .get('/own', first, (_request, response) => {
      const { search } = response.locals;
      response.send(layout(`${search.renderSearchForm()}<output>${search.results.count} found</output>`));
    })
    .all('/two', first, second, (_request, response) => {
      response.send(layout(`<div id="a">${response.locals.search}</div><div id="b">${response.locals.other}</div>`));
    });
  const [origin, browser] = [await listen(app), await launchBrowser()];
  const open = (address: string) => openPage(browser, origin + address);

  it("two searches keep apart, and keep the host's parameters", async () => {
    const page = await open('/two?tab=3&model=cars&b-model=users');
    const [a, b] = [page.locator('#a'), page.locator('#b')];
    await enter(await addRow(page, 'Year', a), '1989');
    await expectRows(a, ['Comet']);
    await enter(await addRow(page, 'First name', b), 'sam');
    await expectRows(b, ['Barnes']);
    await page.reload();
    await expectRows(page, ['Comet', 'Barnes']);
    expect(page.url()).toContain('tab=3');
    await page.goBack();
    await expectRows(page, ['Comet', 'Byron', 'Quill', 'Byron', 'Barnes']);
  });

  it('results that the host writes itself come by a reload', async () => {
    const page = await open('/own?model=cars');
    await enter(await addRow(page, 'Year'), '1995');
    await page.getByText('3 found').waitFor();
    await page.goBack();
    await page.getByText('9 found').waitFor();
  });

  it("the host's jQuery and styles stay as they were", async () => {
    const look = `JSON.stringify([Object.keys(window).length, ...['body', 'button'].map((tag) => {
      const { font, color, background, margin, padding, border, boxSizing } = getComputedStyle(document.querySelector(tag));
      return [font, color, background, margin, padding, border, boxSizing];
    })])`;
    const bare = await (await open('/bare')).evaluate(look);
    const page = await open('/one?model=cars');
    expect(await page.evaluate(look)).toBe(bare);
    expect(await page.evaluate('typeof $.fn.appsearch')).toBe('function');
  });

  it('the plugin takes options, and tells of a new field', async () => {
    const page = await open('/one?model=cars');
    await page.evaluate(`void $('form')
      .appsearch({
        getFields: async (scope, load) => ({ choices: (await load()).choices.filter(({ family }) => family === 'number') }),
        updateFieldList: (choices) => choices.map((choice) => ({ ...choice, label: choice.label.toUpperCase() })),
        getOperators: async (field, load) => ({ ...(await load()), description: 'of ' + field.model }),
        updateOperatorList: (choices) => choices.filter(({ value }) => value === 'gt'),
        setFieldDescription: (element, { field, description }) => $(element).text(field + ' ' + description),
      })
      .on('field-updated', (event) => { document.title = event.detail.field; })`);
    await press(page, 'Add condition');
    await expect
      .poll(() => page.getByRole('listbox').getByRole('option').locator('span').allTextContents())
      .toEqual(['YEAR', 'PRICE', 'PAID', 'MAKE']);
    const row = await finishRow(page, 'YEAR', page);
    await expectText(row, 'year of cars');
    expect([await row.locator('option').count(), await page.title()]).toEqual([1, 'year']);
    await enter(row, '1999');
    await expectRows(page, ['Dash']);
  });

  it("the plugin follows a model menu of the host's", async () => {
    const page = await open('/one?model=cars');
    await page.evaluate(`void $('form').appsearch({ modelSelect: '#mine' })`);
    await page.locator('#mine').selectOption('users');
    await expectRows(page, ['Byron', 'Quill', 'Byron', 'Barnes']);
  });

  it('the plugin can be told to search only when asked', async () => {
    const page = await open('/one?model=cars');
    await page.evaluate(`void $('form').appsearch({ live: false })`);
    const sent: string[] = [];
    page.on('request', (request) => request.url().includes('parts/search') && sent.push(request.url()));
    await page.getByLabel('Before 1980').check();
    await page.getByLabel('Keywords').fill('ivy');
    await press(page, 'Search');
    await expectRows(page, ['Ivy']);
    expect(sent).toHaveLength(1);
  });
});
