import { ConfigurationError } from '../schema/errors.js';
import { plural, singular, wordsOf } from '../schema/labels.js';
import { didYouMean } from '../schema/nearest.js';
import { findRelations, type Relation } from '../schema/relations.js';
import { type Catalog, columnOf, type Table } from '../schema/table.js';
import { computedAttribute } from './computed.js';
import { configurationErrorsFor } from './configuration-error.js';
import { withDeclared } from './declared-relations.js';
import type { Attribute } from './field.js';
import type { ModelSearch } from './model-search.js';

/** A table, with what its configuration adds to the catalog. It holds wherever the table is reached from. */
export interface Node {
  readonly table: Table;
  readonly configuration?: ModelSearch;
  readonly singular: string;
  readonly plural: string;
  readonly attributes: ReadonlyMap<string, Attribute>;
  readonly relations: readonly Relation[];
}

export interface Graph {
  readonly catalog: Catalog;
  nodeOf(table: Table): Node;
}

export function buildGraph(found: Catalog, configurations: ReadonlyMap<string, ModelSearch>): Graph {
  const tables = new Map(found.tables);
  for (const [key, configuration] of configurations) {
    const table = tables.get(key);
    if (!table) throw new ConfigurationError(`There is no table "${key}" to search.${didYouMean(key, tables.keys())}`);
    tables.set(key, withPrimaryKey(table, configuration));
  }
  const catalog = { ...found, tables };
  const implied = findRelations(catalog);

  const toNode = (table: Table): Node => {
    const configuration = configurations.get(table.key);
    const computed = Object.entries(configuration?.computedFields ?? {}).map(([name, options]) =>
      computedAttribute(table, name, options),
    );
    const one = configuration?.verboseName ?? singular(wordsOf(table.name));
    return {
      table,
      configuration,
      singular: one,
      plural: configuration?.verboseNamePlural ?? plural(one),
      attributes: new Map([...table.columns, ...computed].map((attribute) => [attribute.name, attribute])),
      relations: withDeclared(catalog, table, implied.get(table.key) ?? [], configuration?.relations ?? {}),
    };
  };
  const nodes = new Map<string, Node>();
  const nodeOf = (table: Table): Node => {
    const node = nodes.get(table.key) ?? toNode(tables.get(table.key) ?? table);
    nodes.set(table.key, node);
    return node;
  };
  return { catalog, nodeOf };
}

function withPrimaryKey(table: Table, { primaryKey }: ModelSearch): Table {
  if (primaryKey === undefined) return table;
  const key = [primaryKey].flat();
  const unknown = key.find((name) => !columnOf(table, name));
  if (unknown !== undefined) throw configurationErrorsFor(table, 'primaryKey').noColumn(table, unknown);
  return { ...table, primaryKey: key };
}
