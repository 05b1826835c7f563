import { configDefaults, defineConfig } from 'vitest/config';

const slowTests = 'test/**/*.slow.test.ts';

/** `vitest run` runs every test. `--mode quick` (`npm test`) leaves out the slow ones, and `--mode slow` the others. */
export default defineConfig(({ mode }) => ({
  test: {
    include: [mode === 'slow' ? slowTests : 'test/**/*.test.ts'],
    exclude: [...configDefaults.exclude, ...(mode === 'quick' ? [slowTests] : [])],
    globalSetup: ['test/support/global-setup.ts', 'test/support/mariadb-setup.ts'],
    setupFiles: 'test/support/file-setup.ts',
    // Tests mostly wait for a server, so one core need not be left to the runner.
    maxWorkers: '100%',
    // Generous, because tests start real servers and browsers, and none of them measures time.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 30_000 } },
  },
}));
