import v8 from 'node:v8';
import type { RequestHandler } from 'express';
import type { Knex } from 'knex';
import type { SearchViewOptions } from '../../index.js';
import { describeFailure } from '../failure.js';
import { searchOptionsOf } from '../options.js';
import { createApp } from './app.js';
import { serveUntilStopped } from './listen.js';
import { createLog } from './log.js';
import type { ServerOptions } from './options.js';

/** Serves `pages` until the process is told to stop. They are given the options that the flags and the log call for. */
export async function runServer(
  db: Knex,
  options: ServerOptions,
  greeting: string,
  pages: (viewOptions: SearchViewOptions) => Promise<RequestHandler[]>,
): Promise<void> {
  // Where memory is plentiful, V8 lets the old heap grow to several times its live size between collections.
  v8.setFlagsFromString('--heap-growing-percent=50');
  const log = createLog(options.logLevel);
  const handlers = await pages({
    db,
    ...searchOptionsOf(options),
    language: options.language,
    onNotice: (notice) => log.warn(notice),
    onError: (error, { path }) => {
      // The database's own message may quote what was searched for. Its code does not.
      const cause = (error as { cause?: { code?: unknown } } | undefined)?.cause?.code;
      log.error({ path, error: describeFailure(error), cause }, 'request failed');
    },
    onSearch: ({ model, purpose, server, milliseconds, waited, error }) => {
      if (purpose !== 'search' || milliseconds < options.slow) return;
      log.warn({ model, server, ms: Math.round(milliseconds), waited: Math.round(waited), error }, 'slow search');
    },
  });
  await serveUntilStopped(createApp(db, log, options, handlers), options, (url) =>
    console.log(`${greeting} at ${url}`),
  );
}
