// Knex has no portable way to say any of this.
const isPostgres = (knex) => knex.client.dialect === 'postgresql';
const columns = ['nickname', 'adoption_story'];

/** @param {import('knex').Knex} knex */
export async function up(knex) {
  if (!isPostgres(knex)) {
    for (const column of columns) {
      await knex.schema.alterTable('cars', (table) => table.index([column], `cars_${column}_words`, 'FULLTEXT'));
    }
    return;
  }
  for (const extension of ['pg_trgm', 'unaccent']) {
    // A role may be denied extensions. The demo then runs without them, and says so when it starts.
    await knex.transaction((attempt) => attempt.raw('CREATE EXTENSION IF NOT EXISTS ??', [extension])).catch(() => {});
  }
  await knex.raw(`
    ALTER TABLE cars ADD COLUMN search_vector tsvector GENERATED ALWAYS AS (
      setweight(to_tsvector('english', coalesce(nickname, '')), 'A') ||
      setweight(to_tsvector('english', coalesce(adoption_story, '')), 'B')
    ) STORED`);
  await knex.raw('CREATE INDEX cars_search_vector ON cars USING gin (search_vector)');
}

/** @param {import('knex').Knex} knex */
export async function down(knex) {
  await knex.schema.alterTable('cars', (table) => {
    if (isPostgres(knex)) table.dropColumn('search_vector');
    else for (const column of columns) table.dropIndex([column], `cars_${column}_words`);
  });
}
