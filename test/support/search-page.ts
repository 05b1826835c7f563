import type { Browser, BrowserContextOptions, Locator, Page } from 'playwright-core';
import { expect, onTestFinished } from 'vitest';

/** By browser and options, the pages that earlier tests have finished with. Starting one costs more than most tests. */
const idlePages = new WeakMap<Browser, Map<string, Page>>();

/** A page in a context of its own. The test fails if a script does, or if the Content-Security-Policy blocks anything. */
export async function openPage(browser: Browser, url: string, options: BrowserContextOptions = {}): Promise<Page> {
  const idle = idlePages.get(browser) ?? new Map<string, Page>();
  idlePages.set(browser, idle);
  // Going to a fragment of the same address would not load the page again.
  const key = url.includes('#') ? url : JSON.stringify(options);
  const used = idle.get(key);
  idle.delete(key);
  const page = used ?? (await browser.newPage({ locale: 'en-GB', timezoneId: 'UTC', ...options }));
  const viewport = page.viewportSize();
  const faults: string[] = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (message) => /Content.Security.Policy/.test(message.text()) && faults.push(message.text()));
  onTestFinished(async ({ task }) => {
    const isReusable = task.result?.state !== 'fail' && !url.includes('#') && !idle.has(key) && !page.isClosed();
    if (isReusable && page.viewportSize()?.width === viewport?.width) {
      idle.set(key, page.removeAllListeners());
      await Promise.all([page.unrouteAll({ behavior: 'ignoreErrors' }), page.context().setOffline(false)]);
    } else await page.close();
    expect(faults).toEqual([]);
  });
  await page.goto(url);
  return page;
}

/** Waits until the first column holds just these. */
export async function expectRows(within: Page | Locator, names: string[]): Promise<void> {
  await expect.poll(() => within.locator('tbody td:first-child').allTextContents()).toEqual(names);
}

export async function expectText(locator: Locator, text: string): Promise<void> {
  await expect.poll(async () => (await locator.allTextContents()).join(' ').replaceAll(/\s+/g, ' ')).toContain(text);
}

export function press(within: Page | Locator, name: string): Promise<void> {
  return within.getByRole('button', { name, exact: true }).last().click();
}

/** Clicks an entry of the open picker or list of suggestions. */
export function choose(page: Page, name: string): Promise<void> {
  return page.getByRole('listbox').getByRole('option', { name, exact: true }).first().click();
}

/** Adds a row to the group that `within` is, and gives it once its operators are there. */
export async function addRow(page: Page, field: string, within: Page | Locator = page): Promise<Locator> {
  await press(within, 'Add condition');
  return finishRow(page, field, within);
}

/** As `addRow`, where the picker has opened by itself. */
export async function finishRow(page: Page, field: string, within: Page | Locator): Promise<Locator> {
  await choose(page, field);
  const id = await within.locator('.appsearch-row').last().getAttribute('data-node');
  const row = page.locator(`[data-node="${id}"]`);
  await row.getByLabel('Operator').waitFor();
  return row;
}

export async function enter(row: Locator, term: string): Promise<void> {
  await row.getByLabel('Value', { exact: true }).fill(term);
  await row.getByLabel('Value', { exact: true }).press('Enter');
}

/** Holds back the requests that match until `release` is called. `held` resolves with the first. */
export async function holdBack(page: Page, pattern: RegExp): Promise<{ held: Promise<void>; release(): void }> {
  let [release, hold] = [(): void => {}, (): void => {}];
  const released = new Promise<void>((resolve) => {
    release = resolve;
  });
  const held = new Promise<void>((resolve) => {
    hold = resolve;
  });
  await page.route(pattern, async (route) => {
    hold();
    await released;
    await route.continue().catch(() => {});
  });
  return { held, release };
}
