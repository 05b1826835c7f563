import path from 'node:path';
import { type Command, Option } from 'commander';
import type { DumpFormat } from '../../fixtures/dump.js';
import { withDatabase } from '../database.js';
import { createCommand, type SharedOptions } from '../options.js';
import { modelOption, type Pairs } from '../pairs.js';

interface Flags extends SharedOptions {
  readonly format?: DumpFormat;
  readonly output?: string;
  readonly exclude?: string[];
  readonly model?: Pairs;
}

const formats: readonly DumpFormat[] = ['json', 'jsonl', 'csv'];

export function dumpdataCommand(): Command {
  return createCommand('dumpdata', 'has no effect here')
    .description('write tables as a Django fixture or as CSV, from one snapshot')
    .argument('[table...]', 'the tables or Django models (default: every table)')
    .addOption(new Option('--format <format>', "(default: the output's extension, else json)").choices(formats))
    .option('-o, --output <path>', 'a file, gzipped if it ends in .gz, or a folder for CSV (default: standard output)')
    .option('-e, --exclude <table>', 'leave a table out; may be repeated', (name, names: string[] = []) => [
      ...names,
      name,
    ])
    .addOption(modelOption())
    .action(async (tables: string[], { output, exclude, model: models, ...flags }: Flags) => {
      const { dumpFixtures } = await import('../../fixtures/dump.js');
      const { writerTo } = await import('../../fixtures/dump-files.js');
      const format = flags.format ?? formatOf(output);
      const count = await withDatabase(flags, (db) =>
        dumpFixtures(db, { format, tables, exclude, models }, writerTo(output, format)),
      );
      if (output) console.error(`Wrote ${count.toLocaleString('en')} ${count === 1 ? 'row' : 'rows'} to ${output}`);
    });
}

function formatOf(output = ''): DumpFormat {
  const extension = path.extname(output.replace(/\.gz$/i, '')).slice(1).toLowerCase();
  if (/^(ya?ml|xml|xlsx?|tsv)$/.test(extension))
    throw new Error(`A dump is JSON, JSON Lines or CSV, not ${extension}.`);
  return formats.find((format) => format === extension) ?? 'json';
}
