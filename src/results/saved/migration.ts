import type { Knex } from 'knex';

export const savedTable = 'appsearch_saved_searches';
/** The most characters that older MySQL servers can index. */
export const longestOwner = 191;
export const longestName = 200;

/**
 * Creates the table for saved searches: `export const { up, down } = savedSearchesMigration`.
 * Hosts have run it, so it never changes. A change to the table needs a migration of its own.
 */
export const savedSearchesMigration = {
  async up(db: Knex): Promise<void> {
    // One word for each column, so that a host's mapping to camel case leaves them alone.
    await db.schema.createTable(savedTable, (table) => {
      table.string('id', 36).primary();
      table.string('owner', longestOwner).notNullable().index();
      table.string('name', longestName).notNullable();
      table.boolean('shared').notNullable().index();
      table.text('search', 'mediumtext').notNullable();
      table.dateTime('updated', { precision: 3 }).notNullable();
    });
  },

  async down(db: Knex): Promise<void> {
    await db.schema.dropTable(savedTable);
  },
};
