import type { DatabaseError } from 'pg';
import type { LoadSession, Refusal } from '../../loading.js';
import { literal } from '../quoting.js';

// Bad data, a broken constraint, an error raised by a trigger, a value too large for an index, and the
// syntax errors that some types give for bad input.
const aboutData = /^(22|23|P0|54|44)/;
const syntaxError = '42601';
const missingParent = '23503';

export function refusalOf(error: unknown): Refusal | undefined {
  const { code = '', message, detail = '', column, where } = error as DatabaseError;
  if (!aboutData.test(code) && !(code === syntaxError && where?.includes('COPY'))) return undefined;
  const key = /^Key \((.+?)\)=/.exec(detail)?.[1];
  // The detail of other errors is the whole row, which may hold secrets and hides the cause.
  const shown = detail && !detail.startsWith('Failing row') ? ` ${detail}` : '';
  return {
    message: `${message.replace(/\.?$/, '.')}${shown}`,
    columns: column ? [column] : key ? [key] : [],
    aboutParent: code === missingParent,
  };
}

/** The columns of the constraint that an error names. */
export async function constrainedColumns(session: Pick<LoadSession, 'rows'>, error: unknown): Promise<string[]> {
  const { schema, table, constraint } = error as DatabaseError;
  if (!schema || !table || !constraint) return [];
  const rows = await session.rows(`
    SELECT a.attname FROM pg_constraint c JOIN pg_attribute a ON a.attrelid = c.conrelid AND a.attnum = ANY (c.conkey)
    WHERE c.conname = ${literal(constraint).text}
      AND c.conrelid = to_regclass(format('%I.%I', ${literal(schema).text}, ${literal(table).text}))
    ORDER BY a.attnum`);
  return rows.map(([name]) => name ?? '');
}
