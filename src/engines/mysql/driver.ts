import type { Knex } from 'knex';
import { ConfigurationError } from '../../schema/errors.js';
import type { Driver, Engine } from '../engine.js';
import { ownKnex } from '../own-knex.js';
import { transact } from '../transaction.js';
import { readCatalog } from './catalog.js';
import { checkTlsIsHonoured, readConnectionUrl } from './connection-url.js';
import { mysqlDialect } from './dialect.js';
import { indexingFor } from './indexing.js';
import { mysqlLoading } from './loading/index.js';
import { protocolFor } from './protocol.js';
import { identifyServer, readVocabulary, type Server } from './server.js';

export const mysql: Driver = {
  schemes: ['mysql', 'mariadb'],
  knexDialect: 'mysql',

  connect(url, pool) {
    const { options, tlsIsOptional } = readConnectionUrl(url);
    const db = ownKnex('mysql2', { connection: options as Knex.MySql2ConnectionConfig, pool });
    if (tlsIsOptional) fallBackToPlainText(db.client);
    return db;
  },

  async open(db, catalogOptions) {
    if (db.client.driverName !== 'mysql2') {
      throw new ConfigurationError(
        `appsearch reaches MySQL and MariaDB through mysql2. Give it a Knex instance with client: 'mysql2', not '${db.client.driverName}'.`,
      );
    }
    checkTlsIsHonoured(db.client.connectionSettings ?? {});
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

/** mysql2 has no optional TLS. Where a server turns out to have none that works, the pool goes on without. */
function fallBackToPlainText(client: Knex.Client): void {
  const connect = client.acquireRawConnection.bind(client);
  client.acquireRawConnection = () =>
    connect().catch((error: { code?: string }) => {
      if (error.code !== 'HANDSHAKE_NO_SSL_SUPPORT' && error.code !== 'HANDSHAKE_SSL_ERROR') throw error;
      Reflect.deleteProperty(client.connectionSettings, 'ssl');
      return connect();
    });
}
