import { type Command, InvalidArgumentError } from 'commander';
import type { LoadOptions } from '../fixtures/options.js';

export type FileFlags = Pick<LoadOptions, 'sheet' | 'headerRow' | 'separator' | 'encoding'>;

/** The options of the commands that read files. Each replaces a guess. */
export function withFileFlags(command: Command): Command {
  return command
    .option('--sheet <name>', 'the one sheet of a workbook, or table of an SQLite file, to read')
    .option('--header-row <n>', 'the row that has the headings, or 0 if none has', readRow)
    .option('--separator <character>', 'what stands between the cells of a CSV file; a tab is \\t', (text) =>
      /^(?:\\t|tab)$/.test(text) ? '\t' : text,
    )
    .option('--encoding <name>', 'the code page of files that are not Unicode, such as windows-1251');
}

function readRow(text: string): number {
  if (/^\d+$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be the number of a row, or 0.');
}
