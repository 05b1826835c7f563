import { describe, expect, it } from 'vitest';
import { savedSearchesMigration } from '../../src/index.js';
import { chromiumPath, launchBrowser } from '../support/browser.js';
import { createDatabase } from '../support/database.js';
import { listen } from '../support/ports.js';
import { choose, expectRows, expectText, openPage, press } from '../support/search-page.js';
import { showroom, showroomSql } from '../support/showroom.js';

describe.skipIf(!chromiumPath)('a summary', async () => {
  if (!chromiumPath) return;
  const { db } = await createDatabase(showroomSql);
  await savedSearchesMigration.up(db);
  const app = await showroom(db, { savedSearches: true, getUser: () => ({ id: 1 }) });
  const [origin, browser] = [await listen(app), await launchBrowser()];
  const open = (query: string) => openPage(browser, `${origin}/search?${query}`);

  it('is made by clicking, follows the keywords, and a bar opens its records', async () => {
    const page = await open('model=cars');
    await page.getByRole('link', { name: 'Summarize' }).click();
    await expectText(page.locator('.appsearch-figures'), 'Number of cars9');
    await page.locator('summary', { hasText: 'Group by' }).click();
    await press(page, 'Another field…');
    await choose(page, 'Fuel');
    await expectRows(page, ['Petrol', '(none)', 'Diesel']);
    await page.getByLabel('Keywords').fill('-barn');
    await page.keyboard.press('Enter');
    await page.getByTitle('Petrol: 3').click();
    await expectRows(page, ['Comet', 'Dash', 'Gust']);
    await page.getByRole('button', { name: 'Field: Fuel' }).waitFor();
  });

  it('keeps only some groups, and is saved and opened again', async () => {
    const page = await open('model=cars&group=make_id&measure=sum(price)&sort=sum(price)');
    await page.getByText('Only groups where…').click();
    await page.getByRole('spinbutton').fill('900.5');
    await page.keyboard.press('Enter');
    await expectRows(page, ['Volvo', 'Saab']);
    await page.getByText('Saved', { exact: true }).click();
    await press(page, 'Save this search');
    await page.keyboard.press('Enter');
    await page.getByText('Saved as').waitFor();
    await page.goto(`${origin}/search`);
    await page.getByText('Saved', { exact: true }).click();
    await page.getByRole('link', { name: 'Total of price by make' }).click();
    await expectRows(page, ['Volvo', 'Saab']);
  });

  it('is not needed to sort records by a total', async () => {
    const page = await open('model=cars&limit=2');
    await page.getByText('Columns', { exact: true }).click();
    await press(page, 'Sort by…');
    await choose(page, 'Number of owners');
    await press(page, 'Apply');
    await expectRows(page, ['Gust', 'Comet']);
    expect(await page.locator('th[aria-sort="descending"]').innerText()).toBe('Number of owners');
  });
});
