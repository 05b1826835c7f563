import { ConfigurationError } from '../schema/errors.js';
import { capitalized } from '../schema/labels.js';
import type { Catalog, Table } from '../schema/table.js';
import { roleOf, type TableRole } from '../schema/table-roles.js';
import type { FormulaCompiler } from './computed.js';
import { configurationErrorsFor } from './configuration-error.js';
import { buildGraph, type Graph } from './graph.js';
import type { Model } from './model.js';
import type { Overrides } from './overrides.js';
import { Registry } from './registry.js';
import { resolveModel } from './resolve.js';
import { checkNames } from './setting-names.js';
import { checkSettings } from './settings-schema.js';
import { unguardedTables } from './table-aliases.js';

/** Stands in for a registry to open every table. Only the command line may use it. */
export const everyTable: Registry = new Registry();

/** appsearch's own tables hold other people's saved searches. */
const ownTables = /^appsearch_/;

/** A line of the model menu. */
export interface ModelEntry {
  readonly key: string;
  readonly label: string;
  readonly table: Table;
  /** Set on a table that people are unlikely to look for, unless a search module registers it. */
  readonly role?: TableRole;
}

/** A registry, checked against one reading of the catalog. */
export interface Models {
  readonly graph: Graph;
  /** The models that can be searched, in the menu's order. */
  readonly entries: readonly ModelEntry[];
  /** For start-up: the settings that are ignored, and may be slips. */
  readonly notices: readonly string[];
  entryOf(key: string): ModelEntry | undefined;
  get(key: string): Model | undefined;
}

export function resolveModels(
  found: Catalog,
  registry: Registry,
  overrides: Overrides = {},
  compileFormula?: FormulaCompiler<Graph>,
): Models {
  const registrations = [...registry.registrations().values()];
  const open = registry === everyTable;
  if (!open && registrations.length === 0) {
    throw new ConfigurationError(
      'No model is registered. Call search.register() in a search.ts module, and await autodiscover() before this.',
    );
  }
  const notices = registrations.flatMap(({ key, configuration }) => checkNames(key, configuration));
  for (const { key, configuration } of registrations) checkSettings(key, configuration);
  const graph = buildGraph(found, registry.registrations(), overrides, compileFormula);
  // A formula is compiled when its type is first read, and a mistake in one must show now.
  for (const { attributes } of graph.registered) for (const attribute of attributes.values()) void attribute.type;
  const tables = open
    ? [...graph.catalog.tables.values()].filter(({ name }) => !ownTables.test(name))
    : graph.registered.filter(({ configuration }) => configuration?.guardOnly !== true).map(({ table }) => table);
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
  for (const model of resolved.values()) checkReach(model, unguardedTables(registrations));
  const get = (key: string): Model | undefined => {
    const table = entriesByKey.get(key)?.table;
    if (table && !resolved.has(key)) resolved.set(key, resolveModel(graph, table));
    return table && resolved.get(key);
  };
  return { graph, entries, notices, entryOf: (key) => entriesByKey.get(key), get };
}

/** A field behind one of these tables would be hidden from everybody, so start-up says why. */
function checkReach(model: Model, unguarded: readonly string[]): void {
  const fields = [...model.keywordFields, ...model.ordering].map(({ field }) => field);
  for (const item of [...model.searchFields, ...model.displayFields, ...fields]) {
    const steps = item.kind === 'method' ? [] : item.path.flatMap((relation) => relation.steps);
    const table = steps.find((step) => unguarded.includes(step.table.key))?.table.key;
    if (table === undefined) continue;
    const problem = `it leads to "${table}", whose models all have other names, so it is not clear whose guards hold.`;
    const advice = `Register "${table}" itself, with guardOnly if it is not to be searched, or name one of its models as the relation's "table".`;
    throw configurationErrorsFor(model, item.key)(`${problem} ${advice}`);
  }
}
