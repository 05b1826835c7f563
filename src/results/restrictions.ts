import type { Knex } from 'knex';
import { criteriaIn, type Search } from '../query/search.js';
import type { Field, Link, Method } from '../registry/model.js';
import { ConfigurationError } from '../schema/errors.js';
import type { Path } from '../schema/relations.js';
import type { Table } from '../schema/table.js';
import { join, type Sql, sql } from '../sql/fragment.js';
import type { Visit } from './visit.js';

/** Asks `getQueryset` of every model that the search can touch. `also` holds paths that the caller will follow. */
export async function restrictionsFor(visit: Visit, search: Search, also: readonly Path[]): Promise<Map<string, Sql>> {
  const restrictions = new Map<string, Sql>();
  for (const table of tablesOf(search, also)) {
    const isWhole = table.columns.every(({ name }) => visit.permissions.canRead(table, name));
    const further = table.key === search.view.model.key ? visit.narrow : undefined;
    if (isWhole && !further && !search.view.graph.nodeOf(table).configuration?.getQueryset) continue;
    const restriction = await restrictionOf({ ...visit, narrow: further }, table, isWhole);
    if (restriction) restrictions.set(table.key, restriction);
  }
  return restrictions;
}

/** Every path on which a search can read a row. */
function tablesOf(
  { view, where, keywords, sort, columns, facets, histograms }: Search,
  also: readonly Path[],
): Set<Table> {
  const items: (Field | Link | Method)[] = [...columns, ...facets, ...histograms];
  items.push(
    ...[...sort, ...view.ordering, ...(keywords.length > 0 ? view.keywordFields : [])].map(({ field }) => field),
  );
  for (const criterion of criteriaIn(where)) {
    if ('link' in criterion) items.push(criterion.link);
    if (criterion.kind === 'field')
      items.push(criterion.field, ...criterion.terms.filter((term) => typeof term === 'object'));
  }
  const paths = items.flatMap((item) => {
    if (item.kind === 'method') return [];
    return item.kind === 'link' ? [item.path] : item.sources.map(({ path }) => path);
  });
  const steps = [...paths, ...also].flat().flatMap((relation) => relation.steps);
  return new Set([view.model.table, ...steps.map(({ table }) => table)]);
}

async function restrictionOf(visit: Visit, table: Table, isWhole: boolean): Promise<Sql | undefined> {
  const { dialect, db } = visit.service.engine;
  const row = dialect.name(table.name);
  const from = sql`${dialect.table(table)} AS ${row}`;
  const canRead = (name: string): boolean => visit.permissions.canRead(table, name);
  // No search can ask for a column that cannot be read, but some statements pass all columns along.
  const column = (name: string): Sql => sql`${canRead(name) ? sql`${row}.` : sql`NULL AS `}${dialect.name(name)}`;
  const everything = join(table.columns.map(({ name }) => column(name)));

  const builder = db.queryBuilder().from(db.raw(from.text));
  if (!(await narrow(visit, table, builder))) return isWhole ? undefined : sql`SELECT ${everything} FROM ${from}`;

  const selecting = (list: Sql): Sql => fragmentOf(builder.clone().clearSelect().select(db.raw(list.text)));
  const joins = builder.clone().clear('join').toSQL().sql !== builder.toSQL().sql;
  if (!joins) return selecting(everything);
  // A join can repeat a row.
  const { primaryKey } = visit.service.models.graph.nodeOf(table).table;
  if (primaryKey.length === 0 || !primaryKey.every(canRead)) {
    return sql`SELECT DISTINCT * FROM (${selecting(everything)}) AS ${row}`;
  }
  const key = join(primaryKey.map(column));
  return sql`SELECT ${everything} FROM ${from} WHERE (${key}) IN (${selecting(key)})`;
}

/** Whether a hook has changed the builder. */
async function narrow(visit: Visit, table: Table, builder: Knex.QueryBuilder): Promise<boolean> {
  const { service, context } = visit;
  // A builder runs when it is awaited, which an async hook would do just by returning it.
  Object.defineProperty(builder, 'then', { value: undefined });
  const untouched = builder.toSQL().sql;
  const returned = service.models.graph.nodeOf(table).configuration?.getQueryset?.(builder, context);
  const isOtherBuilder = returned !== builder && typeof Object(returned).toSQL === 'function';
  // Ignoring another builder, or the rows that awaiting it gave, would show the records that it was meant to hide.
  if (isOtherBuilder || Array.isArray(await returned)) {
    throw new ConfigurationError(
      `Model "${table.key}", getQueryset: narrow the builder that it is given, rather than return another.`,
    );
  }
  await visit.narrow?.(builder, table.key);
  return builder.toSQL().sql !== untouched;
}

function fragmentOf(builder: Knex.QueryBuilder): Sql {
  const { sql: text, bindings } = builder.toSQL();
  return { text, bindings };
}
