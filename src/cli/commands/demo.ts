import type { Command } from 'commander';
import { publishedPassword } from '../../demo/accounts.js';
import { ConfigurationError } from '../../schema/errors.js';
import { withDatabase } from '../database.js';
import { createCommand, type SharedOptions } from '../options.js';
import { registryFor } from '../registry.js';
import { isLoopback } from '../server/guards.js';
import { type ServerOptions, withServerOptions } from '../server/options.js';

export function demoCommand(): Command {
  return withServerOptions(createCommand('demo', 'a folder with further search modules'), 'warn')
    .description('migrate, seed and serve the demo')
    .action(async (options: SharedOptions & ServerOptions) => {
      const password = process.env.APPSEARCH_PASSWORD;
      if (!isLoopback(options.host) && (password ?? publishedPassword) === publishedPassword) {
        throw new ConfigurationError(
          `The demo's password is published, so it will not listen on ${options.host}. Set APPSEARCH_PASSWORD to replace it.`,
        );
      }
      const { prepareDemoDatabase } = await import('../demo-database.js');
      const { runServer } = await import('../server/run.js');
      const { createDemo } = await import('../../demo/app.js');
      if (options.search !== undefined) await registryFor(options);
      await withDatabase({ ...options, writes: true }, async (db) => {
        await prepareDemoDatabase(db);
        await runServer(db, options, 'The demo is running', async (viewOptions) => [
          await createDemo(viewOptions, password),
        ]);
      });
    });
}
