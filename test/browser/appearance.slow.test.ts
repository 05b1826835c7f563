import axe from 'axe-core';
import type { Page } from 'playwright-core';
import { describe, expect, it } from 'vitest';
import { chromiumPath, launchBrowser } from '../support/browser.js';
import { createDatabase } from '../support/database.js';
import { listen } from '../support/ports.js';
import { addRow, openPage, press } from '../support/search-page.js';
import { rows, showroom, showroomSql } from '../support/showroom.js';

const nested =
  'not (year > 1998 or bought = "today") and count(comments) >= 1 and any(owners: last_name in ("Byron", "Barnes"))';
const busy = `model=cars&limit=2&facets=fuel&facets=year&q=e&where=${encodeURIComponent(nested)}`;

/** Each screen, and what brings it up. */
const screens: [string, (page: Page) => Promise<unknown>][] = [
  ['', (page) => page.getByRole('link', { name: 'Cars' }).waitFor()],
  ['model=cars&record=3&sort=year', (page) => page.getByRole('link', { name: 'Next' }).waitFor()],
  ['model=cars&measure=avg(price)', (page) => page.locator('.appsearch-figures').waitFor()],
  ['model=cars&group=make_id&group=sold', (page) => page.getByText('Only groups where…').click()],
  ['model=cars&group=month(seen)&group=fuel', (page) => page.locator('.appsearch-chart').waitFor()],
  ['model=cars&group=week(bought)', (page) => page.locator('.appsearch-lines').waitFor()],
  ['q=barn', (page) => page.locator('mark').first().waitFor()],
  [busy, (page) => page.locator('[data-facet="year"]').waitFor()],
  [busy, (page) => press(page, 'Add condition').then(() => page.getByRole('option', { name: 'Nickname' }).waitFor())],
  [
    busy,
    (page) =>
      page
        .getByText('Columns', { exact: true })
        .click()
        .then(() => page.getByText('Add a column').waitFor()),
  ],
  [
    busy,
    (page) =>
      page
        .getByText('Share', { exact: true })
        .click()
        .then(() => page.getByLabel('Link to this').waitFor()),
  ],
  ['model=cars', (page) => addRow(page, 'Bought').then(() => page.getByRole('option', { name: 'today' }).waitFor())],
  [rows(['year', 'gt', 'many']), (page) => page.getByRole('alert').waitFor()],
  ['model=cars&where=year+%3E', (page) => page.locator('code').waitFor()],
  [
    rows(['owners.last_name', 'eq', 'Quill'], ['owners.last_name', 'eq', 'Byron']),
    (page) => page.locator('.appsearch-advice').waitFor(),
  ],
];

describe.skipIf(!chromiumPath)('every screen', async () => {
  if (!chromiumPath) return;
  const { db } = await createDatabase(showroomSql);
  const [origin, browser] = [await listen(await showroom(db)), await launchBrowser()];

  it.each([
    ['light', 1280],
    ['dark', 360],
  ] as const)(
    'passes axe and fits the window, %s and %i pixels wide',
    { timeout: 300_000 },
    async (colorScheme, width) => {
      const page = await openPage(browser, `${origin}/search`, { colorScheme, viewport: { width, height: 800 } });
      for (const [query, bringUp] of screens) {
        await page.goto(`${origin}/search?${query}`);
        const folded = page.locator('.appsearch-fold[aria-expanded="false"]');
        if (await folded.isVisible()) await folded.click();
        await bringUp(page);
        // Without `preload: false` axe fetches the style sheet, and the test would blame the page for what it does.
        const { violations } = await page.evaluate<axe.AxeResults>(`${axe.source}; axe.run({ preload: false })`);
        expect(violations.map(({ id, nodes }) => [query, id, nodes.map(({ html }) => html)])).toEqual([]);
        expect(await page.evaluate('document.documentElement.scrollWidth'), query).toBeLessThanOrEqual(width);
      }
    },
  );

  it('follows the colour scheme, and a variable recolours it', async () => {
    const page = await openPage(browser, `${origin}/search`, { colorScheme: 'dark' });
    const colourOf = (selector: string) =>
      page.evaluate(`getComputedStyle(document.querySelector('${selector}')).backgroundColor`);
    expect(await colourOf('form')).toBe('rgb(26, 30, 38)');
    await page.evaluate(`document.querySelector('.appsearch').style.setProperty('--appsearch-accent', 'rgb(1, 2, 3)')`);
    expect(await colourOf('.search-button')).toBe('rgb(1, 2, 3)');
  });
});
