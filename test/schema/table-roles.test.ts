import { expect, it } from 'vitest';
import { roleOf } from '../../src/schema/table-roles.js';
import { tableOf } from '../support/tables.js';

it.each(['schema_migrations', '_prisma_migrations', 'knex_migrations_lock', '__EFMigrationsHistory', 'django_session'])(
  "takes %s for a framework's table",
  (name) => expect(roleOf(tableOf(name, 'id'))).toBe('framework'),
);

it.each(['jobs', 'queries', 'immigration', 'bird_migrations', 'auth_user'])('takes %s for no such table', (name) =>
  expect(roleOf(tableOf(name, 'id'))).toBeUndefined(),
);

it('takes a table of two foreign keys for a junction, unless it has data of its own', () => {
  const foreignKeys = ['film', 'actor'].map((target) => ({ columns: [`${target}_id`], target, targetColumns: ['id'] }));
  const role = (more: string) => roleOf(tableOf('film_actor', `id film_id actor_id ${more}`, { foreignKeys }));
  expect([role('last_update'), role('fee')]).toEqual(['junction', undefined]);
});
