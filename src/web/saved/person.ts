import type { Knex } from 'knex';
import type { SearchContext } from '../../registry/model-search.js';
import { longestOwner } from '../../results/saved/migration.js';
import type { Person } from '../../results/saved/store.js';
import { ConfigurationError } from '../../schema/errors.js';
import { didYouMean } from '../../schema/nearest.js';

type Id = string | number | bigint | null | undefined;

/** The option `savedSearches`, where `true` is not enough. */
export interface SavedSearchOptions {
  /** Whose searches these are. Without an answer, shared searches can be read but none saved. By default `user.id`. */
  ownerOf?(context: SearchContext): Id | Promise<Id>;
  /**
   * Keeps tenants apart: a search is shared only within the tenant that it was saved in.
   * Someone for whom it gives nothing sees only their own searches, and cannot share them.
   *
   * @example
   * savedSearches: { tenantOf: ({ request }) => request?.hostname }
   */
  tenantOf?(context: SearchContext): Id | Promise<Id>;
  /** Where the table lies, if not in the database that is searched. */
  readonly db?: Knex;
}

const optionNames = ['ownerOf', 'tenantOf', 'db'] satisfies (keyof SavedSearchOptions)[];

/** A misspelt `tenantOf` would share every search with every tenant. */
export function checkSavedSearchOptions(options: SavedSearchOptions): void {
  for (const name of Object.keys(options)) {
    const isHook = name === 'ownerOf' || name === 'tenantOf';
    const hint = isHook || name === 'db' ? '' : didYouMean(name, optionNames);
    if (hint || (!isHook && /tenant/i.test(name))) {
      throw new ConfigurationError(`savedSearches has no option "${name}".${hint || ' Did you mean "tenantOf"?'}`);
    }
  }
  if ('tenantOf' in options && typeof options.tenantOf !== 'function') {
    throw new ConfigurationError('savedSearches.tenantOf must be a function. Leave it out where there are no tenants.');
  }
}

export async function personIn(context: SearchContext, options: SavedSearchOptions): Promise<Person> {
  const owner = textOf(await (options.ownerOf ? options.ownerOf(context) : userId(context)), 'ownerOf');
  return options.tenantOf ? { owner, tenant: textOf(await options.tenantOf(context), 'tenantOf') ?? null } : { owner };
}

function textOf(id: unknown, hook: string): string | undefined {
  if (id === undefined || id === null || id === '') return undefined;
  // Every object would be "[object Object]", and so the same for everybody.
  const isId = ['string', 'number', 'bigint'].includes(typeof id) && !Number.isNaN(id);
  if (isId && String(id).length <= longestOwner) return String(id);
  throw new ConfigurationError(
    `savedSearches.${hook} must give a number, or a text of at most ${longestOwner} characters.`,
  );
}

function userId({ user }: SearchContext): Id {
  return typeof user === 'string' || typeof user === 'number' ? user : (user as { id?: Id } | null | undefined)?.id;
}
