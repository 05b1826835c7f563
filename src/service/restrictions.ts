import type { Knex } from 'knex';
import { pathsIn } from '../query/nodes.js';
import type { Search } from '../query/search.js';
import { ConfigurationError } from '../schema/errors.js';
import type { Path } from '../schema/relations.js';
import type { Table } from '../schema/table.js';
import { join, type Sql, sql } from '../sql/fragment.js';
import type { Restrictions } from '../sql/rows.js';
import type { RequestContext } from './request-context.js';

type Hook = (builder: Knex.QueryBuilder) => unknown;

/** Asks `getQueryset` of every table that the search can touch. `also` holds paths that the caller will follow. */
export async function restrictionsFor(
  ctx: RequestContext,
  search: Search,
  also: readonly Path[],
): Promise<Restrictions> {
  const { model } = search.view;
  const steps = [...pathsIn(search), ...also].flat().flatMap((relation) => relation.steps);
  const restrictions = new Map<string, Sql | undefined>();
  for (const table of [model.table, ...steps.map((step) => step.table)]) {
    if (restrictions.has(table.key)) continue;
    restrictions.set(table.key, await restrictionOf(ctx, table, hooksFor(ctx, table, table.key === model.key)));
  }
  return restrictions;
}

function hooksFor({ service, hookContext, narrow }: RequestContext, table: Table, isSearched: boolean): Hook[] {
  const guards = service.models.graph.nodeOf(table).guards.filter((guard) => guard.getQueryset);
  const hooks = guards.map(
    (guard): Hook =>
      (builder) =>
        guard.getQueryset?.(builder, hookContext),
  );
  if (narrow && isSearched) hooks.push((builder) => narrow(builder, table.key));
  return hooks;
}

/** Each hook narrows the rows that the one before has left. On one builder, an `orWhere` would undo the other's work. */
async function restrictionOf(ctx: RequestContext, table: Table, hooks: readonly Hook[]): Promise<Sql | undefined> {
  const canRead = (name: string): boolean => ctx.permissions.canRead(table, name);
  const isWhole = table.columns.every(({ name }) => canRead(name));
  if (isWhole && hooks.length === 0) return undefined;

  const { dialect, db } = ctx.service.engine;
  const { primaryKey } = ctx.service.models.graph.nodeOf(table).table;
  const row = dialect.name(table.name);
  const from = (rows?: Sql): Sql => sql`${rows ? sql`(${rows})` : dialect.table(table)} AS ${row}`;
  // No search can ask for a column that cannot be read, but some statements pass all columns along.
  const column = (name: string): Sql => sql`${canRead(name) ? sql`${row}.` : sql`NULL AS `}${dialect.name(name)}`;
  const everything = join(table.columns.map(({ name }) => column(name)));

  const rowsOf = (builder: Knex.QueryBuilder, source: Sql): Sql => {
    const selecting = (list: Sql): Sql => fragmentOf(builder.clone().clearSelect().select(db.raw(list.text)));
    if (builder.clone().clear('join').toSQL().sql === builder.toSQL().sql) return selecting(everything);
    // A join can repeat a row.
    if (primaryKey.length === 0 || !primaryKey.every(canRead)) {
      return sql`SELECT DISTINCT * FROM (${selecting(everything)}) AS ${row}`;
    }
    const key = join(primaryKey.map(column));
    return sql`SELECT ${everything} FROM ${source} WHERE (${key}) IN (${selecting(key)})`;
  };

  let rows: Sql | undefined;
  for (const hook of hooks) {
    const source = from(rows);
    const builder = db.queryBuilder().from(db.raw(source.text, source.bindings as Knex.RawBinding[]));
    if (await isChangedBy(hook, builder, table)) rows = rowsOf(builder, source);
  }
  return rows ?? (isWhole ? undefined : sql`SELECT ${everything} FROM ${from()}`);
}

async function isChangedBy(hook: Hook, builder: Knex.QueryBuilder, table: Table): Promise<boolean> {
  // A builder runs when it is awaited, which an async hook would do just by returning it.
  Object.defineProperty(builder, 'then', { value: undefined });
  const untouched = builder.toSQL().sql;
  const returned = hook(builder);
  const isOtherBuilder = returned !== builder && typeof Object(returned).toSQL === 'function';
  const result = isOtherBuilder ? returned : await returned;
  // To ignore another builder, its rows or an object such as `{ tenant_id }` would show what the hook meant to hide.
  if (typeof result === 'object' && result !== null && result !== builder) {
    throw new ConfigurationError(
      `Model "${table.key}": a queryset hook must narrow the builder that it is given, rather than return another.`,
    );
  }
  return builder.toSQL().sql !== untouched;
}

function fragmentOf(builder: Knex.QueryBuilder): Sql {
  const { sql: text, bindings } = builder.toSQL();
  return { text, bindings };
}
