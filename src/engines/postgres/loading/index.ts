import type { Knex } from 'knex';
import type { Catalog } from '../../../schema/table.js';
import type { Loading } from '../../loading.js';
import type { Session } from '../../session.js';
import { readWritableColumns } from './columns.js';
import { dumpRows } from './dump.js';
import { arrayElements, objectLiteral } from './literals.js';
import { transaction } from './session.js';

export function postgresLoading(
  db: Knex,
  catalog: Catalog,
  read: <T>(work: (session: Session) => Promise<T>) => Promise<T>,
): Loading {
  return {
    columns: () => read((session) => readWritableColumns(session, catalog)),
    transaction: (keep, work) => transaction(db, keep, work),
    dump: dumpRows,
    elements: arrayElements,
    keepsJsonText: ({ native }) => native !== 'jsonb',
    fromObject: objectLiteral,
  };
}
