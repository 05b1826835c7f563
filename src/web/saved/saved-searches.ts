import { randomUUID } from 'node:crypto';
import type { Knex } from 'knex';
import { z } from 'zod';
import type { Query } from '../../query/shapes.js';
import { validated } from '../../query/shapes.js';
import type { SearchContext } from '../../registry/model-search.js';
import { longestOwner, savedTable } from '../../results/saved/migration.js';
import { type SavedRow, savedStore } from '../../results/saved/store.js';
import { writeStored } from '../../results/saved/stored-format.js';
import type { Service } from '../../results/service.js';
import type { Visit } from '../../results/visit.js';
import { ConfigurationError, refusal, SearchError } from '../../schema/errors.js';
import { type Addressing, entryOf } from './entries.js';
import { draftShape, type SavedList, type SavedSearch } from './shapes.js';

type Owner = string | number | bigint | null | undefined;

export interface SavedSearchOptions {
  /** Whose searches these are. Without an answer, shared searches can be read but none saved. By default `user.id`. */
  ownerOf?(context: SearchContext): Owner | Promise<Owner>;
  /** Where the table lies, if not in the database that is searched. */
  readonly db?: Knex;
}

/** Each method takes input that has not been validated, and rejects with a `SearchError`. */
export interface SavedSearches {
  list(visit: Visit): Promise<SavedList>;
  read(visit: Visit, id: string): Promise<SavedSearch>;
  create(visit: Visit, input: unknown): Promise<SavedSearch>;
  update(visit: Visit, id: string, input: unknown): Promise<SavedSearch>;
  remove(visit: Visit, id: string): Promise<void>;
}

const mostPerOwner = 500;
const draft = draftShape(z.looseObject({}));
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
  const shown = (visit: Visit, row: SavedRow, owner?: string): SavedSearch | undefined =>
    entryOf(row, visit, owner, addressing);

  /** Somebody else's private search is not there. */
  const find = async (visit: Visit, id: string): Promise<{ row: SavedRow; entry: SavedSearch }> => {
    const owner = await ownerIn(visit, options);
    const [row] = z.uuid().safeParse(id).success ? await store.openTo(owner, id) : [];
    const entry = row && shown(visit, row, owner);
    if (!row || !entry) throw refusal('not_found', [], 'There is no such saved search. It may have been deleted.');
    return { row, entry };
  };
  const findOwn = async (visit: Visit, id: string): Promise<SavedRow> => {
    const { row, entry } = await find(visit, id);
    if (!entry.mine) throw refusal('forbidden', [], 'Only the person who saved a search can change it.');
    return row;
  };
  const storable = async (visit: Visit, query: object): Promise<string> => {
    await visit.check(query).catch(blameQuery);
    return writeStored(addressing.ids.revealQuery(query as Query));
  };

  return {
    async list(visit) {
      const owner = await ownerIn(visit, options);
      const searches = (await store.openTo(owner)).flatMap((row) => shown(visit, row, owner) ?? []);
      searches.sort((a, b) => Number(b.mine) - Number(a.mine) || byName(a.name, b.name) || byName(a.id, b.id));
      return { canSave: owner !== undefined, searches };
    },

    read: async (visit, id) => (await find(visit, id)).entry,

    async create(visit, input) {
      const owner = await ownerIn(visit, options);
      if (owner === undefined) throw refusal('forbidden', [], 'Log in to save a search.');
      const { name, shared = false, query } = validated(draft, input);
      const row = { id: randomUUID(), owner, name, shared, search: await storable(visit, query), updated: new Date() };
      if ((await store.countOf(owner)) >= mostPerOwner) {
        throw refusal('too_large', [], `You can keep ${mostPerOwner} saved searches. Delete one first.`);
      }
      await store.add(row);
      return shown(visit, row, owner) as SavedSearch;
    },

    async update(visit, id, input) {
      const row = await findOwn(visit, id);
      const { query, ...rest } = validated(changes, input);
      const changed = { ...rest, ...(query && { search: await storable(visit, query) }), updated: new Date() };
      await store.change(row.id, changed);
      return shown(visit, { ...row, ...changed }, row.owner) as SavedSearch;
    },

    async remove(visit, id) {
      await store.remove((await findOwn(visit, id)).id);
    },
  };
}

async function ownerIn({ context }: Visit, { ownerOf = userId }: SavedSearchOptions): Promise<string | undefined> {
  const owner: unknown = await ownerOf(context);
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
