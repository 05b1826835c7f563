import type { Column } from '../../../schema/table.js';
import type { Cell } from '../../session.js';
import { literal } from '../quoting.js';
import type { Server } from '../server.js';

/** A column's default as `information_schema` lists it. */
export interface ListedDefault {
  readonly text: Cell;
  readonly extra: string;
}

/** The default as SQL. MariaDB lists it so. MySQL lists a constant bare, and marks an expression. */
export function defaultOf({ text, extra }: ListedDefault, { product }: Server): string | undefined {
  if (text === null) return undefined;
  if (product === 'MariaDB') return text === 'NULL' ? undefined : text;
  if (extra.includes('DEFAULT_GENERATED')) return expressionOf(text);
  return /^b'[01]*'$/.test(text) ? text : literal(text).text;
}

/** MySQL escapes an expression once more, and lists each of its bytes as a character: `_utf8mb4\'Ã©\'` for `'é'`. */
function expressionOf(listed: string): string {
  const unescaped = listed.replaceAll(/\\(['\\])/g, '$1');
  const decoded = Buffer.from(unescaped, 'latin1').toString();
  return /[^\0-\xff]/.test(unescaped) || decoded.includes('\ufffd') ? unescaped : decoded;
}

/**
 * Whether the default is a constant that the list may have changed. It cuts bytes short, has `?` for an emoji, and
 * shows an instant in some session's zone.
 */
export function isMislisted({ type }: Column, { text, extra }: ListedDefault, { product }: Server): boolean {
  if (text === null) return false;
  const isConstant = product === 'MariaDB' ? /^('|x'|0x)/i.test(text) : !extra.includes('DEFAULT_GENERATED');
  return isConstant && (type.kind === 'binary' || type.kind === 'instant' || text.includes('?'));
}

/** Statements that have the server itself put a column's constant default into a variable. `column` is a SELECT of it as `v`. */
export function readingDefault(column: string, variable: string): string[] {
  return [
    `CREATE TEMPORARY TABLE appsearch_default (k int DEFAULT 0 PRIMARY KEY) ENGINE = InnoDB ${column} LIMIT 0`,
    'INSERT INTO appsearch_default (k) VALUES (1)',
    `SELECT v INTO ${variable} FROM appsearch_default`,
    'DROP TEMPORARY TABLE appsearch_default',
  ];
}

/** The sequence that a default draws on, as SQL names it. */
export function sequenceOf(expression = ''): string | undefined {
  return /^nextval\((.+)\)$/s.exec(expression)?.[1];
}
