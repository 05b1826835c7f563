import { defineConfig } from 'vitest/config';

// Apart from `npm test`, because these tests download packages.
export default defineConfig({
  test: {
    include: ['test/install/*.check.ts'],
    globalSetup: ['test/support/global-setup.ts', 'test/install/pack.ts'],
    setupFiles: 'test/support/file-setup.ts',
    maxWorkers: '100%',
    testTimeout: 900_000,
    hookTimeout: 900_000,
  },
});
