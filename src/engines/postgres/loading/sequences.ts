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
  const [[name, step, least, owned] = []] = await session.rows(`
    SELECT c.oid::regclass, s.seqincrement, s.seqmin, pg_has_role(c.relowner, 'USAGE')
    FROM pg_sequence s JOIN pg_class c ON c.oid = s.seqrelid WHERE c.oid = ${sequence}`);
  if (owned === 't') await session.rows(`ALTER SEQUENCE ${name} INCREMENT BY ${step}`);
  else if (!keep) return;
  if (Number(step) < 0) return;
  await session.rows(`
    SELECT setval(${sequence}, highest)
    FROM greatest((SELECT max(${session.name(column.name)}) FROM ${session.tableName(table)}),
      (SELECT max(${copy}) FROM ${scratch.name})) highest
    WHERE highest >= ${least} AND highest > coalesce(pg_sequence_last_value(${sequence}), (
      SELECT last_value - 1 FROM ${name}))`);
}
