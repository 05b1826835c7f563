import fs from 'node:fs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { chromiumPath, launchBrowser } from '../support/browser.js';
import { createDatabase } from '../support/database.js';
import { listen } from '../support/ports.js';
import {
  addRow,
  choose,
  enter,
  expectRows,
  expectText,
  finishRow,
  holdBack,
  openPage,
  press,
} from '../support/search-page.js';
import { rows, showroom, showroomSql } from '../support/showroom.js';

describe.skipIf(!chromiumPath)('the builder', async () => {
  if (!chromiumPath) return;
  const { db } = await createDatabase(showroomSql);
  const [origin, browser] = [await listen(await showroom(db)), await launchBrowser()];
  const open = (query = 'model=cars') => openPage(browser, `${origin}/search?${query}`);
  const where = (text: string) => open(`model=cars&where=${encodeURIComponent(text)}`);

  it('builds, shares, reopens and exports a nested search by clicking', async () => {
    const page = await open('');
    await page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
    await page.getByRole('link', { name: 'Cars' }).click();
    const year = await addRow(page, 'Year');
    await year.getByLabel('Operator').selectOption({ label: 'between' });
    await year.getByLabel('From').fill('1990');
    await year.getByLabel('To', { exact: true }).fill('1999');

    await press(page, 'Add group');
    const makes = page.getByRole('group', { name: 'Group of conditions' });
    await finishRow(page, 'Make name', makes);
    await choose(page, 'Saab');
    await addRow(page, 'Make name', makes);
    await choose(page, 'Volvo');

    await press(page, 'Add condition');
    await choose(page, 'Number of comments');
    await page.getByRole('group', { name: 'comments' }).getByLabel('Value').fill('2');

    await press(page, 'Add condition');
    await choose(page, 'Any, no or all owners where…');
    const owners = page.getByRole('group', { name: 'owners', exact: true }).and(page.locator('[data-node]'));
    await finishRow(page, 'Group name', owners);
    await choose(page, 'Staff');
    await owners.getByLabel('How many must match').selectOption({ label: 'has no' });
    await expectRows(page, ['Ace', 'Bolt']);

    await page.getByText('Share', { exact: true }).click();
    await page.getByText('Link copied').waitFor();
    const controls = () => page.locator('[data-appsearch="conditions"]').ariaSnapshot();
    const built = await controls();
    await page.goto(await page.evaluate('navigator.clipboard.readText()'));
    await expectRows(page, ['Ace', 'Bolt']);
    expect(await controls()).toBe(built);

    await page.getByText('Export', { exact: true }).click();
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.getByRole('link', { name: 'CSV' }).click(),
    ]);
    const lines = fs
      .readFileSync(await download.path(), 'utf8')
      .trim()
      .split('\n');
    expect(lines.map((line) => line.split(',')[0])).toEqual(['Nickname', 'Ace', 'Bolt']);
  });

  it('keeps plain rows as form rows in the address, and removes one', async () => {
    const page = await open();
    await enter(await addRow(page, 'Nickname'), 'ace');
    await enter(await addRow(page, 'Year'), '1989');
    await page.getByLabel('How these conditions combine').selectOption('or');
    await expectRows(page, ['Ace', 'Comet']);
    expect(page.url()).toContain('form-1-type=or&form-1-field=year&form-1-operator=eq&form-1-term=1989');
    await page.getByRole('button', { name: 'Remove condition' }).first().click();
    await expectRows(page, ['Comet']);
  });

  it('negates a group', async () => {
    const page = await where('year > 1980 and (fuel = "petrol" or year = 1995)');
    await page.getByLabel('How many must match').selectOption({ label: 'None of these' });
    await expectRows(page, ['Bolt']);
  });

  it('shows none, one or two boxes by operator, and describes the field', async () => {
    const page = await open();
    const row = await addRow(page, 'Price');
    for (const [operator, boxes] of [
      ['exists', 0],
      ['between', 2],
      ['gt', 1],
    ] as const) {
      await row.getByLabel('Operator').selectOption(operator);
      expect(await row.locator('input').count()).toBe(boxes);
    }
    await expectText(await addRow(page, 'Year'), 'When it left the factory');
  });

  it('keeps the operator and the term on a change of field, where they fit', async () => {
    const page = await open(rows(['price', 'gt', '1998']));
    await press(page, 'Field: Price');
    await choose(page, 'Year');
    await expectRows(page, ['Bolt', 'Dash']);
    await press(page, 'Field: Year');
    await choose(page, 'Fuel');
    await expect.poll(() => page.getByLabel('Operator').inputValue()).toBe('eq');
    expect(await page.getByLabel('Value', { exact: true }).inputValue()).toBe('');
  });

  it('offers choices, yes and no, periods and a calendar', async () => {
    const page = await open();
    await (await addRow(page, 'Fuel')).getByLabel('Value', { exact: true }).selectOption({ label: 'Petrol' });
    await (await addRow(page, 'Sold')).getByLabel('Value', { exact: true }).selectOption({ label: 'No' });
    await expectRows(page, ['Ace', 'Comet', 'Gust']);
    const bought = await addRow(page, 'Bought');
    await choose(page, 'last 7 days');
    await expectRows(page, ['Comet']);
    await bought.locator('input[type="date"]').evaluate((calendar: any) => {
      calendar.value = '2024-03-31';
      calendar.dispatchEvent(new Event('change'));
    });
    await expectRows(page, ['Ace']);
  });

  it('takes a pasted column, and shares, pages and exports a search too long for an address', async () => {
    const page = await open('model=cars&limit=2');
    await page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
    const row = await addRow(page, 'Year');
    await row.getByLabel('Operator').selectOption('in');
    await page.evaluate(
      `navigator.clipboard.writeText(Array.from({ length: 3000 }, (_, n) => n + 1995).join('\\r\\n'))`,
    );
    await row.getByLabel('Value', { exact: true }).press('ControlOrMeta+V');
    await expectRows(page, ['Bolt', 'Dash']);
    await expectText(row, '+2,980 more');
    expect(new URL(page.url()).search).toBe('');

    await page.reload();
    await page.getByRole('link', { name: 'Next' }).click();
    await expectRows(page, ['Echo', 'Fizz']);
    await page.getByText('Export', { exact: true }).click();
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.getByRole('link', { name: 'JSON' }).click(),
    ]);
    expect(JSON.parse(fs.readFileSync(await download.path(), 'utf8'))).toHaveLength(5);
  });

  it('says that two conditions mean the same owner, and lets them mean any', async () => {
    const page = await open(rows(['owners.first_name', 'eq', 'Ada'], ['owners.last_name', 'eq', 'Byron']));
    await expectRows(page, ['Ace']);
    await expectText(page.locator('.appsearch-hint'), 'The same owner as above.');
    await press(page, 'Let it be any owner');
    await expectRows(page, ['Ace', 'Comet']);
    expect(await page.getByText('The same owner as above').count()).toBe(0);
  });

  it('offers "has all of" where one row cannot be both', async () => {
    const page = await open(rows(['owners.last_name', 'eq', 'Quill'], ['owners.last_name', 'eq', 'Byron']));
    await press(page, 'Use “has all of”');
    await expectRows(page, ['Comet']);
  });

  it('gives no such hint for alternatives or a negation', async () => {
    const page = await where(
      'owners.first_name != "Tom" and (owners.last_name = "Quill" or owners.last_name = "Byron")',
    );
    await expectRows(page, ['Ace']);
    expect(await page.locator('.appsearch-hint').allTextContents()).toEqual(['', '', '']);
  });

  it('compares a field with another', async () => {
    const page = await open(rows(['price', 'gt', '1']));
    await press(page, 'Compare with another field');
    await choose(page, 'Paid');
    await expectRows(page, ['Ace']);
  });

  it('finds the record for a foreign key by its name, and shows that name', async () => {
    const page = await open();
    const box = page.locator('.appsearch-row').getByLabel('Value', { exact: true });
    await addRow(page, 'Make');
    await box.fill('fia');
    await choose(page, 'Fiat');
    await expectRows(page, ['Echo', 'Ivy']);
    expect(await box.inputValue()).toBe('Fiat');
    await page.reload();
    expect(await box.inputValue()).toBe('Fiat');
    await enter(page.locator('.appsearch-row'), 'volv');
    await expectRows(page, ['Bolt', 'Dash', 'Gust']);
    expect([await box.inputValue(), new URL(page.url()).searchParams.get('form-0-term')]).toEqual(['Volvo', '2']);
  });

  it('offers the records that a name fits, and takes the one that is clicked', async () => {
    const page = await open(rows(['make_id', 'eq', '2']));
    await enter(page.locator('.appsearch-row'), 'a');
    await expectText(page.locator('.appsearch-row').getByRole('alert'), '"a" fits several makes.');
    await press(page, 'Fiat');
    await expectRows(page, ['Echo', 'Ivy']);
  });

  it('parts a typed list at its commas, and keeps a quoted value whole', async () => {
    const page = await open();
    const row = await addRow(page, 'Nickname');
    await row.getByLabel('Operator').selectOption('in');
    await enter(row, 'ace, Ivy, "Bolt, Dash"');
    await expectRows(page, ['Ace', 'Ivy']);
    expect(await row.locator('.appsearch-chip').allTextContents()).toEqual(['ace', 'Ivy', 'Bolt, Dash']);
    await expectText(row.getByRole('status'), 'One value matches nothing: Bolt, Dash');
  });

  it('offers "or" where two values of one field find nothing, and keeps the other conditions', async () => {
    const page = await open(rows(['nickname', 'contains', 'ace'], ['year', 'gt', '1980'], ['nickname', 'eq', 'Ivy']));
    await press(page, 'Use “or”');
    await expectRows(page, ['Ace']);
    await page.goto(`${origin}/search?${rows(['nickname', 'contains', 'a'], ['nickname', 'contains', 'c'])}`);
    await expectRows(page, ['Ace']);
    expect(await page.getByRole('button', { name: 'Use “or”' }).count()).toBe(0);
  });

  it('takes a number of 0 related rows to mean none', async () => {
    const page = await open();
    await press(page, 'Add condition');
    await choose(page, 'Number of comments');
    await enter(page.getByRole('group', { name: 'comments' }), '0');
    await expectRows(page, ['<b>Hex</b>', 'Ivy']);
  });

  it('reaches a key inside JSON', async () => {
    const page = await open();
    await press(page, 'Add condition');
    await page.getByLabel('Find a field').fill('color');
    await enter(await finishRow(page, 'The key “color” in Specs', page), 'blue');
    await expectRows(page, ['Bolt']);
  });

  it('uses a named filter as one of several alternatives', async () => {
    const page = await open(rows(['year', 'eq', '2000']));
    await press(page, 'Add condition');
    await choose(page, 'Before 1980');
    await page.getByLabel('How these conditions combine').selectOption('or');
    await expectRows(page, ['Dash', '<b>Hex</b>', 'Ivy']);
  });

  it('shows an error beside its row, also inside a group, and keeps what was typed', async () => {
    const page = await where('year > 1980 and (price = 1 or bought = "2024")');
    const row = page.locator('.appsearch-row').last();
    await enter(row, 'someday');
    await expectText(row.getByRole('alert'), '"someday"');
    await expectRows(page, ['Ace', 'Bolt']);
    await enter(row, '2024-04');
    await expectRows(page, ['Bolt']);
    expect(await page.getByRole('alert').count()).toBe(0);
  });

  it('switches to text and back without losing anything', async () => {
    const text =
      'not (story = "" or price = 1.234) and all(owners: not (last_name in ("Quill", "a, b"))) and count(comments: title ~ "1") between 1 and 2 and price >= paid and filter(fuel: "petrol")';
    const page = await where(text);
    await expectRows(page, ['Ace']);
    const before = await page.locator('.appsearch-summary').textContent();
    await press(page, 'Edit as text');
    const printed = await page.getByLabel('Conditions as text').inputValue();
    expect(printed).toBe(text.replace('not (last_name in ("Quill", "a, b"))', 'not last_name in ("Quill", "a, b")'));
    await press(page, 'Edit visually');
    await page.getByRole('button', { name: 'Field: Story' }).waitFor();
    expect(await page.locator('.appsearch-summary').textContent()).toBe(before);
  });

  it('stays in the builder while a row is unfinished', async () => {
    const page = await open();
    const row = await addRow(page, 'Year');
    await press(page, 'Edit as text');
    await expectText(row.getByRole('alert'), 'Enter a value');
  });

  it('points at the mistake in a text', async () => {
    const page = await open('model=cars&editor=text');
    const box = page.getByLabel('Conditions as text');
    for (const [text, fault] of [
      ['year > 1990 and yaer < 2000', 'yaer'],
      ['year >> 1990', '>'],
    ]) {
      await box.fill(text!);
      await box.press('Enter');
      await expect.poll(() => page.getByRole('alert').locator('mark').allTextContents()).toEqual([fault]);
    }
    await press(page, 'Edit visually');
    await box.fill('year > 1999');
    await box.press('Enter');
    await expectRows(page, ['Dash']);
  });

  it('folds the conditions on a phone, until they are wanted', async () => {
    const page = await open(`${rows(['year', 'eq', '1990'])}&filter-fuel=petrol`);
    onTestFinished(() => page.setViewportSize({ width: 1280, height: 720 }));
    const [field, toggle] = ['Field: Year', '2 conditions'].map((name) => page.getByRole('button', { name }));
    expect([await field!.isVisible(), await toggle!.isVisible()]).toEqual([true, false]);
    await page.setViewportSize({ width: 390, height: 720 });
    expect(await field!.isVisible()).toBe(false);
    await toggle!.click();
    await enter(page.locator('.appsearch-row'), '1989');
    await expectRows(page, ['Comet']);
    expect(await field!.isVisible()).toBe(true);
  });

  it("never lets one field's late operators overwrite another's", async () => {
    const page = await open(rows(['nickname', 'eq', 'Ace']));
    const { held, release } = await holdBack(page, /operators.*field=sold/);
    await press(page, 'Field: Nickname');
    await choose(page, 'Sold');
    await held;
    await press(page, 'Field: Sold');
    await choose(page, 'Bought');
    await page.getByRole('button', { name: 'Pick a day' }).waitFor();
    const late = page.waitForResponse(/field=sold/);
    release();
    await late;
    await enter(page.locator('.appsearch-row'), '2024-04');
    await expectRows(page, ['Bolt']);
  });
});
