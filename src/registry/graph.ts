import { tableWords, wordsOf } from '../schema/labels.js';
import { plural, singular } from '../schema/nouns.js';
import { nameCandidates } from '../schema/record-names.js';
import type { Relation } from '../schema/relations.js';
import type { Catalog, Table } from '../schema/table.js';
import { computedAttribute, type FormulaCompiler, formulaAttribute } from './computed.js';
import type { Attribute } from './field.js';
import { type HiddenColumns, hiddenColumnsIn } from './hidden-columns.js';
import type { ModelSearch } from './model-search.js';
import { type Overrides, visibilityOf } from './overrides.js';
import type { Registration } from './registry.js';
import { tablesWithModels, unguardedTables } from './table-aliases.js';
import { relationsIn } from './table-relations.js';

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
  byKey: ReadonlyMap<string, Registration>,
  overrides: Overrides = {},
  compileFormula?: FormulaCompiler<Graph>,
): Graph {
  const registrations = [...byKey.values()];
  const configurations = new Map(registrations.map(({ key, configuration }) => [key, configuration]));
  const tables = tablesWithModels(found, registrations);
  const catalog = { ...found, tables };
  const visibility = visibilityOf(overrides);
  const guardsOf = ({ key, aliasOf }: Table): ModelSearch[] =>
    [aliasOf, key].flatMap((name) => (name !== undefined && configurations.get(name)) || []);
  const hiddenColumnsOf = hiddenColumnsIn(catalog, visibility, guardsOf);
  const relationsOf = relationsIn(catalog, (table) =>
    Object.assign({}, ...guardsOf(table).map((each) => each.relations)),
  );
  const labels = new Map(Object.entries(overrides.labels ?? {}));

  const toNode = (table: Table): Node => {
    const configuration = configurations.get(table.key);
    const entries = Object.entries(configuration?.computedFields ?? {});
    const computed = entries.flatMap(([name, options]) => {
      if ('sql' in options) return computedAttribute(table, name, options);
      return compileFormula
        ? formulaAttribute(table, name, options, (on, text) => compileFormula(graph, on, text))
        : [];
    });
    const attributes = [...table.columns, ...computed];
    const hiddenColumns = hiddenColumnsOf(table);
    const given = labels.get(table.key)?.label;
    const words = given ?? (table.aliasOf === undefined ? tableWords(table) : wordsOf(table.key));
    const one = configuration?.verboseName ?? singular(words);
    let names: Node['nameCandidates'] | undefined;
    return {
      table,
      configuration,
      guards: guardsOf(table),
      singular: one,
      plural: configuration?.verboseNamePlural ?? given ?? plural(configuration?.verboseName ?? words),
      attributes: new Map(attributes.map((attribute) => [attribute.name, attribute])),
      relations: relationsOf(table),
      // Few of a large schema's tables are ever asked for the names of their records.
      get nameCandidates() {
        names ??= nameCandidates(
          table,
          attributes.filter((attribute: Attribute) => !attribute.uses && !hiddenColumns.hidden.has(attribute.name)),
        );
        return names;
      },
      ...hiddenColumns,
    };
  };
  const nodes = new Map<string, Node>();
  const nodeOf = (table: Table): Node => {
    const node = nodes.get(table.key) ?? toNode(tables.get(table.key) ?? table);
    nodes.set(table.key, node);
    return node;
  };
  const graph: Graph = {
    catalog,
    registered: [...configurations.keys()].map((key) => nodeOf(tables.get(key) as Table)),
    closedTables: new Set([
      ...[...tables.values()].filter(visibility.hidesTable).map(({ key }) => key),
      ...unguardedTables(registrations),
    ]),
    nodeOf,
    labelOf({ key }, column) {
      const columns = labels.get(key)?.columns;
      return columns && Object.hasOwn(columns, column) ? columns[column] : undefined;
    },
  };
  return graph;
}
