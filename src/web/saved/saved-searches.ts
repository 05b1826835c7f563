import { randomUUID } from 'node:crypto';
import { setImmediate } from 'node:timers/promises';
import { z } from 'zod';
import { type AnyQuery, validated } from '../../query/schemas.js';
import { t } from '../../results/saved/messages.js';
import { savedTable } from '../../results/saved/migration.js';
import { type Person, type SavedRow, savedStore } from '../../results/saved/store.js';
import { writeStored } from '../../results/saved/stored-format.js';
import { ConfigurationError, SearchError, searchError } from '../../schema/errors.js';
import type { RequestContext } from '../../service/request-context.js';
import type { Service } from '../../service/service.js';
import { type Addressing, entryOf, visibilityFor } from './entries.js';
import { checkSavedSearchOptions, personIn, type SavedSearchOptions } from './person.js';
import { draftSchema, type SavedList, type SavedSearch } from './schemas.js';

export type { SavedSearchOptions };

/** Each method takes input that has not been validated, and rejects with a `SearchError`. */
export interface SavedSearches {
  /** `cursor` is the `next` of the page before. */
  list(ctx: RequestContext, cursor?: string): Promise<SavedList>;
  read(ctx: RequestContext, id: string): Promise<SavedSearch>;
  create(ctx: RequestContext, input: unknown): Promise<SavedSearch>;
  update(ctx: RequestContext, id: string, input: unknown): Promise<SavedSearch>;
  remove(ctx: RequestContext, id: string): Promise<void>;
}

const mostPerOwner = 500;
/** An entry has its query twice, once as a URL, and takes longer to make than rows do. */
const shareOfResultBytes = 0.1;
/** Making the entry of a search this long takes milliseconds, after which other requests get their turn. */
const longSearch = 10_000;
const draft = draftSchema(z.looseObject({}));
const changes = draft.partial();
const byName = new Intl.Collator('en', { numeric: true }).compare;

export function openSavedSearches(
  { engine, settings }: Service,
  options: SavedSearchOptions,
  addressing: Addressing,
): SavedSearches {
  checkSavedSearchOptions(options);
  if (!options.db && ![...engine.catalog.tables.values()].some(({ name }) => name === savedTable)) {
    throw new ConfigurationError(
      `Saved searches need the table ${savedTable}. Run a migration that has: export const { up, down } = savedSearchesMigration`,
    );
  }
  const store = savedStore(options.db ?? engine.db, settings.reading.search);

  /** Somebody else's private search is not there. */
  const find = async (ctx: RequestContext, person: Person, id: string): Promise<SavedRow> => {
    const row = z.uuid().safeParse(id).success ? await store.find(person, id) : undefined;
    if (row && (await visibilityFor(ctx, person)(row))) return row;
    throw searchError('not_found', [], t('saved.missing'));
  };
  const findOwn = async (ctx: RequestContext, person: Person, id: string): Promise<SavedRow> => {
    const row = await find(ctx, person, id);
    if (row.owner !== person.owner) throw searchError('forbidden', [], t('saved.notOwner'));
    return row;
  };
  const storable = async (ctx: RequestContext, query: object): Promise<string> => {
    await ctx.check(query).catch(blameQuery);
    return writeStored(addressing.ids.revealQuery(query as AnyQuery));
  };

  return {
    async list(ctx, cursor = '0') {
      const person = await personIn(ctx.hookContext, options);
      const isVisible = visibilityFor(ctx, person);
      const bytes = shareOfResultBytes * settings.limits.resultBytes;
      const { rows, nextOffset } = await store.page(person, Number(cursor), bytes);
      const searches: SavedSearch[] = [];
      for (const row of rows) {
        if (await isVisible(row)) searches.push(entryOf(row, person, addressing));
        if (row.search.length > longSearch) await setImmediate();
      }
      searches.sort((a, b) => Number(b.mine) - Number(a.mine) || byName(a.name, b.name) || byName(a.id, b.id));
      return { canSave: person.owner !== undefined, searches, ...(nextOffset && { next: String(nextOffset) }) };
    },

    async read(ctx, id) {
      const person = await personIn(ctx.hookContext, options);
      return entryOf(await find(ctx, person, id), person, addressing);
    },

    async create(ctx, input) {
      const person = await personIn(ctx.hookContext, options);
      const { owner } = person;
      if (owner === undefined) throw searchError('forbidden', [], t('saved.noOwner'));
      const { name, shared = false, query } = validated(draft, input);
      checkSharing(person, shared);
      const row = { id: randomUUID(), owner, name, shared, search: await storable(ctx, query), updated: new Date() };
      if ((await store.countOwn(person)) >= mostPerOwner) {
        throw searchError('too_large', [], t('saved.tooMany', { count: mostPerOwner }));
      }
      await store.add(person, row);
      return entryOf(row, person, addressing);
    },

    async update(ctx, id, input) {
      const person = await personIn(ctx.hookContext, options);
      const row = await findOwn(ctx, person, id);
      const { query, ...rest } = validated(changes, input);
      checkSharing(person, rest.shared);
      const changed = { ...rest, search: query ? await storable(ctx, query) : row.search, updated: new Date() };
      await store.change(person, row.id, changed);
      return entryOf({ ...row, ...changed }, person, addressing);
    },

    async remove(ctx, id) {
      await store.remove((await findOwn(ctx, await personIn(ctx.hookContext, options), id)).id);
    },
  };
}

function checkSharing({ tenant }: Person, shared: boolean | undefined): void {
  if (shared && tenant === null) throw searchError('forbidden', ['shared'], t('saved.noTenant'));
}

function blameQuery(error: unknown): never {
  if (!(error instanceof SearchError)) throw error;
  throw new SearchError(error.errors.map((problem) => ({ ...problem, path: ['query', ...problem.path] })));
}
