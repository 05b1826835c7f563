import { defineConfig, type ViteUserConfig } from 'vitest/config';

const slowTests = 'test/**/*.slow.test.ts';

/** What each `--mode` runs. Without one, every test runs. */
const modes: Record<string, ViteUserConfig['test']> = {
  // Importing the sources anew for each file would take as long as the tests. So a file leaves no state in a module.
  quick: { exclude: [slowTests], isolate: false },
  slow: { include: [slowTests] },
  express4: {
    include: ['test/web/**/*.test.ts'],
    exclude: [slowTests],
    isolate: false,
    alias: { express: 'express4' },
  },
};

export default defineConfig(({ mode }) => ({
  test: {
    include: ['test/**/*.test.ts'],
    ...modes[mode],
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
