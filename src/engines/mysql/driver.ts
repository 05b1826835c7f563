import { createRequire } from 'node:module';
import knex, { type Knex } from 'knex';
import { ConfigurationError } from '../../schema/errors.js';
import type { Driver, Engine } from '../engine.js';
import { transact } from '../transaction.js';
import { readCatalog } from './catalog.js';
import { mysqlDialect } from './dialect.js';
import { indexingFor } from './indexing.js';
import { mysqlLoading } from './loading/index.js';
import { protocolFor } from './protocol.js';
import { identifyServer, readVocabulary, type Server } from './server.js';

export const mysql: Driver = {
  schemes: ['mysql', 'mariadb'],
  knexDialect: 'mysql',

  connect(url, pool) {
    requireDriver();
    return knex({
      client: 'mysql2',
      connection: { uri: url.replace(/^\w+/, 'mysql'), connectTimeout: 10_000 },
      pool,
      // Knex would print every lost connection with its stack. Each also reaches the caller as an error.
      log: { warn: () => {} },
    });
  },

  async open(db, catalogOptions) {
    if (db.client.driverName !== 'mysql2') {
      throw new ConfigurationError(
        `appsearch reaches MySQL and MariaDB through mysql2. Give it a Knex instance with client: 'mysql2', not '${db.client.driverName}'.`,
      );
    }
    // At start-up a developer reads the error, so it is the driver's own, which names the cause.
    const plainly = (error: Error): never => {
      throw error.cause ?? error;
    };
    const server = await readerOf(db)(catalogOptions, identifyServer).catch(plainly);
    const read = readerOf(db, server);
    const { catalog, vocabulary } = await read(catalogOptions, async (session) => ({
      catalog: await readCatalog(session),
      vocabulary: await readVocabulary(session),
    })).catch(plainly);
    const notices = vocabulary.stopWords
      ? []
      : ["FULLTEXT indexes are not used. To use them, grant SELECT on the server's table of stop words."];
    return {
      db,
      catalog,
      dialect: mysqlDialect(server, vocabulary),
      notices,
      indexing: indexingFor(db, read, server),
      read,
      loading: mysqlLoading(db, catalog, server, (work) => read(catalogOptions, work)),
    };
  },
};

function readerOf(db: Knex, server?: Server): Engine['read'] {
  return (options, work) => transact(db, protocolFor(db, server, options), options, work);
}

/** Knex would print a stack trace. It looks for the package from its own folder. */
function requireDriver(): void {
  try {
    createRequire(createRequire(import.meta.url).resolve('knex')).resolve('mysql2');
  } catch (cause) {
    throw new ConfigurationError('MySQL and MariaDB need the package mysql2. Run: npm install mysql2', { cause });
  }
}
