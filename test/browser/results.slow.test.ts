import { describe, expect, it } from 'vitest';
import { chromiumPath, launchBrowser } from '../support/browser.js';
import { createDatabase } from '../support/database.js';
import { listen } from '../support/ports.js';
import { addRow, choose, enter, expectRows, expectText, holdBack, openPage, press } from '../support/search-page.js';
import { rows, showroom, showroomSql } from '../support/showroom.js';

describe.skipIf(!chromiumPath)('results', async () => {
  if (!chromiumPath) return;
  const { db } = await createDatabase(showroomSql);
  const [origin, browser] = [await listen(await showroom(db)), await launchBrowser()];
  const open = (query: string, options = {}) => openPage(browser, `${origin}/search?${query}`, options);
  const type = async (page: Awaited<ReturnType<typeof open>>, words: string) => {
    await page.getByLabel('Keywords').fill(words);
    await page.getByLabel('Keywords').press('Enter');
  };

  it('come from picking a model, typing and Enter, with the matches highlighted', async () => {
    const page = await open('');
    await page.getByRole('link', { name: 'Cars' }).click();
    await page.keyboard.type('barn -too');
    await page.keyboard.press('Enter');
    await expectRows(page, ['Ace']);
    expect(await page.locator('mark').allTextContents()).toEqual(['barn']);
    expect([page.url(), await page.title()]).toEqual([
      `${origin}/search?model=cars&q=barn+-too`,
      'Cars matching “barn”, without “too”',
    ]);
  });

  it('come from every model where none is chosen, each group leading to its full list', async () => {
    const page = await open('');
    await type(page, 'barn');
    await expect.poll(async () => (await page.locator('h2').allInnerTexts()).toSorted()).toEqual(['1 user', '2 cars']);
    await page.getByRole('link', { name: 'See all users' }).click();
    await expectRows(page, ['Barnes']);
    expect(await page.getByLabel('What to search').inputValue()).toBe('users');
  });

  it('follow Back and Forward, form and all, without a reload', async () => {
    const page = await open(rows(['year', 'eq', '1989']));
    await page.evaluate('window.sameDocument = true');
    await enter(page.locator('.appsearch-row'), '2000');
    await expectRows(page, ['Dash']);
    await page.getByLabel('What to search').selectOption('users');
    await expectRows(page, ['Byron', 'Quill', 'Byron', 'Barnes']);
    await page.goBack();
    await page.goBack();
    await expectRows(page, ['Comet']);
    expect(await page.getByLabel('Value', { exact: true }).inputValue()).toBe('1989');
    await page.goForward();
    await expectRows(page, ['Dash']);
    expect(await page.evaluate('window.sameDocument')).toBe(true);
  });

  it('of a newer search cancel an older one', async () => {
    const page = await open('model=cars');
    const { held, release } = await holdBack(page, /q=ace/);
    const cancelled = page.waitForEvent('requestfailed', (sent) => sent.url().includes('q=ace'));
    await type(page, 'ace');
    await held;
    await type(page, 'ivy');
    await cancelled;
    release();
    await expectRows(page, ['Ivy']);
  });

  it('do not overwrite what is typed while a model is loading', async () => {
    const page = await open('');
    const { held, release } = await holdBack(page, /parts\/search/);
    await page.getByLabel('What to search').selectOption('users');
    await held;
    await page.getByLabel('Keywords').fill('quill');
    release();
    await page.getByRole('button', { name: 'Add condition' }).waitFor();
    expect(await page.getByLabel('Keywords').inputValue()).toBe('quill');
  });

  it('do not wait for a slow count, and keep it from page to page', async () => {
    const page = await open('');
    const { held, release } = await holdBack(page, /parts\/count/);
    await page.goto(`${origin}/search?model=cars&limit=2&count=none`);
    await held;
    await expectRows(page, ['Ace', 'Bolt']);
    await expectText(page.locator('h2'), 'More than 2 cars');
    release();
    await expectText(page.locator('h2'), '9 cars');
    await holdBack(page, /parts\/count/);
    await page.getByRole('link', { name: 'Next' }).click();
    await expectRows(page, ['Comet', 'Dash']);
    await expectText(page.locator('h2'), '9 cars');
  });

  it('fold a long text until it is clicked, but never over a match', async () => {
    const { db: other } = await createDatabase(
      `${showroomSql}; UPDATE cars SET story = repeat('Long ', 40) || 'ago' WHERE id = 9`,
    );
    const site = await listen(await showroom(other));
    const page = await openPage(browser, `${site}/search?${rows(['year', 'eq', '1971'])}`, {
      viewport: { width: 700, height: 700 },
    });
    const text = page.locator('td > div');
    const isCut = () => text.evaluate((element) => element.scrollHeight > element.clientHeight);
    expect(await isCut()).toBe(true);
    await text.click();
    expect(await isCut()).toBe(false);
    await type(page, 'ago');
    await text.locator('mark').waitFor();
    expect(await isCut()).toBe(false);
  });

  it('are sorted by a heading, both ways', async () => {
    const page = await open('model=cars&limit=2');
    await page.getByRole('link', { name: 'Year' }).click();
    await expectRows(page, ['<b>Hex</b>', 'Ivy']);
    await page.keyboard.press('Enter');
    await expectRows(page, ['Dash', 'Bolt']);
    expect(await page.locator('th[aria-sort="descending"]').textContent()).toBe('Year');
  });

  it('have the columns that are chosen, also in the next search', async () => {
    const page = await open('model=cars');
    const expectHeadings = (labels: string[]) =>
      expect.poll(() => page.locator('th').allTextContents()).toEqual(labels);
    await page.getByText('Columns', { exact: true }).click();
    for (const name of ['Story', 'Owners', 'Price']) await page.getByRole('checkbox', { name }).uncheck();
    await press(page, 'Add a column');
    await choose(page, 'Fuel');
    await expectHeadings(['Nickname', 'Year', 'Make', 'Fuel']);
    await type(page, 'bolt');
    await expectRows(page, ['Bolt']);
    await expectHeadings(['Nickname', 'Year', 'Make', 'Fuel']);
  });

  it('are narrowed by the filters beside the box', async () => {
    const page = await open('model=cars');
    await page.getByLabel('Before 1980').check();
    await expectRows(page, ['<b>Hex</b>', 'Ivy']);
    await page.getByRole('combobox', { name: 'Make' }).click();
    await choose(page, 'Fiat');
    await expectRows(page, ['Ivy']);
    await page.reload();
    expect(await page.getByRole('combobox', { name: 'Make' }).inputValue()).toBe('Fiat');
    await page.getByRole('link', { name: 'Clear' }).click();
    await expect.poll(() => page.locator('tbody tr').count()).toBe(9);
  });

  it('are narrowed by a bar of a facet or of a histogram', async () => {
    const page = await open(rows(['year', 'lt', '1991'], ['year', 'gt', '1998', '', 'or']));
    await press(page, 'Breakdown');
    await press(page, 'Petrol 3');
    await expectRows(page, ['Ace', 'Comet', 'Dash']);
    await page
      .locator('[data-facet="year"]')
      .getByRole('button', { name: /^1989: 1/ })
      .click();
    await expectRows(page, ['Comet']);
  });

  it('are counted by any field that is asked for', async () => {
    const page = await open('model=cars&facets=fuel');
    await press(page, 'Count by another field');
    // The first change is never answered, so the second is made on the old bars.
    await page.route(/parts\/search/, () => {}, { times: 1 });
    await choose(page, 'Owner last name');
    await press(page, 'Hide Fuel');
    await expect.poll(() => page.locator('h3').allInnerTexts()).toEqual(['Owner last name']);
    await press(page, 'Byron 3');
    await expectRows(page, ['Ace', 'Comet', 'Gust']);
  });

  it('that are empty say what to remove, and what that gives', async () => {
    const page = await open(`${rows(['year', 'gt', '1998'])}&filter-old=on`);
    await page.getByRole('button', { name: 'Remove Before 1980 2 cars' }).waitFor();
    await press(page, 'Remove Year > 1998 2 cars');
    await expectRows(page, ['<b>Hex</b>', 'Ivy']);
    expect(await page.locator('.appsearch-row').count()).toBe(0);
    await enter(await addRow(page, 'Nickname'), 'ace');
    await press(page, 'Remove Before 1980 1 car');
    await expectRows(page, ['Ace']);
    expect(await page.getByLabel('Before 1980').isChecked()).toBe(false);
  });

  it.each(['model=cars&', ''])('that are empty offer another spelling (%s)', async (model) => {
    const page = await open(`${model}q=rescuedd`);
    await page.getByRole('link', { name: /^rescued$/i }).click();
    await expectRows(page, ['Bolt']);
  });

  it("cut days in the reader's time zone", async () => {
    const page = await open('model=cars', { timezoneId: 'Europe/Berlin' });
    await enter(await addRow(page, 'Seen'), '2024-04-01');
    await expectRows(page, ['Ace']);
    expect(page.url()).toContain('tz=Europe%2FBerlin');
  });

  it('stay while there is an error, and go once it is corrected', async () => {
    const page = await open(rows(['year', 'eq', '1989']));
    await enter(page.locator('.appsearch-row'), 'many');
    await expectText(page.locator('.appsearch-setback'), 'the search before');
    await expectRows(page, ['Comet']);
    await enter(page.locator('.appsearch-row'), '2000');
    await expectRows(page, ['Dash']);
    expect(await page.locator('.appsearch-setback').count()).toBe(0);
  });

  it('say so when the server is out of reach, and come back after', async () => {
    const page = await open('model=cars');
    await page.context().setOffline(true);
    await type(page, 'ace');
    await expectText(page.getByRole('alert'), 'could not be reached');
    await page.context().setOffline(false);
    await press(page, 'Search');
    await expectRows(page, ['Ace']);
  });

  it('can be searched, narrowed, widened and sorted without scripts', async () => {
    const page = await open('', { javaScriptEnabled: false });
    const submit = (name = 'Search') => Promise.all([page.waitForEvent('load'), press(page, name)]);
    await page.getByLabel('What to search').selectOption('cars');
    await submit();
    await page.getByLabel('Field').selectOption({ label: 'Year' });
    await page.getByLabel('Operator').selectOption({ label: 'between' });
    await page.getByLabel('Value').fill('1989');
    await page.getByLabel('To', { exact: true }).fill('1990');
    await submit();
    await page.getByLabel('How these conditions combine').selectOption('or');
    await page.getByLabel('Field').last().selectOption({ label: 'Nickname' });
    await page.getByLabel('Value').last().fill('ivy');
    await submit();
    await expectRows(page, ['Ace', 'Comet', 'Ivy']);
    await submit('Remove condition');
    await page.getByRole('link', { name: 'Year' }).click();
    await expectRows(page, ['Comet', 'Ace']);
    await page.getByLabel('What to search').selectOption('users');
    await submit();
    await expectRows(page, ['Byron', 'Quill', 'Byron', 'Barnes']);
  });
});
