import { ConfigurationError } from '../schema/errors.js';
import { didYouMean } from '../schema/nearest.js';
import { type Catalog, columnOf, type Table } from '../schema/table.js';
import { configurationErrorsFor } from './configuration-error.js';
import { modelGuards } from './misspellings.js';
import type { ModelSearch } from './model-search.js';
import type { Registration } from './registry.js';

/**
 * The catalog's tables with their configured primary keys, and a copy under the model's key for each further model of a
 * table. Guards, statistics and relations all go by a table's key, so the copy has its own.
 */
export function tablesWithModels(found: Catalog, registrations: readonly Registration[]): Map<string, Table> {
  const tables = new Map(found.tables);
  const isAlias = ({ key, table }: Registration): number => Number(key !== table);
  for (const { key, table: name, configuration } of registrations.toSorted((a, b) => isAlias(a) - isAlias(b))) {
    const table = found.tables.has(name) && tables.get(name);
    if (!table) {
      throw new ConfigurationError(`There is no table "${name}" to search.${didYouMean(name, found.tables.keys())}`);
    }
    if (key !== name && found.tables.has(key)) {
      throw new ConfigurationError(`A model of "${name}" cannot be registered as "${key}": a table has that name.`);
    }
    tables.set(key, withPrimaryKey(key === name ? table : { ...table, key, aliasOf: name }, configuration));
  }
  return tables;
}

/**
 * The tables that have a guard on a further model, and no model under their own name. Nothing says whose guards would
 * hold for a relation that leads there, so no relation may.
 */
export function unguardedTables(registrations: readonly Registration[]): string[] {
  const keys = new Set(registrations.map(({ key }) => key));
  return registrations
    .filter(({ table, configuration }) => !keys.has(table) && modelGuards.some((guard) => configuration[guard]))
    .map(({ table }) => table);
}

function withPrimaryKey(table: Table, { primaryKey }: ModelSearch): Table {
  if (primaryKey === undefined) return table;
  const key = [primaryKey].flat();
  const unknown = key.find((name) => !columnOf(table, name));
  if (unknown !== undefined) throw configurationErrorsFor(table, 'primaryKey').noColumn(table, unknown);
  return { ...table, primaryKey: key };
}
