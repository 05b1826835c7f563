import type { Command } from 'commander';
import type { LoadOptions, TableReport } from '../../fixtures/options.js';
import { withDatabase } from '../database.js';
import { createCommand, type SharedOptions } from '../options.js';
import { modelOption, type Pairs, pairsOption } from '../pairs.js';

interface Flags extends SharedOptions, Omit<LoadOptions, 'models' | 'naturalKeys' | 'onProgress'> {
  readonly model?: Pairs;
  readonly naturalKey?: Pairs;
}

export function loaddataCommand(): Command {
  return createCommand('loaddata', 'has no effect here')
    .description('load Django fixtures, or tables from CSV, XLSX, JSON and YAML files')
    .argument('<file...>', 'the files, gzipped or not; - is standard input')
    .option('--table <name>', "the table of files that are not Django fixtures (default: the file's name)")
    .option('--sheet <name>', 'the one sheet to read of a workbook')
    .addOption(modelOption())
    .addOption(pairsOption('--natural-key', 'table=column,column', "the columns of a table's natural key"))
    .option('--locale <tag>', 'how to read 03/04/2024 and 1,234 where their column does not show it, such as en-GB')
    .option('--time-zone <name>', 'the zone of times that name none (default: UTC)')
    .option('--encoding <name>', 'the code page of files that are not Unicode, such as windows-1251')
    .option('--empty-text', 'read empty cells as empty text where a column cannot be NULL')
    .option('--ignore-unknown', 'leave out columns that the table does not have')
    .option('--dry-run', 'only check')
    .action(loaddata);
}

async function loaddata(files: string[], { model: models, naturalKey = {}, ...flags }: Flags): Promise<void> {
  const { loadFixtures } = await import('../../fixtures/load.js');
  const { describeFault, FixtureError, mostFaults } = await import('../../fixtures/faults.js');
  const { progressBar } = await import('../progress.js');
  const naturalKeys = Object.fromEntries(Object.entries(naturalKey).map(([table, names]) => [table, names.split(',')]));
  const bar = progressBar(process.stderr, flags.dryRun ? 'Checking' : 'Writing');
  try {
    const { tables, notices } = await withDatabase({ ...flags, writes: !flags.dryRun }, (db) =>
      loadFixtures(db, files, { ...flags, models, naturalKeys, onProgress: bar.update }).finally(bar.stop),
    );
    for (const notice of notices) console.error(notice);
    for (const table of tables) console.log(describeTable(table));
    if (tables.length === 0) console.log('The input has no rows.');
    if (flags.dryRun) console.log('That was a dry run: nothing was written.');
  } catch (error) {
    if (!(error instanceof FixtureError)) throw error;
    const { length } = error.faults;
    for (const fault of error.faults) console.error(describeFault(fault));
    const count =
      length === mostFaults
        ? `these ${length} faults, and there may be more`
        : length > 1
          ? `these ${length} faults`
          : 'this fault';
    throw new Error(`Nothing was loaded, because of ${count}.`);
  }
}

function describeTable({ table, inserted, ...others }: TableReport): string {
  const counts = [['inserted', inserted], ...Object.entries(others).filter(([, count]) => count > 0)] as const;
  return `${table}: ${counts.map(([effect, count]) => `${count.toLocaleString('en')} ${effect}`).join(', ')}`;
}
