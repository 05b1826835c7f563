import { ConfigurationError } from '../schema/errors.js';
import { capitalized } from '../schema/labels.js';
import type { Catalog, Table } from '../schema/table.js';
import { roleOf, type TableRole } from '../schema/table-roles.js';
import { buildGraph, type Graph } from './graph.js';
import type { Model } from './model.js';
import type { Overrides } from './overrides.js';
import { Registry } from './registry.js';
import { resolveModel } from './resolve.js';
import { checkSettings } from './settings-schema.js';

/** Stands in for a registry to open every table. Only the command line may use it. */
export const everyTable: Registry = new Registry();

/** appsearch's own tables hold other people's saved searches. */
const ownTables = /^appsearch_/;

export interface ModelEntry {
  readonly key: string;
  readonly label: string;
  readonly table: Table;
  /** Set on a table that people are unlikely to look for, unless a search module registers it. */
  readonly role?: TableRole;
}

export interface Models {
  readonly graph: Graph;
  /** The models that can be searched, in the menu's order. */
  readonly entries: readonly ModelEntry[];
  entryOf(key: string): ModelEntry | undefined;
  get(key: string): Model | undefined;
}

export function resolveModels(found: Catalog, registry: Registry, overrides: Overrides = {}): Models {
  const configurations = new Map(registry.entries());
  const open = registry === everyTable;
  if (!open && configurations.size === 0) {
    throw new ConfigurationError(
      'No model is registered. Call search.register() in a search.ts module, and await autodiscover() before this.',
    );
  }
  for (const [key, configuration] of configurations) checkSettings(key, configuration);
  const graph = buildGraph(found, configurations, overrides);
  const tables = open
    ? [...graph.catalog.tables.values()].filter(({ name }) => !ownTables.test(name))
    : graph.registered.filter(({ configuration }) => !configuration?.guardOnly).map(({ table }) => table);
  const entries = tables
    .filter(({ key }) => !graph.closedTables.has(key))
    .map((table): ModelEntry => {
      const { key, name, schema } = table;
      const label = capitalized(graph.nodeOf(table).plural);
      return open
        ? { key, label: key === name ? label : `${label} (${schema})`, table, role: roleOf(table) }
        : { key, label, table };
    })
    .sort(registry.sortOrder);
  const entriesByKey = new Map(entries.map((entry) => [entry.key, entry]));

  // Configured models are checked now. Open ones cannot be wrong, and a large schema starts faster without them.
  const resolved = new Map(graph.registered.map(({ table }) => [table.key, resolveModel(graph, table)]));
  const get = (key: string): Model | undefined => {
    const table = entriesByKey.get(key)?.table;
    if (table && !resolved.has(key)) resolved.set(key, resolveModel(graph, table));
    return table && resolved.get(key);
  };
  return { graph, entries, entryOf: (key) => entriesByKey.get(key), get };
}
