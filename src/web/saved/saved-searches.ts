import { randomUUID } from 'node:crypto';
import type { Knex } from 'knex';
import { z } from 'zod';
import type { Query } from '../../query/schemas.js';
import { validated } from '../../query/schemas.js';
import type { SearchContext } from '../../registry/model-search.js';
import { longestOwner, savedTable } from '../../results/saved/migration.js';
import { type SavedRow, savedStore } from '../../results/saved/store.js';
import { writeStored } from '../../results/saved/stored-format.js';
import { ConfigurationError, SearchError, searchError } from '../../schema/errors.js';
import type { RequestContext } from '../../service/request-context.js';
import type { Service } from '../../service/service.js';
import { type Addressing, entryOf } from './entries.js';
import { draftSchema, type SavedList, type SavedSearch } from './schemas.js';

type Owner = string | number | bigint | null | undefined;

export interface SavedSearchOptions {
  /** Whose searches these are. Without an answer, shared searches can be read but none saved. By default `user.id`. */
  ownerOf?(context: SearchContext): Owner | Promise<Owner>;
  /** Where the table lies, if not in the database that is searched. */
  readonly db?: Knex;
}

/** Each method takes input that has not been validated, and rejects with a `SearchError`. */
export interface SavedSearches {
  list(ctx: RequestContext): Promise<SavedList>;
  read(ctx: RequestContext, id: string): Promise<SavedSearch>;
  create(ctx: RequestContext, input: unknown): Promise<SavedSearch>;
  update(ctx: RequestContext, id: string, input: unknown): Promise<SavedSearch>;
  remove(ctx: RequestContext, id: string): Promise<void>;
}

const mostPerOwner = 500;
const draft = draftSchema(z.looseObject({}));
const changes = draft.partial();
const byName = new Intl.Collator('en', { numeric: true }).compare;

export function openSavedSearches(
  { engine, settings }: Service,
  options: SavedSearchOptions,
  addressing: Addressing,
): SavedSearches {
  if (!options.db && ![...engine.catalog.tables.values()].some(({ name }) => name === savedTable)) {
    throw new ConfigurationError(
      `Saved searches need the table ${savedTable}. Run a migration that has: export const { up, down } = savedSearchesMigration`,
    );
  }
  const store = savedStore(options.db ?? engine.db, settings.reading.search);
  const shown = (ctx: RequestContext, row: SavedRow, owner?: string): SavedSearch | undefined =>
    entryOf(row, ctx, owner, addressing);

  /** Somebody else's private search is not there. */
  const find = async (ctx: RequestContext, id: string): Promise<{ row: SavedRow; entry: SavedSearch }> => {
    const owner = await ownerIn(ctx, options);
    const [row] = z.uuid().safeParse(id).success ? await store.openTo(owner, id) : [];
    const entry = row && shown(ctx, row, owner);
    if (!row || !entry) throw searchError('not_found', [], 'There is no such saved search. It may have been deleted.');
    return { row, entry };
  };
  const findOwn = async (ctx: RequestContext, id: string): Promise<SavedRow> => {
    const { row, entry } = await find(ctx, id);
    if (!entry.mine) throw searchError('forbidden', [], 'Only the person who saved a search can change it.');
    return row;
  };
  const storable = async (ctx: RequestContext, query: object): Promise<string> => {
    await ctx.check(query).catch(blameQuery);
    return writeStored(addressing.ids.revealQuery(query as Query));
  };

  return {
    async list(ctx) {
      const owner = await ownerIn(ctx, options);
      const searches = (await store.openTo(owner)).flatMap((row) => shown(ctx, row, owner) ?? []);
      searches.sort((a, b) => Number(b.mine) - Number(a.mine) || byName(a.name, b.name) || byName(a.id, b.id));
      return { canSave: owner !== undefined, searches };
    },

    read: async (ctx, id) => (await find(ctx, id)).entry,

    async create(ctx, input) {
      const owner = await ownerIn(ctx, options);
      if (owner === undefined) throw searchError('forbidden', [], 'Log in to save a search.');
      const { name, shared = false, query } = validated(draft, input);
      const row = { id: randomUUID(), owner, name, shared, search: await storable(ctx, query), updated: new Date() };
      if ((await store.countOf(owner)) >= mostPerOwner) {
        throw searchError('too_large', [], `You can keep ${mostPerOwner} saved searches. Delete one first.`);
      }
      await store.add(row);
      return shown(ctx, row, owner) as SavedSearch;
    },

    async update(ctx, id, input) {
      const row = await findOwn(ctx, id);
      const { query, ...rest } = validated(changes, input);
      const changed = { ...rest, ...(query && { search: await storable(ctx, query) }), updated: new Date() };
      await store.change(row.id, changed);
      return shown(ctx, { ...row, ...changed }, row.owner) as SavedSearch;
    },

    async remove(ctx, id) {
      await store.remove((await findOwn(ctx, id)).id);
    },
  };
}

async function ownerIn(
  { hookContext }: RequestContext,
  { ownerOf = userId }: SavedSearchOptions,
): Promise<string | undefined> {
  const owner: unknown = await ownerOf(hookContext);
  if (owner === undefined || owner === null || owner === '') return undefined;
  // Every object would be "[object Object]", and so would own every other user's searches.
  const isId = ['string', 'number', 'bigint'].includes(typeof owner) && !Number.isNaN(owner);
  if (isId && String(owner).length <= longestOwner) return String(owner);
  throw new ConfigurationError(
    `savedSearches.ownerOf must give a number, or a text of at most ${longestOwner} characters.`,
  );
}

function userId({ user }: SearchContext): Owner {
  return typeof user === 'string' || typeof user === 'number' ? user : (user as { id?: Owner } | null | undefined)?.id;
}

function blameQuery(error: unknown): never {
  if (!(error instanceof SearchError)) throw error;
  throw new SearchError(error.errors.map((problem) => ({ ...problem, path: ['query', ...problem.path] })));
}
