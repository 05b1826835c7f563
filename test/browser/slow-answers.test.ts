import type { Knex } from 'knex';
import { beforeEach, describe, expect, it } from 'vitest';
import type { SearchContext } from '../../src/index.js';
import { chromiumPath, launchBrowser } from '../support/browser.js';
import { createDatabase } from '../support/database.js';
import { registryOf } from '../support/library.js';
import { listen } from '../support/ports.js';
import { expectText, holdBack, openPage } from '../support/search-page.js';
import { showroom } from '../support/showroom.js';

describe.skipIf(!chromiumPath)('a slow answer', async () => {
  if (!chromiumPath) return;
  const { db } = await createDatabase(`
    CREATE TABLE orders (id int PRIMARY KEY, status text, total int);
    INSERT INTO orders SELECT n, CASE WHEN n % 4 = 0 THEN 'open' ELSE 'paid' END, 2 FROM generate_series(1, 60001) n;
    CREATE TABLE notes (id int PRIMARY KEY, title text);
    INSERT INTO notes VALUES (1, 'Still open'); ANALYZE`);

  /** Holds back the exact answer, which is a request's last read of the orders, until `end` says how it ends. */
  let held: { part: string; read: number; outcome: Promise<'answer' | 'timeout'> } | undefined;
  let end: (outcome: 'answer' | 'timeout') => void = () => {};
  const hold = (part: string, read: number): void => {
    const outcome = new Promise<'answer' | 'timeout'>((resolve) => {
      end = resolve;
    });
    held = { part, read, outcome };
  };
  beforeEach(() => () => {
    end('answer');
    held = undefined;
  });
  const reads = new WeakMap<object, number>();
  const getQueryset = async (orders: Knex.QueryBuilder, { request }: SearchContext): Promise<void> => {
    if (!held || !request?.originalUrl.includes(`parts/${held.part}`)) return;
    reads.set(request, (reads.get(request) ?? 0) + 1);
    if (reads.get(request) !== held.read || (await held.outcome) === 'answer') return;
    // The database reports a cancelled statement as it does one that has run out of time.
    orders.whereRaw('(SELECT pg_cancel_backend(pg_backend_pid()) AND pg_sleep(30) IS NULL)');
  };
  const limits = { estimateAbove: 1, estimateBudget: 60_000, countBudget: 1 };
  const app = await showroom(db, {
    registry: registryOf({ orders: { getQueryset }, notes: {} }),
    limits,
    onError() {},
  });
  const [origin, browser] = [await listen(app), await launchBrowser()];
  const open = (query: string) => openPage(browser, `${origin}/search?${query}`);
  const positive = 'model=orders&where=total%3E0';

  it('has an estimate in its place, which gives way to the count without moving the rows', async () => {
    hold('count', 2);
    const page = await open(positive);
    await expect.poll(() => page.locator('h2').innerText()).toMatch(/^About (59|60|61),\d00 orders/);
    const before = await page.locator('table').boundingBox();
    end('answer');
    await expect.poll(() => page.locator('h2').innerText()).toBe('60,001 orders');
    await expectText(page.locator('.appsearch-foot'), '1–50 of 60,001');
    expect(await page.locator('table').boundingBox()).toEqual(before);
  });

  it('that runs out of time leaves the estimate, which says so', async () => {
    hold('facets', 3);
    const page = await open(`${positive}&facets=status`);
    const paid = page.getByRole('button', { name: /^paid ≈ 4\d,\d00$/ });
    await paid.waitFor();
    end('timeout');
    await expectText(page.locator('.appsearch-facets'), 'so this estimate stays');
    expect(await paid.count()).toBe(1);
  });

  it('is cancelled when the reader leaves its search', async () => {
    hold('count', 2);
    const page = await open(positive);
    await expectText(page.locator('h2'), 'About');
    const cancelled = page.waitForEvent('requestfailed', (sent) => sent.url().includes('parts/count'));
    await page.getByLabel('What to search').selectOption('notes');
    await cancelled;
    end('answer');
    await expect.poll(() => page.locator('h2').innerText()).toBe('1 note');
  });

  it('to a summary follows its estimate, which is never exported', async () => {
    const page = await open('model=notes');
    const { release } = await holdBack(page, /parts\/groups/);
    await page.goto(`${origin}/search?${positive}&group=status&measure=sum(total)`);
    await expectText(page.locator('.appsearch-status'), 'Estimated from a sample.');
    expect(await page.locator('td').nth(1).innerText()).toMatch(/^≈ \d\d,\d00$/);
    const before = await page.locator('.appsearch-grouped').boundingBox();
    const exported = await page.request.get(`${page.url()}&format=json`);
    expect(await exported.text()).toContain('"90002"');
    release();
    await expect.poll(() => page.locator('td').nth(1).innerText()).toBe('90,002');
    expect(await page.locator('.appsearch-grouped').boundingBox()).toEqual(before);
  });

  it('from one model does not keep the others from being shown', async () => {
    const page = await open('');
    hold('search', 1);
    await page.getByLabel('Keywords').fill('open');
    await page.keyboard.press('Enter');
    await expectText(page.locator('.appsearch-results'), 'Still searching');
    expect(await page.locator('h2').allInnerTexts()).toEqual(['1 note']);
    end('answer');
    await expectText(page.locator('h2'), '15,000 orders');
    expect(await page.getByText('Still searching').count()).toBe(0);
  });
});
