import type { Table } from '../../../schema/table.js';
import type { LoadSession, Scratch, WritableColumn } from '../../loading.js';
import { sequenceOf } from './columns.js';

/**
 * `setval` and `nextval` outlast a rollback, unless the transaction has first altered the sequence, which only its
 * owner may do. For any other role, a load that will not be kept leaves the sequence where it is.
 */
export async function advanceSequence(
  session: Pick<LoadSession, 'rows' | 'name' | 'tableName'>,
  keep: boolean,
  [table, column, scratch, copy]: readonly [Table, WritableColumn, Scratch, string],
): Promise<void> {
  const sequence = sequenceOf(column.default ?? '');
  const [[name, step, least, start, owned, readable] = []] = await session.rows(`
    SELECT c.oid::regclass, s.seqincrement, s.seqmin, s.seqstart, pg_has_role(c.relowner, 'USAGE'),
      has_sequence_privilege(c.oid, 'SELECT')
    FROM pg_sequence s JOIN pg_class c ON c.oid = s.seqrelid WHERE c.oid = ${sequence}`);
  if (owned === 't') await session.rows(`ALTER SEQUENCE ${name} INCREMENT BY ${step}`);
  else if (!keep) return;
  if (Number(step) < 0) return;
  const first = readable === 't' ? `(SELECT last_value FROM ${name})` : start;
  await session.rows(`
    SELECT setval(${sequence}, highest)
    FROM greatest((SELECT max(${session.name(column.name)}) FROM ${session.tableName(table)}),
      (SELECT max(${copy}) FROM ${scratch.name})) highest
    WHERE highest >= ${least} AND highest > coalesce(pg_sequence_last_value(${sequence}), ${first} - 1)`);
}
