import knex from 'knex';
import type { Driver } from '../engine.js';
import { type Installation, readCatalog } from './catalog.js';
import { postgresDialect } from './dialect.js';
import { read } from './session.js';

const catalogTimeout = 60_000;

export const postgres: Driver = {
  schemes: ['postgres', 'postgresql'],
  knexDialect: 'postgresql',

  connect: (url, pool) =>
    knex({
      client: 'pg',
      connection: { connectionString: url, application_name: 'appsearch', connectionTimeoutMillis: 10_000 },
      pool,
      // Knex would print every lost connection with its stack. Each also reaches the caller as an error.
      log: { warn: () => {} },
    }),

  async open(db) {
    // At start-up a developer reads the error, so it is the driver's own, which names the cause.
    const { catalog, installation } = await read(db, { timeout: catalogTimeout }, readCatalog).catch((error: Error) => {
      throw error.cause ?? error;
    });
    return {
      db,
      catalog,
      dialect: postgresDialect(installation),
      notices: noticesFor(installation),
      read: (options, work) => read(db, options, work),
    };
  },
};

function noticesFor({ trigram, unaccent }: Installation): string[] {
  return [
    ...(trigram ? [] : ['"Is similar to" and spelling hints are off. To add them, run: CREATE EXTENSION pg_trgm;']),
    ...(unaccent ? [] : ['The option ignoreAccents has no effect. To add it, run: CREATE EXTENSION unaccent;']),
  ];
}
