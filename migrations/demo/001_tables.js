/** @param {import('knex').Knex} knex */
export async function up(knex) {
  const reference = (table, column, target) =>
    table.integer(column).unsigned().references('id').inTable(target).index();

  await knex.schema
    .createTable('companies', (table) => {
      table.increments();
      table.string('name').notNullable();
      table.string('industry');
      table.string('city');
      table.date('founded');
      table.integer('employees');
      table.text('description');
    })
    .createTable('groups', (table) => {
      table.increments();
      table.string('name').notNullable().unique();
    })
    .createTable('users', (table) => {
      table.increments();
      table.string('username').notNullable().unique();
      table.string('password').notNullable().defaultTo('!');
      table.string('first_name').notNullable().defaultTo('');
      table.string('last_name').notNullable().defaultTo('');
      table.string('email');
      table.boolean('is_superuser').notNullable().defaultTo(false);
      table.boolean('is_active').notNullable().defaultTo(true);
      table.datetime('date_joined');
      reference(table, 'company_id', 'companies');
    })
    .createTable('user_groups', (table) => {
      reference(table, 'user_id', 'users').notNullable();
      reference(table, 'group_id', 'groups').notNullable();
      table.primary(['user_id', 'group_id']);
    })
    .createTable('makes', (table) => {
      table.increments();
      table.string('name').notNullable().unique();
      table.string('country').notNullable();
    })
    .createTable('models', (table) => {
      table.increments();
      reference(table, 'make_id', 'makes').notNullable();
      table.string('name').notNullable();
      table.string('body').notNullable();
    })
    .createTable('cars', (table) => {
      table.increments();
      table.string('nickname').notNullable();
      table.integer('year').notNullable().index();
      reference(table, 'make_id', 'makes').notNullable();
      reference(table, 'model_id', 'models').notNullable();
      table.string('color').notNullable();
      table.enum('fuel', ['petrol', 'diesel', 'hybrid', 'electric']).notNullable();
      table.integer('mileage').notNullable().comment('Kilometres on the clock.');
      table.decimal('price', 10, 2).comment('In euros. Empty where the car has never been valued.');
      table.boolean('for_sale').notNullable().defaultTo(false);
      table.text('adoption_story').comment('How the car came to its owners.');
      table.date('adopted_on');
      table.datetime('registered_at').notNullable().comment('When the car joined the register.');
    })
    .createTable('car_owners', (table) => {
      reference(table, 'car_id', 'cars').notNullable();
      reference(table, 'user_id', 'users').notNullable();
      table.primary(['car_id', 'user_id']);
    })
    .createTable('comments', (table) => {
      table.increments();
      table.string('content_type', 40).notNullable();
      table.integer('object_id').unsigned().notNullable();
      reference(table, 'author_id', 'users').notNullable();
      table.string('title').notNullable();
      table.text('content').notNullable();
      table.integer('rating').comment('From 1 to 5.');
      table.datetime('posted_at').notNullable();
      table.index(['content_type', 'object_id']);
    });
}

/** @param {import('knex').Knex} knex */
export async function down(knex) {
  const tables = ['comments', 'car_owners', 'cars', 'models', 'makes', 'user_groups', 'users', 'groups', 'companies'];
  for (const table of tables) await knex.schema.dropTable(table);
}
