import { execSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import type { TestProject } from 'vitest/node';
import { openEmbedded } from '../../src/engines/postgres/embedded/index.js';

declare module 'vitest' {
  interface ProvidedContext {
    serverUrl: string;
  }
}

/** One throwaway PostgreSQL for the whole run, unless TEST_DATABASE_URL names a server to create databases on. */
export default async function setup(project: TestProject): Promise<(() => Promise<void>) | undefined> {
  // Tests of the command line and of the page run what is built. Those that need the declarations add them.
  execSync('node scripts/build.mjs', { stdio: 'inherit' });
  if (process.env.TEST_DATABASE_URL) {
    project.provide('serverUrl', process.env.TEST_DATABASE_URL);
    return undefined;
  }
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'appsearch-test-'));
  const settings = { fsync: 'off', synchronous_commit: 'off', full_page_writes: 'off', max_connections: 300 };
  const server = await openEmbedded(folder, { settings });
  project.provide('serverUrl', server.url);
  return async () => {
    await server.close();
    fs.rmSync(folder, { recursive: true, force: true });
  };
}
