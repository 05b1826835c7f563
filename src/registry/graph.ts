import { ConfigurationError } from '../schema/errors.js';
import { plural, singular, wordsOf } from '../schema/labels.js';
import { didYouMean } from '../schema/nearest.js';
import { nameCandidates } from '../schema/record-names.js';
import { findRelations, type Relation } from '../schema/relations.js';
import { type Catalog, columnOf, type Table } from '../schema/table.js';
import { computedAttribute } from './computed.js';
import { configurationErrorsFor } from './configuration-error.js';
import { withDeclared } from './declared-relations.js';
import type { Attribute } from './field.js';
import { type HiddenColumns, hiddenColumnsIn } from './hidden-columns.js';
import type { ModelSearch } from './model-search.js';
import { type Overrides, visibilityOf } from './overrides.js';

/** A table, with what its configuration adds to the catalog. It holds wherever the table is reached from. */
export interface Node extends HiddenColumns {
  readonly table: Table;
  readonly configuration?: ModelSearch;
  /** The configurations whose permission hooks hold here: its own, and for a further model of a table also that table's. */
  readonly guards: readonly ModelSearch[];
  readonly singular: string;
  readonly plural: string;
  readonly attributes: ReadonlyMap<string, Attribute>;
  readonly relations: readonly Relation[];
  /** The groups of attributes that could name a record, the likeliest first. None of them is hidden. */
  readonly nameCandidates: readonly (readonly string[])[];
}

export interface Graph {
  readonly catalog: Catalog;
  /** The nodes that have a configuration. */
  readonly registered: readonly Node[];
  /** The keys of the tables that nobody may read, by any path. */
  readonly closedTables: ReadonlySet<string>;
  nodeOf(table: Table): Node;
  /** A column's label, where it is given and not derived from the name. */
  labelOf(table: Table, column: string): string | undefined;
}

export function buildGraph(
  found: Catalog,
  configurations: ReadonlyMap<string, ModelSearch>,
  overrides: Overrides = {},
): Graph {
  const tables = new Map(found.tables);
  for (const [key, configuration] of configurations) {
    const table = tables.get(key);
    if (!table) throw new ConfigurationError(`There is no table "${key}" to search.${didYouMean(key, tables.keys())}`);
    tables.set(key, withPrimaryKey(table, configuration));
  }
  const catalog = { ...found, tables };
  const implied = findRelations(catalog);
  const visibility = visibilityOf(overrides);
  const guardsOf = ({ key, aliasOf }: Table): ModelSearch[] =>
    [aliasOf, key].flatMap((name) => (name !== undefined && configurations.get(name)) || []);
  const hiddenColumnsOf = hiddenColumnsIn(catalog, visibility, guardsOf);
  const labels = new Map(Object.entries(overrides.labels ?? {}));

  const toNode = (table: Table): Node => {
    const configuration = configurations.get(table.key);
    const computed = Object.entries(configuration?.computedFields ?? {}).flatMap(([name, options]) =>
      'sql' in options ? computedAttribute(table, name, options) : [],
    );
    const attributes = [...table.columns, ...computed];
    const hiddenColumns = hiddenColumnsOf(table);
    const given = labels.get(table.key)?.label;
    const one = configuration?.verboseName ?? singular(given ?? wordsOf(table.name));
    return {
      table,
      configuration,
      guards: guardsOf(table),
      singular: one,
      plural: configuration?.verboseNamePlural ?? given ?? plural(one),
      attributes: new Map(attributes.map((attribute) => [attribute.name, attribute])),
      relations: withDeclared(catalog, table, implied.get(table.key) ?? [], configuration?.relations ?? {}),
      nameCandidates: nameCandidates(
        table,
        attributes.filter(({ name }) => !hiddenColumns.hidden.has(name)),
      ),
      ...hiddenColumns,
    };
  };
  const nodes = new Map<string, Node>();
  const nodeOf = (table: Table): Node => {
    const node = nodes.get(table.key) ?? toNode(tables.get(table.key) ?? table);
    nodes.set(table.key, node);
    return node;
  };
  return {
    catalog,
    registered: [...configurations.keys()].map((key) => nodeOf(tables.get(key) as Table)),
    closedTables: new Set([...tables.values()].filter(visibility.hidesTable).map(({ key }) => key)),
    nodeOf,
    labelOf({ key }, column) {
      const columns = labels.get(key)?.columns;
      return columns && Object.hasOwn(columns, column) ? columns[column] : undefined;
    },
  };
}

function withPrimaryKey(table: Table, { primaryKey }: ModelSearch): Table {
  if (primaryKey === undefined) return table;
  const key = [primaryKey].flat();
  const unknown = key.find((name) => !columnOf(table, name));
  if (unknown !== undefined) throw configurationErrorsFor(table, 'primaryKey').noColumn(table, unknown);
  return { ...table, primaryKey: key };
}
