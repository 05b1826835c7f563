import { ConfigurationError } from '../schema/errors.js';
import { capitalized } from '../schema/labels.js';
import type { Catalog, Table } from '../schema/table.js';
import { buildGraph, type Graph } from './graph.js';
import type { Model } from './model.js';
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
}

export interface Models {
  readonly graph: Graph;
  /** In the menu's order. */
  readonly entries: readonly ModelEntry[];
  get(key: string): Model | undefined;
}

export function resolveModels(found: Catalog, registry: Registry): Models {
  const configurations = new Map(registry.entries());
  const open = registry === everyTable;
  if (!open && configurations.size === 0) {
    throw new ConfigurationError(
      'No model is registered. Call search.register() in a search.ts module, and await autodiscover() before this.',
    );
  }
  for (const [key, configuration] of configurations) checkSettings(key, configuration);
  const offered = (table: Table): boolean => (open ? !ownTables.test(table.name) : configurations.has(table.key));
  const graph = buildGraph(found, configurations);
  const tables = new Map([...graph.catalog.tables].filter(([, table]) => offered(table)));

  const resolved = new Map<string, Model>();
  const get = (key: string): Model | undefined => {
    const table = tables.get(key);
    if (table && !resolved.has(key)) resolved.set(key, resolveModel(graph, table));
    return resolved.get(key);
  };
  // Configured models are checked now. Open ones cannot be wrong, and a large schema starts faster without them.
  for (const key of configurations.keys()) get(key);

  const entries = [...tables.values()].map((table) => {
    const label = capitalized(graph.nodeOf(table).plural);
    return { key: table.key, label: open && table.key !== table.name ? `${label} (${table.schema})` : label, table };
  });
  return { graph, entries: entries.sort(registry.sortOrder), get };
}
