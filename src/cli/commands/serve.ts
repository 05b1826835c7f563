import path from 'node:path';
import type { Command } from 'commander';
import type { RequestHandler } from 'express';
import type { SearchViewOptions } from '../../index.js';
import { ConfigurationError } from '../../schema/errors.js';
import { withDatabase, withReplicas } from '../database.js';
import { type FileFlags, withFileFlags } from '../file-flags.js';
import { createCommand, type SharedOptions } from '../options.js';
import { registryFor } from '../registry.js';
import { isLoopback, requirePassword } from '../server/guards.js';
import { type ServerOptions, withServerOptions } from '../server/options.js';

interface Flags extends SharedOptions, ServerOptions, FileFlags {
  readonly password: boolean;
  readonly replica?: string[];
}

const mostNamedFiles = 3;

export function serveCommand(): Command {
  return withFileFlags(withServerOptions(createCommand('serve'), 'info'))
    .description('serve a search page for a database, or for a copy of some files')
    .argument('[file...]', 'CSV, XLSX, JSON, YAML or SQLite files to search in place of a database')
    .option('--replica <url...>', 'read replicas to spread searches over')
    .option('--no-password', 'listen beyond loopback although APPSEARCH_PASSWORD is not set')
    .action(async (files: string[], flags: Flags) => {
      if (!isLoopback(flags.host) && !process.env.APPSEARCH_PASSWORD && flags.password) {
        throw new ConfigurationError(
          `On ${flags.host}, anyone who can reach this machine could read the database. Set APPSEARCH_PASSWORD, or pass --no-password.`,
        );
      }
      await (files.length > 0 ? serveFiles(files, flags) : serveDatabase(flags));
    });
}

async function serveDatabase(flags: Flags): Promise<void> {
  if ([flags.sheet, flags.headerRow, flags.separator, flags.encoding].some((flag) => flag !== undefined)) {
    throw new ConfigurationError('--sheet, --header-row, --separator and --encoding are for files, and none is named.');
  }
  const { runServer } = await import('../server/run.js');
  const registry = await registryFor(flags);
  await withDatabase(flags, (db, { label }) =>
    withReplicas(flags.replica ?? [], (replicas) =>
      runServer(db, flags, `Searching ${label}`, (viewOptions) => pages({ ...viewOptions, registry, replicas })),
    ),
  );
}

async function serveFiles(files: readonly string[], flags: Flags): Promise<void> {
  if (flags.databaseUrl !== undefined || flags.replica) {
    throw new ConfigurationError(
      'Files are served from a throwaway database. To put them in one of yours, run "appsearch loaddata --create".',
    );
  }
  const { withCopyOf } = await import('../files/copy.js');
  const { sheet, headerRow, separator, encoding, locale, timeZone } = flags;
  const options = {
    sheet,
    headerRow,
    separator,
    encoding,
    locale: locale || undefined,
    timeZone: timeZone || undefined,
  };
  // These load while the database starts, which the command would otherwise only wait for.
  const modules = Promise.all([import('../server/run.js'), import('../files/indexes.js'), import('../../index.js')]);
  await withCopyOf(files, options, async (db, labels) => {
    const [{ runServer }, { indexCopy }] = await modules;
    const registry = await registryFor(flags);
    const stop = new AbortController();
    console.error('This is a copy: it does not follow changes to the files, and is deleted when the command ends.');
    await runServer(db, flags, `Searching a copy of ${named(files)}`, async (viewOptions) => {
      const overrides = { ...viewOptions.overrides, labels };
      const handlers = await pages({
        ...viewOptions,
        registry,
        overrides,
        messages: { 'page.title': `Copy of ${named(files)}` },
      });
      void indexCopy({ db, registry, overrides, guessRelations: flags.guessRelations }, stop.signal);
      return handlers;
    }).finally(() => stop.abort());
  });
}

async function pages(options: SearchViewOptions): Promise<RequestHandler[]> {
  const { SearchView } = await import('../../index.js');
  const password = process.env.APPSEARCH_PASSWORD;
  return [...(password ? [requirePassword(password)] : []), await SearchView.router(options)];
}

function named(files: readonly string[]): string {
  if (files.length > mostNamedFiles) return `${files.length} files`;
  return files.map((file) => (file === '-' ? 'standard input' : path.basename(file))).join(', ');
}
