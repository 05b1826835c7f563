import type { Command } from 'commander';
import { withDatabase } from '../database.js';
import { createCommand, type SharedOptions } from '../options.js';

export function initCommand(): Command {
  return createCommand('init', 'the folder to write them to (default: search)')
    .description('write starter search modules from the catalog')
    .argument('[table...]', 'the tables (default: all but junction tables)')
    .action(async (tables: string[], options: SharedOptions) => {
      const { engineFor } = await import('../../engines/index.js');
      const { writeStarters } = await import('../starters/files.js');
      const folder = options.search ?? 'search';
      const catalog = await withDatabase(options, async (db) => (await engineFor(db)).catalog);
      for (const { table, file } of await writeStarters(catalog, tables, folder)) {
        console.log(file ? `Wrote ${file}` : `Kept the module that registers ${table}`);
      }
      console.log(`To try them, run "appsearch serve" with --search ${folder}`);
    });
}
