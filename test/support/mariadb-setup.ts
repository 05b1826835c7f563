import type { TestProject } from 'vitest/node';
import { type Product, productAt, startMariadb } from './mariadb-server.js';
import { findProgram } from './programs.js';

declare module 'vitest' {
  interface ProvidedContext {
    mariadbUrl: string | undefined;
    mariadbProduct: Product | undefined;
  }
}

/**
 * One throwaway server for the whole run: MariaDB, or the `mysqld` that TEST_MYSQLD names. None is started if
 * TEST_MYSQL_URL names a server to create databases on.
 */
export default async function setup(project: TestProject): Promise<(() => Promise<void>) | undefined> {
  const { TEST_MYSQLD, TEST_MYSQL_URL } = process.env;
  const program = TEST_MYSQLD || (TEST_MYSQL_URL ? undefined : findProgram('mariadbd'));
  const server = program ? await startMariadb(program) : undefined;
  const url = server?.url ?? (TEST_MYSQL_URL ? new URL('/', TEST_MYSQL_URL).href : undefined);
  project.provide('mariadbUrl', url);
  project.provide('mariadbProduct', url ? await productAt(url) : undefined);
  return server?.close;
}
