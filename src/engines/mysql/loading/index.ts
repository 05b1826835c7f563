import type { Knex } from 'knex';
import type { Catalog } from '../../../schema/table.js';
import type { Loading } from '../../loading.js';
import type { Session } from '../../session.js';
import type { Server } from '../server.js';
import { readWritableColumns } from './columns.js';
import { dumpRows } from './dump.js';
import { transaction } from './session.js';

export function mysqlLoading(
  db: Knex,
  catalog: Catalog,
  server: Server,
  read: <T>(work: (session: Session) => Promise<T>) => Promise<T>,
): Loading {
  return {
    columns: () => read((session) => readWritableColumns(session, catalog, server)),
    transaction: (keep, work) => transaction(db, server, keep, work),
    creation: async (session, keep) => (await import('./creation.js')).mysqlCreation(session, keep),
    dump: dumpRows,
    // The only list here is a SET, whose members cannot hold a comma.
    elements: (text) => (text === '' ? [] : text.split(',')),
    keepsJsonText: () => true,
    fromObject: () => undefined,
  };
}
