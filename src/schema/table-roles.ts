import { spacedName } from './labels.js';
import { isKeyColumn, type Table } from './table.js';

/** Why people are unlikely to look for a table: it only links two others, or a framework keeps it for itself. */
export type TableRole = 'junction' | 'framework';

const frameworkTable = new RegExp(
  [
    '^((schema|data|db|django|knex|prisma|drizzle|kysely|doctrine|ef|pg|sqlx|gorp|mikro orm) ?)?migrations?( |$)',
    '^(schema (version|info)|ar internal metadata|alembic version|flyway schema history|goose db version)$',
    '^(databasechangelog(lock)?|sequelize ?(meta|data)|typeorm metadata|spatial ref sys|sqlite .+|sysdiagrams)$',
    '^django (admin log|content type|session|site|celery .+)$',
    '^(auth permission|authtoken token|token blacklist .+)$',
    '^(active storage|action text|action mailbox|solid (queue|cache|cable)|good jobs?|que|oban|qrtz|spring session|appsearch)( |$)',
    '^(delayed jobs|failed jobs|job batches|cache( locks)?|password resets|password reset tokens|telescope .+)$',
  ].join('|'),
);

export function roleOf(table: Table): TableRole | undefined {
  if (isFrameworkTable(table)) return 'framework';
  return isJunction(table) ? 'junction' : undefined;
}

export function isFrameworkTable({ name }: Table): boolean {
  return frameworkTable.test(spacedName(name));
}

/** Whether the table holds nothing but two foreign keys, its own key, and the times that a framework stamps on a row. */
export function isJunction(table: Table): boolean {
  return (
    table.foreignKeys.length === 2 && table.columns.every(({ name }) => isKeyColumn(table, name) || isBookkeeping(name))
  );
}

/** Whether a column's name says that it records when the row was written: `created_at`, `last_update`. */
export function isBookkeeping(name: string): boolean {
  return /^((last|date|time) ?)?(created?|updated?|modified|inserted)( ?(at|on|date|time))?$/.test(spacedName(name));
}
