import type { TestProject } from 'vitest/node';
import { startMariadb } from './mariadb-server.js';
import { findProgram } from './programs.js';

declare module 'vitest' {
  interface ProvidedContext {
    mariadbUrl: string | undefined;
  }
}

/** One throwaway MariaDB for the whole run, unless TEST_MYSQL_URL names a server to create databases on. */
export default async function setup(project: TestProject): Promise<(() => Promise<void>) | undefined> {
  const given = process.env.TEST_MYSQL_URL;
  const program = given ? undefined : findProgram('mariadbd');
  const server = program ? await startMariadb(program) : undefined;
  project.provide('mariadbUrl', given ? new URL('/', given).href : server?.url);
  return server?.close;
}
