import { type Command, Option } from 'commander';
import { withDatabase } from '../database.js';
import { createCommand, type SharedOptions, withSearchFlags } from '../options.js';
import { registryFor } from '../registry.js';
import type { ShellSearch } from '../shell-search.js';

export function searchCommand(): Command {
  const keys = (text: string): string[] => text.split(',').map((key) => key.trim());
  return withSearchFlags(createCommand('search'))
    .description('search from the shell')
    .argument('<model>', "a table's name")
    .argument('[text]', `a condition, such as 'year > 1990 and make.name = "Saab"'`, '')
    .option('-q, --keywords <words>', 'keywords')
    .addOption(new Option('--format <format>', 'the output').choices(['table', 'json', 'csv']).default('table'))
    .option('--columns <keys>', 'the columns, separated by commas', keys)
    .option('--sort <keys>', 'the order, such as -year,make.name', keys)
    .option('--limit <n>', 'the rows of the table (default: 50)', Number)
    .option('--sql', 'print the SQL instead of running it')
    .action(async (model: string, text: string, options: SharedOptions & Omit<ShellSearch, 'model' | 'text'>) => {
      const { printSearch } = await import('../shell-search.js');
      const registry = await registryFor(options);
      await withDatabase(options, (db) => printSearch(db, registry, { ...options, model, text }));
    });
}
