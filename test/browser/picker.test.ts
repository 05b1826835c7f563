import { describe, expect, it, onTestFinished } from 'vitest';
import { everyTable } from '../../src/registry/models.js';
import { chromiumPath, launchBrowser } from '../support/browser.js';
import { createDatabase } from '../support/database.js';
import { listen } from '../support/ports.js';
import { choose, enter, expectRows, expectText, finishRow, holdBack, openPage, press } from '../support/search-page.js';
import { showroom, showroomSql } from '../support/showroom.js';

describe.skipIf(!chromiumPath)('the field picker', async () => {
  if (!chromiumPath) return;
  const columns = Array.from({ length: 1500 }, (_, n) => `measure_${n} int`).join();
  const { db } = await createDatabase(`${showroomSql}; CREATE TABLE wide (id int PRIMARY KEY, ${columns})`);
  const [origin, browser] = [await listen(await showroom(db, { registry: everyTable })), await launchBrowser()];
  const open = (query: string) => openPage(browser, `${origin}/search?${query}`);

  it('goes into relations and back', async () => {
    const page = await open('model=makes&columns=name');
    await press(page, 'Add condition');
    await choose(page, 'Cars: more fields');
    await choose(page, 'Comments: more fields');
    await choose(page, 'Back to Cars');
    await enter(await finishRow(page, 'User last name', page), 'barnes');
    await expectRows(page, ['Volvo']);
    await page.getByRole('button', { name: 'Field: Car user last name' }).waitFor();
  });

  it('draws only some of very many fields, and finds any by typing', async () => {
    const page = await open('model=wide');
    await press(page, 'Add condition');
    await page.getByText('1351 more').waitFor();
    await page.getByLabel('Find a field').fill('1499 meas');
    await expect
      .poll(() => page.getByRole('listbox').getByRole('option').locator('span').allTextContents())
      .toEqual(['Measure 1499']);
  });

  it.each([
    ['make', 'Make'],
    ['make na', 'Make name'],
    ['make id', 'Make'],
    ['how many owners', 'Number of car owners'],
  ])('takes "%s" to mean %s', async (typed, label) => {
    const page = await open('model=cars');
    await press(page, 'Add condition');
    await page.getByLabel('Find a field').fill(typed);
    await expect.poll(() => page.locator('[aria-selected="true"] > span').allTextContents()).toEqual([label]);
  });

  it('finds a field three relations away, with its path and type, though Enter comes before the answer', async () => {
    const page = await open('model=makes&columns=name');
    await press(page, 'Add condition');
    await page.getByLabel('Find a field').fill('group name');
    await expectText(page.locator('[aria-selected="true"]'), 'Cars › Users › Groupstext');
    const { held, release } = await holdBack(page, /parts\/fields/);
    await page.getByLabel('Find a field').fill('last name');
    await page.keyboard.press('Enter');
    await held;
    release();
    await page.getByRole('button', { name: 'Field: Car user last name' }).waitFor();
  });

  it('stays inside a short window', async () => {
    const page = await open('model=cars');
    onTestFinished(() => page.setViewportSize({ width: 1280, height: 720 }));
    await page.setViewportSize({ width: 390, height: 400 });
    await press(page, 'Add condition');
    await page.getByRole('option', { name: 'Year' }).waitFor();
    const { x, y, width, height } = (await page.locator('.appsearch-picker').boundingBox())!;
    expect([x >= 0, y >= 0, x + width <= 390, y + height <= 400]).toEqual([true, true, true, true]);
  });

  it('builds a search by keyboard alone, and gives the focus back on Escape', async () => {
    const page = await open('model=cars&columns=nickname');
    const { keyboard } = page;
    const focused = () =>
      page.locator(':focus').evaluate((element) => element.getAttribute('aria-label') ?? element.textContent);
    await page.getByLabel('Keywords').focus();
    for (const key of ['Tab', 'Tab', 'Enter', 'Escape']) await keyboard.press(key);
    expect(await focused()).toBe('Add condition');
    await keyboard.press('Enter');
    await keyboard.type('make nam');
    await page.getByRole('option', { name: 'Make name' }).waitFor();
    await keyboard.press('Enter');
    await expect.poll(focused).toBe('Value');
    await keyboard.type('fi');
    await expect.poll(() => page.getByRole('listbox').getByRole('option').allTextContents()).toEqual(['Fiat']);
    for (const key of ['ArrowDown', 'Enter']) await keyboard.press(key);
    await expectRows(page, ['Echo', 'Ivy']);
    for (const key of ['Tab', 'Tab', 'Enter']) await keyboard.press(key);
    await expect.poll(() => page.locator('tbody tr').count()).toBe(9);
    expect(await focused()).toBe('Add condition');
  });
});
