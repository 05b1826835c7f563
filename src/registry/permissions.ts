import { ConfigurationError } from '../schema/errors.js';
import type { Path } from '../schema/relations.js';
import type { Table } from '../schema/table.js';
import type { Field, Link } from './model.js';
import type { SearchContext } from './model-search.js';
import type { Models } from './models.js';
import { endOf, keyOfPath } from './paths.js';

/** What one user may see, wherever it is reached from. */
export interface Permissions {
  allowsTable(table: Table): boolean;
  /** Asks the model itself, not those along a path. For the keys of display methods and filters. */
  allowsKey(table: Table, key: string): boolean;
  allows(root: Table, item: Field | Link): boolean;
}

export async function permissionsFor({ graph, entries }: Models, context: SearchContext): Promise<Permissions> {
  const denied = new Set<string>();
  const guarded = entries.filter(({ table }) => graph.nodeOf(table).configuration?.hasPermission);
  await Promise.all(
    guarded.map(async ({ table }) => {
      if (!(await graph.nodeOf(table).configuration?.hasPermission?.(context))) denied.add(table.key);
    }),
  );

  const allowsKey = (table: Table, key: string): boolean => {
    const { configuration } = graph.nodeOf(table);
    if (!configuration?.hasFieldPermission) return true;
    const answer: unknown = configuration.hasFieldPermission(key, context);
    // A promise is truthy, and would allow everything.
    if (answer instanceof Promise) {
      throw new ConfigurationError(`Model "${table.key}", hasFieldPermission: it must not be async.`);
    }
    return Boolean(answer);
  };

  /** Each model on the way is asked about every key from itself to the end: `owners`, then `owners.email`. */
  const allowsPath = (root: Table, path: Path, ending: readonly string[]): boolean => {
    if (path.some(({ steps }) => steps.some(({ table }) => denied.has(table.key)))) return false;
    return Array.from({ length: path.length + 1 }).every((_, start) => {
      const table = endOf(root, path.slice(0, start));
      if (!graph.nodeOf(table).configuration?.hasFieldPermission) return true;
      const segments = [...keyOfPath(path.slice(start)).split('.').filter(Boolean), ...ending];
      return segments.every((_segment, end) => allowsKey(table, segments.slice(0, end + 1).join('.')));
    });
  };

  return {
    allowsTable: (table) => !denied.has(table.key),
    allowsKey,
    allows(root, item) {
      if (item.kind === 'link') return allowsPath(root, item.path, []);
      return (
        (item.sources.length === 1 || allowsKey(root, item.key)) &&
        item.sources.every(({ path, attribute }) =>
          allowsPath(root, path, [attribute.name, ...(attribute.jsonPath ?? [])]),
        )
      );
    },
  };
}
