import { describe, expect, it } from 'vitest';
import { savedSearchesMigration } from '../../src/index.js';
import { chromiumPath, launchBrowser } from '../support/browser.js';
import { createDatabase } from '../support/database.js';
import { listen } from '../support/ports.js';
import { expectRows, expectText, openPage, press } from '../support/search-page.js';
import { rows, showroom, showroomSql } from '../support/showroom.js';

describe.skipIf(!chromiumPath)('saved searches', async () => {
  if (!chromiumPath) return;
  const { db } = await createDatabase(showroomSql);
  await savedSearchesMigration.up(db);
  const app = await showroom(db, {
    savedSearches: true,
    getUser: ({ headers }) => headers['x-user'] && { id: headers['x-user'] },
  });
  const [origin, browser] = [await listen(app), await launchBrowser()];
  const openMenu = async (user: string, query = '') => {
    const page = await openPage(browser, `${origin}/search?${query}`, { extraHTTPHeaders: { 'X-User': user } });
    await page.getByText('Saved', { exact: true }).click();
    return page;
  };

  it('are named, renamed and shared, reopened by another reader, and deleted', async () => {
    const page = await openMenu('ada', `${rows(['year', 'gt', '1995'])}&sort=-year`);
    await press(page, 'Save this search');
    await page.getByLabel('Name', { exact: true }).fill('Young');
    await page.keyboard.press('Enter');
    await press(page, 'Rename or delete Young');
    await page.getByLabel('Name', { exact: true }).fill('<i>Recent</i>');
    await page.getByLabel('Share with everyone').check();
    await press(page, 'Save');
    await page.getByRole('link', { name: '<i>Recent</i>' }).waitFor();

    const visitor = await openMenu('');
    await expectText(visitor.locator('.appsearch-saved'), 'Log in to save a search.');
    expect(await visitor.getByRole('button', { name: /Rename/ }).count()).toBe(0);
    await visitor.getByRole('link', { name: '<i>Recent</i>' }).click();
    await expectRows(visitor, ['Dash', 'Bolt']);
    await visitor.getByRole('button', { name: 'Field: Year' }).waitFor();

    await press(page, 'Rename or delete <i>Recent</i>');
    await press(page, 'Delete');
    await press(page, 'Delete for good');
    await page.getByText('No saved searches yet.').waitFor();
  });

  it('that name a field since removed open with an error on that row', async () => {
    const page = await openPage(browser, `${origin}/search?model=cars&where=year+%3E+1995+and+colour+%3D+"red"`);
    await expectText(page.locator('.appsearch-row').last().getByRole('alert'), 'There is no field "colour"');
    await press(page, 'Remove condition');
    await expectRows(page, ['Bolt', 'Dash']);
  });
});
