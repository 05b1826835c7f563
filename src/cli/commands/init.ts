import type { Command } from 'commander';
import { withDatabase } from '../database.js';
import { createCommand, type SchemaFlags, type SharedOptions, searchOptionsOf, withSchemaFlags } from '../options.js';

export function initCommand(): Command {
  return withSchemaFlags(createCommand('init', 'the folder to write them to (default: search)'))
    .description('write starter search modules from the catalog')
    .argument('[table...]', "the tables (default: all but junction tables and frameworks' own)")
    .action(async (tables: string[], options: SharedOptions & SchemaFlags) => {
      const { everyTable } = await import('../../registry/models.js');
      const { hiddenColumnsNotice } = await import('../../service/notices.js');
      const { openService } = await import('../../service/service.js');
      const { writeStarters } = await import('../starters/files.js');
      const { findGenericKeys } = await import('../starters/generic-keys.js');
      const folder = options.search ?? 'search';
      const { models, genericKeys } = await withDatabase(options, async (db) => {
        const service = await openService({ ...searchOptionsOf(options), db, registry: everyTable });
        return { models: service.models, genericKeys: await findGenericKeys(service) };
      });
      const written = await writeStarters(models, genericKeys, tables, folder);
      for (const { table, file } of written) {
        console.log(file ? `Wrote ${file}` : `Kept the module that registers ${table}`);
      }
      const entries = written.flatMap(({ table, file }) => (file && models.entryOf(table)) || []);
      const hidden = hiddenColumnsNotice({ ...models, entries });
      if (hidden) console.log(hidden);
      console.log(`To try them, run "appsearch serve" with --search ${folder}`);
    });
}
