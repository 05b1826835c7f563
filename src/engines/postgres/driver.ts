import { ConfigurationError } from '../../schema/errors.js';
import type { Driver, Engine, Identities } from '../engine.js';
import { ownKnex } from '../own-knex.js';
import { transact } from '../transaction.js';
import { readCatalog } from './catalog.js';
import { connectionSettings, explainConnectionFailure } from './connection.js';
import { postgresDialect } from './dialect.js';
import { fitProtocol } from './fitting.js';
import { advise } from './indexing/advice.js';
import { build } from './indexing/build.js';
import type { Installation } from './installation.js';
import { postgresLoading } from './loading/index.js';
import { protocol } from './protocol.js';

export const postgres: Driver = {
  schemes: ['postgres', 'postgresql'],
  knexDialect: 'postgresql',

  connect: (url, pool) => ownKnex('pg', { connection: connectionSettings(url), pool }),

  async open(db, catalogOptions) {
    if (db.client.driverName !== 'pg') {
      throw new ConfigurationError(
        `appsearch reaches PostgreSQL through pg, not ${db.client.driverName}. Give it the connection URL, or a Knex instance with client: 'pg'.`,
      );
    }
    // The catalog is read under the search path as it is, since that decides the tables' keys.
    const readPlain: Engine['read'] = (options, work) => transact(db, protocol, options, work);
    // At start-up a developer reads the error, so it is the driver's own, which names the cause.
    const { catalog, installation } = await readPlain(catalogOptions, readCatalog).catch((error: Error) => {
      throw explainConnectionFailure(error.cause ?? error);
    });
    const fitted = await fitProtocol(protocol, installation);
    const read: Engine['read'] = (options, work) => transact(db, fitted, options, work);
    const dialect = postgresDialect(installation);
    return {
      db,
      catalog,
      dialect,
      notices: noticesFor(installation),
      identities: identitiesOver(readPlain),
      read,
      loading: postgresLoading(db, catalog, (work) => read(catalogOptions, work)),
      indexing: {
        advise: (needs) => read(catalogOptions, (session) => advise(session, dialect, installation, needs)),
        build: (advice, report) => build(db, advice, report),
      },
    };
  },
};

function identitiesOver(read: Engine['read']): Identities {
  return {
    // The search path decides which tables the names mean.
    grantsKey: ({ role, settings: { search_path: path } = {} }) =>
      role === undefined && path === undefined ? undefined : JSON.stringify([role, path]),
    readCatalog: async (options) => (await read(options, readCatalog)).catalog,
  };
}

function noticesFor({ trigram }: Installation): string[] {
  return trigram ? [] : ['"Is similar to" and spelling hints are off. To add them, run: CREATE EXTENSION pg_trgm;'];
}
