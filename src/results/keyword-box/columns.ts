import type { Knex } from 'knex';
import type { Engine } from '../../engines/engine.js';
import { buildGraph } from '../../registry/graph.js';
import type { Document } from '../../registry/model.js';
import type { FulltextOptions } from '../../registry/model-search.js';
import { resolveDocument } from '../../registry/resolve.js';
import type { ColumnType } from '../../schema/column-type.js';
import { ConfigurationError } from '../../schema/errors.js';
import { columnOf } from '../../schema/table.js';
import type { Operand } from '../../sql/dialect.js';
import { join, type Sql } from '../../sql/fragment.js';

/** Knex has no public way to read a builder back. */
interface Insides {
  _single: { table?: unknown };
  _statements: { grouping: string; table?: unknown; bool?: string }[];
}

const anyType: ColumnType = { kind: 'other', native: '' };

/** The column that `name` or `alias.name` means in the builder. One that the catalog lacks is searched as text. */
export function columnIn(engine: Engine, builder: Knex.QueryBuilder, key: string): Operand {
  const { dialect, catalog } = engine;
  const names = key.split('.');
  const value = join(names.map(dialect.name), '.');
  for (const [alias, tableKey] of tablesIn(builder)) {
    const table = catalog.tables.get(tableKey);
    const column = table && (names.at(-2) ?? alias) === alias && columnOf(table, names.at(-1) ?? '');
    if (column) return { value, type: column.type, home: { row: dialect.name(alias), table, column: column.name } };
  }
  return { value, type: anyType };
}

/** The document over the builder's own table. */
export function documentIn(
  { catalog, dialect }: Engine,
  builder: Knex.QueryBuilder,
  options: FulltextOptions,
): { row: Sql; document: Document } {
  const [alias = '', key = ''] = tablesOf((builder as unknown as Insides)._single.table)[0] ?? [];
  const table = catalog.tables.get(key);
  if (!table)
    throw new ConfigurationError('The option "fulltext" needs a builder that selects from a table or a view.');
  const graph = buildGraph({ ...catalog, tables: new Map([[key, { ...table, foreignKeys: [] }]]) }, new Map());
  return { row: dialect.name(alias), document: resolveDocument(graph, table, options) };
}

/** Puts the builder's conditions in parentheses, so that a further one also narrows those joined by `orWhere`. */
export function encloseConditions(builder: Knex.QueryBuilder): void {
  const conditions = (builder as unknown as Insides)._statements.filter(({ grouping }) => grouping === 'where');
  if (conditions.length === 0) return;
  builder.clearWhere().where((group) => {
    (group as unknown as Insides)._statements.push(...conditions);
  });
}

function tablesIn(builder: Knex.QueryBuilder): [alias: string, key: string][] {
  const { _single, _statements } = builder as unknown as Insides;
  const joins = _statements.filter(({ grouping }) => grouping === 'join');
  return [_single, ...joins].flatMap(({ table }) => tablesOf(table));
}

/** Knex takes `'cars'`, `'cars as c'` and `{ c: 'cars' }`. */
function tablesOf(source: unknown): [alias: string, key: string][] {
  if (typeof source === 'string') {
    const [key = '', alias = key.split('.').at(-1) ?? ''] = source.split(/ as /i);
    return [[alias, key]];
  }
  const isPlain = typeof source === 'object' && source !== null && Object.getPrototypeOf(source) === Object.prototype;
  return isPlain ? Object.entries(source).filter(([, key]) => typeof key === 'string') : [];
}
