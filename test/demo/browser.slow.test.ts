import axe from 'axe-core';
import type { Browser, Page } from 'playwright-core';
import { beforeAll, describe, expect, it } from 'vitest';
import { examples } from '../../src/demo/examples.js';
import { chromiumPath, launchBrowser } from '../support/browser.js';
import { serveCli } from '../support/cli.js';
import { createDatabase } from '../support/database.js';

describe.skipIf(!chromiumPath)('the demo in a browser', () => {
  let browser: Browser;
  let baseURL: string;

  beforeAll(async () => {
    baseURL = (await serveCli(['demo', '--database-url', (await createDatabase()).url])).origin;
    browser = await launchBrowser();
  });

  async function open(colorScheme: 'light' | 'dark' = 'light'): Promise<{ page: Page; errors: string[] }> {
    const page = await browser.newPage({ baseURL, colorScheme });
    const errors: string[] = [];
    page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    page.on('pageerror', (error) => errors.push(error.message));
    await page.goto('/');
    return { page, errors };
  }

  it.each(examples)('finds records for "$question", within the security policy', async ({ question, url }) => {
    const { page, errors } = await open();
    await page.getByRole('link', { name: question }).click();
    if (url.includes('group=')) await page.locator('.appsearch-groups tbody a').first().click();
    await page.locator(':is(.appsearch-records, .appsearch-found) tbody a').first().click();
    await page.locator('.appsearch-record h2').waitFor();
    expect(errors).toEqual([]);
    await page.close();
  });

  it('logs ada in on her way to the companies, and shows her one', async () => {
    const { page } = await open();
    await page.getByRole('link', { name: 'companies' }).click();
    await page.getByLabel('Username').fill('ada');
    await page.getByLabel('Password').fill('open-sesame');
    await page.getByRole('button', { name: 'Log in' }).click();
    await expect.poll(() => page.locator('tbody a').allInnerTexts()).toEqual(['Norrsken Motorverkstad']);
    await page.getByRole('button', { name: 'Log out ada' }).click();
    await page.getByRole('link', { name: 'Log in', exact: true }).waitFor();
  });

  it.each(['light', 'dark'] as const)('has no accessibility fault when %s', async (scheme) => {
    const { page } = await open(scheme);
    for (const path of ['/', '/login', '/search?model=cars&record=1', '/search?model=cars&q=saab+barn+alps']) {
      await page.goto(path);
      await page.evaluate(axe.source);
      const { violations } = await page.evaluate<axe.AxeResults>('axe.run()');
      expect(violations.map(({ id }) => `${path}: ${id}`)).toEqual([]);
    }
  });
});
