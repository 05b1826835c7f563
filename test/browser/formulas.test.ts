import { describe, expect, it } from 'vitest';
import { everyTable } from '../../src/registry/models.js';
import { chromiumPath, launchBrowser } from '../support/browser.js';
import { createDatabase } from '../support/database.js';
import { listen } from '../support/ports.js';
import { choose, enter, expectRows, expectText, finishRow, openPage, press } from '../support/search-page.js';
import { showroom, showroomSql } from '../support/showroom.js';

describe.skipIf(!chromiumPath)('formulas by clicking', async () => {
  if (!chromiumPath) return;
  const { db } = await createDatabase(showroomSql);
  const [origin, browser] = [await listen(await showroom(db, { registry: everyTable })), await launchBrowser()];
  const open = (query: string) => openPage(browser, `${origin}/search?${query}`);

  it('compare a total over some of the related rows, and reopen as they were built', async () => {
    const page = await open('model=makes&columns=name');
    await press(page, 'Add condition');
    await choose(page, 'Total of…');
    await enter(await finishRow(page, 'Total of car price', page), '1000');
    await expectRows(page, ['Saab']);
    await page.getByLabel('Operator').selectOption('lt');
    await expectRows(page, ['Volvo', 'Fiat']);
    await press(page, 'Only where…');
    await enter(await finishRow(page, 'Year', page), '1995');
    await expectRows(page, ['Saab', 'Volvo', 'Fiat']);
    expect(new URL(page.url()).searchParams.get('where')).toBe('sum(cars: price where year = 1995) < 1000');

    const controls = () => page.locator('[data-appsearch="conditions"]').ariaSnapshot();
    const built = await controls();
    await page.reload();
    expect(await controls()).toBe(built);
  });

  it('add a number of related rows as a column, only where a condition holds', async () => {
    const page = await open('model=makes&columns=name');
    await page.getByText('Columns', { exact: true }).click();
    await press(page, 'Add a column');
    await page.getByLabel('Find a field').fill('how many');
    await choose(page, 'Number of cars');
    const dialog = page.getByRole('dialog', { name: 'Number of cars' });
    await press(dialog, 'Only where…');
    const row = await finishRow(page, 'Year', dialog);
    await enter(row, 'late');
    await expectText(row.getByRole('alert'), '"late" is not a number');
    await row.getByLabel('Operator').selectOption('gt');
    await enter(row, '1994');
    await expect.poll(() => page.locator('tbody td:last-child').allTextContents()).toEqual(['1', '3', '1']);
  });

  it('calculate with fields, signs and numbers', async () => {
    const page = await open('model=cars&columns=nickname');
    await press(page, 'Add condition');
    await choose(page, 'Calculate…');
    await press(page, 'Add a field or number');
    await choose(page, 'Price');
    await press(page, '−');
    await choose(page, 'Paid');
    await press(page, '×');
    await page.getByLabel('Find a field').fill('0,5');
    await choose(page, 'The number 0.5');
    await expectText(page.getByRole('dialog'), '= Price − paid × 0.5');
    await press(page, 'Apply');
    await page.getByLabel('Operator').selectOption('lt');
    await enter(page.locator('.appsearch-row'), '0');
    await expectRows(page, ['Bolt']);
  });

  it('complete a typed formula inside an aggregate, and mark its mistake', async () => {
    const page = await open('model=makes&columns=name');
    await press(page, 'Add condition');
    await choose(page, 'Calculate…');
    const box = page.getByLabel('Formula');
    await box.fill('max(cars: yeer) + 1');
    await expect.poll(() => page.getByRole('alert').locator('mark').allTextContents()).toEqual(['yeer']);
    await box.fill('1 + max(cars: ye');
    await choose(page, 'Year');
    await page.keyboard.type(')');
    await box.press('Enter');
    await enter(page.locator('.appsearch-row'), '2001');
    await expectRows(page, ['Volvo']);
  });

  it('compare a field with the average of all records', async () => {
    const page = await open('model=cars&columns=nickname&form-0-field=price&form-0-operator=gt&form-0-term=1');
    await press(page, 'Compare with another field');
    await page.getByLabel('Find a field').fill('average price');
    await page.keyboard.press('Enter');
    await expectRows(page, ['Comet']);
  });
});
