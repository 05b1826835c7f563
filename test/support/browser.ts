import { type Browser, chromium } from 'playwright-core';
import { atEndOfFile } from './cleanup.js';
import { findProgram } from './programs.js';

/** For `describe.skipIf(!chromiumPath)`. */
export const chromiumPath = findProgram(
  process.env.CHROMIUM_PATH ?? 'chromium',
  'chromium-browser',
  'google-chrome',
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
);

/** A headless Chromium that is closed when the test file ends. */
export async function launchBrowser(): Promise<Browser> {
  const browser = await chromium.launch({ executablePath: chromiumPath });
  atEndOfFile(() => browser.close());
  return browser;
}
