import type { Command } from 'commander';
import type { LoadOptions, TableReport } from '../../fixtures/options.js';
import { withDatabase } from '../database.js';
import { withFileFlags } from '../file-flags.js';
import { createCommand, type SharedOptions } from '../options.js';
import { modelOption, type Pairs, pairsOption } from '../pairs.js';

interface Flags extends SharedOptions, Omit<LoadOptions, 'models' | 'naturalKeys' | 'onProgress'> {
  readonly model?: Pairs;
  readonly naturalKey?: Pairs;
}

export function loaddataCommand(): Command {
  return withFileFlags(createCommand('loaddata', 'has no effect here'))
    .description('load Django fixtures, or tables from CSV, XLSX, JSON, YAML and SQLite files')
    .argument('<file...>', 'the files, zipped, gzipped or not; - is standard input')
    .option('--table <name>', "the table of files that are not Django fixtures (default: the file's name)")
    .option('--create', 'make the tables that do not exist')
    .addOption(modelOption())
    .addOption(pairsOption('--natural-key', 'table=column,column', "the columns of a table's natural key"))
    .option('--locale <tag>', 'how to read 03/04/2024 and 1,234, such as en-GB')
    .option('--time-zone <name>', 'the zone of times that name none (default: UTC)')
    .option('--empty-text', 'read empty cells as empty text where a column cannot be NULL')
    .option('--ignore-unknown', 'leave out columns that the table does not have')
    .option('--dry-run', 'only check, and print the tables that --create would make')
    .action(loaddata);
}

async function loaddata(files: string[], { model: models, naturalKey = {}, ...flags }: Flags): Promise<void> {
  const { loadFixtures } = await import('../../fixtures/load.js');
  const { reportingLoad } = await import('../load-report.js');
  const naturalKeys = Object.fromEntries(Object.entries(naturalKey).map(([table, names]) => [table, names.split(',')]));
  const { tables, created } = await withDatabase({ ...flags, writes: !flags.dryRun }, (db) =>
    reportingLoad(flags.dryRun ? 'Checking' : 'Writing', (onProgress) =>
      loadFixtures(db, files, { ...flags, models, naturalKeys, onProgress }),
    ),
  );
  if (flags.dryRun)
    for (const statement of created.flatMap(({ statements }) => statements)) console.log(`${statement};`);
  for (const report of tables) {
    console.log(
      describeTable(
        report,
        created.some(({ table }) => table === report.table),
      ),
    );
  }
  if (tables.length === 0) console.log('The input has no rows.');
  if (flags.dryRun) console.log('That was a dry run: nothing was written.');
}

function describeTable({ table, inserted, ...others }: TableReport, isNew: boolean): string {
  const counts = [['inserted', inserted], ...Object.entries(others).filter(([, count]) => count > 0)] as const;
  return `${table}: ${isNew ? 'created, ' : ''}${counts.map(([effect, count]) => `${count.toLocaleString('en')} ${effect}`).join(', ')}`;
}
