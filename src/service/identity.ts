import type { DatabaseIdentity, Engine } from '../engines/engine.js';
import type { SearchContext } from '../registry/model-search.js';
import { ConfigurationError } from '../schema/errors.js';
import type { Catalog } from '../schema/table.js';
import type { Settings } from './settings.js';

/** What the database's roles may read. Each is asked once a minute at most. */
export interface Grants {
  of(identity: DatabaseIdentity): Promise<Catalog> | undefined;
  forget(): void;
}

const lifetime = 60_000;
const mostRoles = 200;

/** Whatever is doubtful is refused: a search that quietly ran as the pool's own role would see everything. */
export async function identityFor(
  hook: NonNullable<Settings['getDatabaseIdentity']>,
  context: SearchContext,
): Promise<DatabaseIdentity | undefined> {
  const identity = await hook(context);
  if (identity === undefined) return undefined;
  const configurationError = (text: string): Error => new ConfigurationError(`getDatabaseIdentity: ${text}`);
  if (Object(identity) !== identity || Object.keys(identity).some((key) => key !== 'role' && key !== 'settings')) {
    throw configurationError('it must return { role, settings }, either of them, or undefined.');
  }
  // To SQL, the role "none" is the one that logged in.
  if ('role' in identity && (!isText(identity.role) || identity.role === '' || identity.role === 'none')) {
    throw configurationError(`${JSON.stringify(identity.role)} is not the name of a role.`);
  }
  for (const [name, value] of Object.entries(identity.settings ?? {})) {
    const isValue = isText(value) || typeof value === 'number' || typeof value === 'boolean';
    if (!isValue || !isText(name))
      throw configurationError(`the setting "${name}" needs a string, a number or a boolean.`);
  }
  return identity;
}

function isText(value: unknown): boolean {
  return typeof value === 'string' && !value.includes('\0');
}

export function grantsIn({ identities }: Engine, settings: Settings): Grants {
  if (settings.getDatabaseIdentity && !identities) {
    throw new ConfigurationError('This kind of database cannot use getDatabaseIdentity. Use getQueryset instead.');
  }
  const known = new Map<string, { readonly until: number; readonly catalog: Promise<Catalog> }>();
  return {
    of(identity) {
      const key = identities?.grantsKey(identity);
      if (!identities || key === undefined) return undefined;
      const found = known.get(key);
      if (found && found.until > performance.now()) return found.catalog;

      const catalog = identities.readCatalog({ ...settings.reading.catalog, identity });
      catalog.catch(() => known.delete(key));
      known.delete(key);
      known.set(key, { until: performance.now() + lifetime, catalog });
      const [oldest = ''] = known.keys();
      if (known.size > mostRoles) known.delete(oldest);
      return catalog;
    },
    forget: () => known.clear(),
  };
}
