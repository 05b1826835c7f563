import knex from 'knex';
import { expect, it } from 'vitest';
import { engineFor } from '../../../src/engines/index.js';
import { runCli } from '../../support/cli.js';
import { createFolder } from '../../support/folders.js';
import { freePort } from '../../support/ports.js';

it('says what to install when mysql2 is missing', async () => {
  const cwd = createFolder({
    'hide.cjs': `
      const Module = require('node:module');
      const resolve = Module._resolveFilename;
      Module._resolveFilename = (name, ...rest) => resolve.call(Module, name === 'mysql2' ? 'mysql2-hidden' : name, ...rest);`,
  });
  const env = { NODE_OPTIONS: '--require ./hide.cjs', DATABASE_URL: `mysql://root@127.0.0.1:${await freePort()}/shop` };
  expect(await runCli(['search', 'cars'], { cwd, env })).toEqual({
    code: 1,
    stdout: '',
    stderr: 'appsearch: MySQL and MariaDB need the package mysql2. Run: npm install mysql2\n',
  });
});

it('names the client that it needs when Knex has another', async () => {
  await expect(engineFor(knex({ client: 'mysql' }))).rejects.toThrow("client: 'mysql2', not 'mysql'");
});
