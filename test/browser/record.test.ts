import { describe, expect, it } from 'vitest';
import { everyTable } from '../../src/registry/models.js';
import { chromiumPath, launchBrowser } from '../support/browser.js';
import { createDatabase } from '../support/database.js';
import { listen } from '../support/ports.js';
import { expectText, holdBack, openPage } from '../support/search-page.js';
import { showroom } from '../support/showroom.js';

describe.skipIf(!chromiumPath)('a record', async () => {
  if (!chromiumPath) return;
  const { db } = await createDatabase(`
    CREATE TABLE shops (id int PRIMARY KEY, name text);
    CREATE TABLE orders (id int PRIMARY KEY, subject text, shop_id int REFERENCES shops, placed timestamptz);
    INSERT INTO shops VALUES (1, 'North'), (2, 'South');
    INSERT INTO orders SELECT n, 'Parcel ' || n, 1 + n % 2, '2024-03-31 23:30Z' FROM generate_series(1, 120) n`);
  const [origin, browser] = [await listen(await showroom(db, { registry: everyTable })), await launchBrowser()];
  const open = (query: string, options = {}) => openPage(browser, `${origin}/search?${query}`, options);
  type Page = Awaited<ReturnType<typeof open>>;
  const expectTitle = (page: Page, name: string) => expect.poll(() => page.locator('h2').innerText()).toBe(name);
  const focused = (page: Page) => page.evaluate('document.activeElement.textContent');

  it('opens on a click in its row, and Back returns to the same place', async () => {
    const page = await open('model=orders&q=parcel');
    const row = page.locator('tbody tr').nth(39);
    await row.scrollIntoViewIfNeeded();
    const top = await page.evaluate<number>('scrollY');
    expect([top > 500, (await page.locator('th').first().boundingBox())?.y]).toEqual([true, 0]);
    await row.locator('td').last().click();
    await expectTitle(page, 'Parcel 40');
    await page.getByRole('link', { name: 'North' }).click();
    await expectTitle(page, 'North');
    await page.goBack();
    await expectTitle(page, 'Parcel 40');
    await page.goBack();
    await expectTitle(page, '120 orders');
    expect([await page.evaluate('scrollY'), await focused(page)]).toEqual([top, '40']);
    expect(await page.getByLabel('Keywords').inputValue()).toBe('parcel');
  });

  it('is stepped through by keyboard, past the end of a page', async () => {
    const page = await open('model=orders&record=49&sort=id');
    await page.getByRole('link', { name: 'Next' }).focus();
    for (const name of ['Parcel 50', 'Parcel 51']) {
      await page.keyboard.press('Enter');
      await expectTitle(page, name);
    }
    await page.getByRole('link', { name: 'Back to the results' }).press('Enter');
    await expectText(page.locator('.appsearch-foot'), '51–100 of 120');
    expect(await focused(page)).toBe('51');
  });

  it('opens from a card on a phone, without scripts', async () => {
    const page = await open('model=orders&sort=-id', {
      javaScriptEnabled: false,
      viewport: { width: 390, height: 700 },
    });
    const [first, second] = await Promise.all([0, 1].map((n) => page.locator('td').nth(n).boundingBox()));
    expect([second?.x, (second?.y ?? 0) > (first?.y ?? 0)]).toEqual([first?.x, true]);
    await page.getByRole('link', { name: '90', exact: true }).click();
    await page.getByRole('link', { name: 'Next' }).click();
    await expectTitle(page, 'Parcel 89');
    await page.getByRole('link', { name: 'Back to the results' }).click();
    await expectText(page.locator(':target'), '89');
  });

  it('does not wait for a slow count of its lists', async () => {
    const { db: large } = await createDatabase(`
      CREATE TABLE shops (id int PRIMARY KEY);
      CREATE TABLE orders (id int PRIMARY KEY, shop_id int REFERENCES shops);
      INSERT INTO shops VALUES (1);
      INSERT INTO orders SELECT generate_series(1, 30000), 1; ANALYZE`);
    const other = await listen(await showroom(large, { registry: everyTable, limits: { countBudget: 1 } }));
    const page = await open('model=shops');
    const { held, release } = await holdBack(page, /parts\/related/);
    await page.goto(`${other}/search?model=shops&record=1`);
    await held;
    await expectText(page.locator('h3'), 'Orders More than');
    release();
    await expectText(page.locator('h3'), 'Orders 30,000');
  });

  it("keeps the reader's time zone from the start page on, through Search and Clear", async () => {
    const page = await open('', { timezoneId: 'Asia/Tokyo' });
    const expectTokyo = async (count: string) => {
      await expectTitle(page, count);
      await expectText(page.locator('tbody tr').first(), '1 Apr 2024, 08:30');
      await expectText(page.locator('th').last(), 'Asia/Tokyo');
    };
    await expect.poll(() => page.evaluate('document.activeElement.name')).toBe('q');
    await page.getByRole('link', { name: 'Orders' }).click();
    await expectTokyo('120 orders');
    await page.getByLabel('Keywords').fill('"parcel 120"');
    await page.keyboard.press('Enter');
    await expectTokyo('1 order');
    await page.getByRole('link', { name: 'Clear' }).click();
    await expectTokyo('120 orders');
    await page.goto(`${origin}/search?model=orders`);
    await expectTokyo('120 orders');
  });

  it('leaves a link that asks about a day in the zone that it was made for', async () => {
    const page = await open('model=orders&where=placed+%3D+2024-03-31', { timezoneId: 'Asia/Tokyo' });
    await page.getByRole('link', { name: 'Subject' }).click();
    await page.locator('th[aria-sort]').waitFor();
    await expectTitle(page, '120 orders');
    await expectText(page.locator('th').last(), 'UTC');
  });
});
