import type { DatabaseError } from 'pg';
import type { Refusal } from '../../loading.js';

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
