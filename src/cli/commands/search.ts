import { type Command, Option } from 'commander';
import { withDatabase } from '../database.js';
import { createCommand, type SharedOptions, withSearchFlags } from '../options.js';
import { registryFor } from '../registry.js';
import type { ShellSearch } from '../shell-search.js';

export function searchCommand(): Command {
  return withSearchFlags(createCommand('search'))
    .description('search from the shell')
    .argument('<model>', "a table's name")
    .argument('[text]', `a condition, such as 'year > 1990 and make.name = "Saab"'`, '')
    .option('-q, --keywords <words>', 'keywords')
    .addOption(new Option('--format <format>', 'the output').choices(['table', 'json', 'csv']).default('table'))
    .option('--columns <keys>', 'the columns, separated by commas', keys)
    .option('--group-by <keys>', 'summarize the matches by these, such as month(sold_on)', keys)
    .option('--measure <formulas>', 'what to work out for each group (default: count())', keys)
    .option('--having <text>', "a condition on the groups, such as 'count() > 10'")
    .option('--sort <keys>', 'the order, such as -year,make.name', keys)
    .option('--limit <n>', 'the rows of the table (default: 50)', Number)
    .option('--sql', 'print the SQL instead of running it')
    .action(async (model: string, text: string, options: SharedOptions & Omit<ShellSearch, 'model' | 'text'>) => {
      const { printSearch } = await import('../shell-search.js');
      const registry = await registryFor(options);
      await withDatabase(options, (db) => printSearch(db, registry, { ...options, model, text }));
    });
}

/** Splits at the commas outside parentheses and quotes. An option that is repeated adds to its list. */
function keys(text: string, earlier: readonly string[] = []): string[] {
  const found = [''];
  let open = 0;
  for (const [piece] of text.matchAll(/(["'`])(?:\\.|(?!\1).)*\1|./gs)) {
    open += piece === '(' ? 1 : piece === ')' ? -1 : 0;
    if (piece === ',' && open <= 0) found.push('');
    else found[found.length - 1] += piece;
  }
  return [...earlier, ...found.map((key) => key.trim()).filter(Boolean)];
}
