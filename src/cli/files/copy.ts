import os from 'node:os';
import type { Knex } from 'knex';
import { connect, engineFor } from '../../engines/index.js';
import { openThrowaway } from '../../engines/postgres/embedded/index.js';
import { loadInput } from '../../fixtures/load.js';
import type { LoadOptions, LoadReport } from '../../fixtures/options.js';
import { withInput } from '../../fixtures/read-input.js';
import type { Overrides } from '../../registry/overrides.js';
import type { Catalog } from '../../schema/table.js';
import { reportingLoad } from '../load-report.js';

const emptyCatalog: Catalog = { tables: new Map(), features: new Set() };
const stopSignals = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Copies files to a throwaway database for the length of `work`, which is also given their headings as labels. */
export async function withCopyOf(
  files: readonly string[],
  options: LoadOptions,
  work: (db: Knex, labels: Overrides['labels']) => Promise<void>,
): Promise<void> {
  // The server starts while the files are surveyed. Its failure is met where it is awaited.
  const starting = openThrowaway();
  const settled = starting.catch(() => undefined);
  let closing: Promise<void> | undefined;
  const close = (): Promise<void> => (closing ??= settled.then((server) => server?.close()));
  for (const signal of stopSignals) {
    process.on(signal, () => {
      // Once the page is served, its own handler lets running requests finish first.
      if (process.listenerCount(signal) === 1) close().finally(() => process.exit(128 + os.constants.signals[signal]));
    });
  }

  let db: Knex | undefined;
  try {
    const report = await reportingLoad('Writing', (onProgress) =>
      withInput(emptyCatalog, files, { ...options, create: true, onProgress }, async (input) => {
        if (input.planned.length === 0) throw new Error('The files have no rows to search.');
        db = connect((await starting).url);
        await db.raw('CREATE EXTENSION pg_trgm; CREATE EXTENSION unaccent');
        return loadInput(await engineFor(db), input);
      }),
    );
    for (const { table, inserted } of report.tables) {
      console.error(`${table}: ${inserted.toLocaleString('en')} ${inserted === 1 ? 'row' : 'rows'}`);
    }
    await work(db as Knex, labelsOf(report));
  } finally {
    // The server goes first, since the pool would wait for an index that is still being built.
    await close();
    await db?.destroy();
  }
}

function labelsOf({ created }: LoadReport): Overrides['labels'] {
  // A heading of several lines is one line in a menu.
  const oneLine = ([column, heading]: [string, string]): string[] => [column, heading.trim().replace(/\s+/g, ' ')];
  return Object.fromEntries(
    created.map(({ table, title, headings }) => [
      table,
      { label: title, columns: Object.fromEntries(Object.entries(headings).map(oneLine)) },
    ]),
  );
}
