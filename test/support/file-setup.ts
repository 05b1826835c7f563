import { afterAll, vi } from 'vitest';
import { cleanUp } from './cleanup.js';

// The next file may run in this same process.
afterAll(() => {
  vi.restoreAllMocks();
  return cleanUp();
});
