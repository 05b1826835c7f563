import { defineConfig } from 'vitest/config';

// Apart from `npm test`, because these tests download packages.
export default defineConfig({
  test: {
    include: ['test/install/*.check.ts'],
    setupFiles: 'test/support/file-setup.ts',
    testTimeout: 900_000,
    hookTimeout: 900_000,
  },
});
