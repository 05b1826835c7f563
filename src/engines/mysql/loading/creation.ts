import { rowNumberComment } from '../../../schema/row-numbers.js';
import { type Creation, ddlWriter, type NewColumn, type NewKind, type NewTable } from '../../creation.js';
import type { LoadSession } from '../../loading.js';

const [mostDigits, mostDecimals] = [65, 30];
/** In characters of four bytes: what a TEXT holds, and what any key of up to four columns does. */
const [longestText, usualKeyLength] = [16_383, 191];

/**
 * CREATE TABLE commits, so the tables are made before any row is written, and dropped if the load fails.
 * A load that is not to be kept makes temporary tables, which commit nothing.
 */
export async function mysqlCreation(session: LoadSession, keep: boolean): Promise<Creation> {
  const tableName = (table: NewTable): string =>
    session.tableName({ ...table, kind: 'table', columns: [], foreignKeys: [] });
  const ddl = ddlWriter(session.name, tableName);
  const run = async (statement: string): Promise<unknown> => session.change([statement]);
  // The database's own collation lets the new text be compared with that of its other tables.
  const [[own] = []] = await session.rows('SELECT @@collation_database');
  const collation = own?.startsWith('utf8mb4_') ? own : 'utf8mb4_unicode_ci';
  const made: string[] = [];

  return {
    typesOf: (columns) =>
      columns.map((column) => {
        const [kind, type] = typeOf(column);
        return [kind, kind === 'text' ? `${type} COLLATE ${collation}` : type];
      }),

    async create(table) {
      const types = table.columns.map((column) => {
        const comment = column.comment ? ` COMMENT ${commentOf(column.comment)}` : '';
        // Older servers take a TIMESTAMP for NOT NULL unless they are told.
        return typeOf(column)[1] + (column.nullable && column.kind === 'instant' ? ' NULL' : '') + comment;
      });
      const counter = `bigint AUTO_INCREMENT COMMENT ${commentOf(rowNumberComment)}`;
      const definition = `${ddl.table(table, types, counter)} ENGINE = InnoDB COLLATE = ${collation}`;
      await run(`CREATE ${keep ? '' : 'TEMPORARY '}TABLE ${definition}`);
      if (keep) {
        made.push(tableName(table));
        await run('START TRANSACTION');
      }
      return [`CREATE TABLE ${definition}`];
    },

    async addForeignKey(table, key, parent) {
      const statement = ddl.foreignKey(table, key, parent);
      // This is the one way to change a table without having its rows checked. A temporary table can have no such key.
      if (keep) await session.change([statement], { circular: true });
      return statement;
    },

    async undo() {
      await run('ROLLBACK');
      if (made.length > 0) await session.change([`DROP TABLE ${made.join(', ')}`], { circular: true });
    },
  };
}

/** Numbers that no numeric type holds become text, and instants outside TIMESTAMP's years a DATETIME. */
function typeOf({ kind, isKey, longest, digits, decimals, hasInfinity, years }: NewColumn): [NewKind, string] {
  const length = Math.max(longest, usualKeyLength);
  const text: [NewKind, string] = ['text', isKey ? `varchar(${length})` : longest > longestText ? 'longtext' : 'text'];
  const fraction = decimals > 0 ? '(6)' : '';
  if (hasInfinity) return text;
  switch (kind) {
    case 'text':
      return text;
    case 'integer':
      return [kind, 'bigint'];
    case 'decimal':
      if (digits + decimals > mostDigits || decimals > mostDecimals) return text;
      return [kind, `decimal(${Math.min(Math.max(digits + decimals + 4, 18), mostDigits)}, ${decimals})`];
    case 'float':
      return [kind, 'double'];
    case 'time':
      return [kind, `time${fraction}`];
    case 'timestamp':
    case 'instant':
      return kind === 'instant' && years && years[0] > 1970 && years[1] < 2038
        ? [kind, `timestamp${fraction}`]
        : ['timestamp', `datetime${fraction}`];
    case 'binary':
      return [kind, isKey ? `varbinary(${length})` : 'longblob'];
    default:
      return [kind, kind];
  }
}

/** A comment cannot be written in hexadecimal as other text is, and holds at most 1,024 characters of three bytes. */
function commentOf(text: string): string {
  return `'${text
    .replace(/[\u{10000}-\u{10ffff}]/gu, '')
    .slice(0, 1024)
    .replace(/['\\]/g, '$&$&')}'`;
}
