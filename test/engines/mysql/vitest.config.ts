import fs from 'node:fs';
import { defineConfig } from 'vitest/config';
import everyTest from '../../../vitest.config.js';

// Every test that needs MariaDB or MySQL, the slow ones included. To run them on MySQL:
//   TEST_MYSQLD=/path/to/bin/mysqld npm run test:mysql

const include = fs
  .readdirSync('test', { recursive: true, encoding: 'utf8' })
  .map((file) => `test/${file}`)
  .filter((file) => file.endsWith('.test.ts') && /\b(hasMariadb|createMariadb)\b/.test(fs.readFileSync(file, 'utf8')));

export default defineConfig((environment) => {
  const { test } = everyTest(environment);
  return { test: { ...test, include, setupFiles: [test?.setupFiles ?? [], 'test/support/mariadb-only.ts'].flat() } };
});
