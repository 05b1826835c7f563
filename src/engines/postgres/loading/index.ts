import type { Knex } from 'knex';
import type { Catalog } from '../../../schema/table.js';
import type { Loading } from '../../loading.js';
import type { Session } from '../../session.js';
import { readWritableColumns } from './columns.js';
import { dumpRows } from './dump.js';
import { arrayElements, objectLiteral } from './literals.js';
import { partitionReferences } from './partitions.js';

export function postgresLoading(
  db: Knex,
  catalog: Catalog,
  read: <T>(work: (session: Session) => Promise<T>) => Promise<T>,
): Loading {
  return {
    columns: () => read((session) => readWritableColumns(session, catalog)),
    // Imported on first use, since it brings the driver's COPY streams with it.
    transaction: async (keep, work) => (await import('./session.js')).transaction(db, keep, work),
    creation: async (session) => (await import('./creation.js')).postgresCreation(session),
    furtherReferences: (session) => partitionReferences(session, catalog),
    dump: dumpRows,
    elements: arrayElements,
    keepsJsonText: ({ native }) => native !== 'jsonb',
    fromObject: objectLiteral,
  };
}
