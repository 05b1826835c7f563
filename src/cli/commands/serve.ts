import type { Command } from 'commander';
import { ConfigurationError } from '../../schema/errors.js';
import { withDatabase, withReplicas } from '../database.js';
import { createCommand, type SharedOptions } from '../options.js';
import { registryFor } from '../registry.js';
import { isLoopback, requirePassword } from '../server/guards.js';
import { type ServerOptions, withServerOptions } from '../server/options.js';

export function serveCommand(): Command {
  return withServerOptions(createCommand('serve'), 'info')
    .description('serve a search page for a database')
    .option('--replica <url...>', 'read replicas to spread searches over')
    .option('--no-password', 'listen beyond loopback although APPSEARCH_PASSWORD is not set')
    .action(async (options: SharedOptions & ServerOptions & { password: boolean; replica?: string[] }) => {
      const password = process.env.APPSEARCH_PASSWORD;
      if (!isLoopback(options.host) && !password && options.password) {
        throw new ConfigurationError(
          `On ${options.host}, anyone who can reach this machine could read the database. Set APPSEARCH_PASSWORD, or pass --no-password.`,
        );
      }
      const { runServer } = await import('../server/run.js');
      const { SearchView } = await import('../../index.js');
      const registry = await registryFor(options);
      await withDatabase(options, (db, { label }) =>
        withReplicas(options.replica ?? [], (replicas) =>
          runServer(db, options, `Searching ${label}`, async (viewOptions) => [
            ...(password ? [requirePassword(password)] : []),
            await SearchView.router({ ...viewOptions, registry, replicas }),
          ]),
        ),
      );
    });
}
