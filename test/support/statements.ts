import type { Knex } from 'knex';

/** What `work` gives, and the statements that `db` sent meanwhile. */
export async function recorded<T>(db: Knex, work: () => Promise<T>) {
  const sent: { sql: string; bindings: unknown[] }[] = [];
  const listen = (statement) => sent.push(statement);
  db.on('query', listen);
  const result = await work().finally(() => db.off('query', listen));
  return { result, sent };
}
