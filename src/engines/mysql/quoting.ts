import type { Knex } from 'knex';
import { isOnSearchPath, type Table } from '../../schema/table.js';
import { join, nothing, type Sql, sql, verbatim } from '../../sql/fragment.js';
import { likePattern, type TextTest } from '../../sql/like.js';

/** Backticks quote a name under every `sql_mode`. Knex's own quoting would split it at dots and at " as ". */
export function name(identifier: string): Sql {
  return verbatim(`\`${identifier.replaceAll('`', '``').replaceAll('?', '\\?')}\``);
}

export function tableName(table: Pick<Table, 'key' | 'schema' | 'name'>): Sql {
  return isOnSearchPath(table) ? name(table.name) : sql`${name(table.schema)}.${name(table.name)}`;
}

export function columnsOf(row: Sql, columns: readonly string[]): Sql {
  return join(columns.map((column) => sql`${row}.${name(column)}`));
}

/**
 * Text that means the same under every `sql_mode` and connection character set. Whatever those could read
 * differently, or a driver could take for a placeholder, is written in hexadecimal.
 */
export function literal(text: string): Sql {
  const isPlain = /^[ -~]+$/.test(text) && !/['\\?]|:[a-z]/i.test(text);
  return verbatim(isPlain ? `_utf8mb4'${text}'` : `_utf8mb4 X'${Buffer.from(text).toString('hex')}'`);
}

export function like(value: Sql, test: TextTest): Sql {
  const pattern = likePattern(test);
  // Under NO_BACKSLASH_ESCAPES, LIKE has no escape character of its own.
  return sql`${value} LIKE ${literal(pattern)}${pattern.includes('\\') ? sql` ESCAPE ${literal('\\')}` : nothing}`;
}

/** In the connection's own collation, because MySQL 8.0 gives that to a computed date and refuses to mix it with another. */
export function dateLiteral(text: string): Sql {
  return /^[\d :.-]+$/.test(text) ? verbatim(`'${text}'`) : literal(text);
}

/** A number in quotes would be compared as a float. */
export function numeral(text: string): Sql {
  if (!/^-?\d+(\.\d+)?(e[+-]?\d+)?$/.test(text)) throw new TypeError(`Not a number: ${text}`);
  return verbatim(text);
}

/** The statement as the server gets it. `other` writes what a hook has bound besides text, such as a `Date`. */
export function render({ text, bindings }: Sql, other: (value: unknown) => string): string {
  const write = (value: unknown): string => {
    if (Array.isArray(value)) return value.map(write).join(', ');
    return typeof value === 'string' ? literal(value).text : other(value);
  };
  let index = 0;
  return text.replaceAll(/\\?\?/g, (mark) =>
    mark === '?' && index < bindings.length ? write(bindings[index++]) : '?',
  );
}

/** Knex would hand `\?` on to the driver as it is, so each question mark of a name is bound as a piece of SQL. */
export function rawOf(db: Knex, { text, bindings }: Sql): Knex.Raw {
  let index = 0;
  const marks = text.match(/\\?\?/g) ?? [];
  const values = marks.map((mark) => (mark === '?' ? bindings[index++] : db.raw('?')));
  return db.raw(text.replaceAll('\\?', '?'), values as Knex.RawBinding[]);
}
