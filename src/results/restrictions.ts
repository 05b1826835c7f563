import type { Knex } from 'knex';
import { criteriaIn, type Search } from '../query/search.js';
import type { Field, Link, Method } from '../registry/model.js';
import type { Path } from '../schema/relations.js';
import type { Table } from '../schema/table.js';
import { join, type Sql, sql } from '../sql/fragment.js';
import type { Visit } from './visit.js';

/** Asks `getQueryset` of every model that the search can touch. `also` holds paths that the caller will follow. */
export async function restrictionsFor(visit: Visit, search: Search, also: readonly Path[]): Promise<Map<string, Sql>> {
  const restrictions = new Map<string, Sql>();
  for (const table of tablesOf(search, also)) {
    const restriction =
      search.view.graph.nodeOf(table).configuration?.getQueryset && (await restrictionOf(visit, table));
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

async function restrictionOf({ service, context }: Visit, table: Table): Promise<Sql | undefined> {
  const { db, dialect } = service.engine;
  const row = dialect.name(table.name);
  const from = sql`${dialect.table(table)} AS ${row}`;
  const columns = (names: readonly string[]): Sql => join(names.map((name) => sql`${row}.${dialect.name(name)}`));
  const everything = columns(table.columns.map(({ name }) => name));

  const builder = db.queryBuilder().from(db.raw(from.text));
  // A builder runs when it is awaited, which an async hook would do just by returning it.
  Object.defineProperty(builder, 'then', { value: undefined });
  const untouched = builder.toSQL().sql;
  await service.models.graph.nodeOf(table).configuration?.getQueryset?.(builder, context);
  if (builder.toSQL().sql === untouched) return undefined;

  const selecting = (list: Sql): Sql => fragmentOf(builder.clone().clearSelect().select(db.raw(list.text)));
  const joins = builder.clone().clear('join').toSQL().sql !== builder.toSQL().sql;
  if (!joins) return selecting(everything);
  // A join can repeat a row.
  if (table.primaryKey.length === 0) return sql`SELECT DISTINCT * FROM (${selecting(everything)}) AS ${row}`;
  const key = columns(table.primaryKey);
  return sql`SELECT ${everything} FROM ${from} WHERE (${key}) IN (${selecting(key)})`;
}

function fragmentOf(builder: Knex.QueryBuilder): Sql {
  const { sql: text, bindings } = builder.toSQL();
  return { text, bindings };
}
