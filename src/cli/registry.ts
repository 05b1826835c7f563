import type { Registry } from '../registry/registry.js';
import { ConfigurationError } from '../schema/errors.js';
import type { SharedOptions } from './options.js';

/** The models of the `--search` folder, or without one every table. */
export async function registryFor({ search: folder }: SharedOptions): Promise<Registry> {
  if (folder === undefined) return (await import('../registry/models.js')).everyTable;
  const { autodiscover } = await import('../registry/autodiscover.js');
  const { search } = await import('../registry/registry.js');
  const modules = await autodiscover(folder);
  if (modules.length === 0) {
    throw new ConfigurationError(
      `There is no search.ts, search.js or search.mjs under ${folder}. "appsearch init" writes them.`,
    );
  }
  return search;
}
