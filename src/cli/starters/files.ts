import fs from 'node:fs';
import path from 'node:path';
import { autodiscover, moduleIn } from '../../registry/autodiscover.js';
import type { Models } from '../../registry/models.js';
import { search } from '../../registry/registry.js';
import { ConfigurationError } from '../../schema/errors.js';
import { didYouMean } from '../../schema/nearest.js';
import type { Table } from '../../schema/table.js';
import type { GenericKey } from './generic-keys.js';
import { starterFor } from './settings.js';
import { starterSource } from './source.js';

/** Writes a module for each table that has none under `folder`. A table that has one comes back without a `file`. */
export async function writeStarters(
  models: Models,
  genericKeys: readonly GenericKey[],
  keys: readonly string[],
  folder: string,
): Promise<{ table: string; file?: string }[]> {
  const tables = chooseTables(models, keys);
  if (fs.existsSync(folder)) await autodiscover(folder);
  const registered = new Set(search.entries().map(([key]) => key));
  return tables.map((table) => {
    if (registered.has(table.key)) return { table: table.key };
    const file = path.join(freeFolder(folder, table), 'search.ts');
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, starterSource(table, starterFor(models, table, genericKeys)), { flag: 'wx' });
    return { table: table.key, file };
  });
}

function chooseTables({ entries }: Models, keys: readonly string[]): Table[] {
  const tables = new Map(entries.map(({ key, table }) => [key, table]));
  if (tables.size === 0) throw new ConfigurationError('The database has no table that this user may read.');
  if (keys.length === 0) return entries.filter(({ role }) => !role).map(({ table }) => table);
  return [...new Set(keys)].map((key) => {
    const table = tables.get(key);
    if (!table) throw new ConfigurationError(`There is no table "${key}".${didYouMean(key, tables.keys())}`);
    return table;
  });
}

/** A table's name may hold anything, such as `../`, or be one that autodiscovery skips. */
function freeFolder(parent: string, { key }: Table): string {
  const name = key.replace(/[^\p{L}\p{N}_-]+/gu, '-').replace(/^node_modules$/, 'node-modules');
  for (let count = 1; ; count++) {
    const folder = path.join(parent, count === 1 ? name : `${name}-${count}`);
    if (!moduleIn(folder)) return folder;
  }
}
