import { createHash } from 'node:crypto';
import type { Knex } from 'knex';
import type { ReadOptions } from '../../engines/engine.js';
import { withinQuota } from '../../engines/pool-quota.js';
import { searchError } from '../../schema/errors.js';
import { t } from './messages.js';
import { savedTable } from './migration.js';

export interface SavedRow {
  readonly id: string;
  readonly owner: string;
  readonly name: string;
  readonly shared: boolean;
  /** As `writeStored` wrote it. */
  readonly search: string;
  readonly updated: Date;
}

/** Who asks. */
export interface Person {
  /** Absent for a visitor who is not logged in. */
  readonly owner?: string;
  /** Absent where the host has no tenants, and `null` for someone who belongs to none of them. */
  readonly tenant?: string | null;
}

/** The only part of a search page that writes to the database. It knows owners and tenants, but no permissions. */
export interface SavedStore {
  /** One of the person's own searches, or one that is shared with them. */
  find(person: Person, id: string): Promise<SavedRow | undefined>;
  /**
   * As many of those as fit in `bytes`, but at least one, after skipping `offset`. The person's own come first,
   * and the small before the large, so that a few huge ones cannot push the others off the first page.
   */
  page(person: Person, offset: number, bytes: number): Promise<{ rows: SavedRow[]; nextOffset?: number }>;
  countOwn(person: Person): Promise<number>;
  add(person: Person, row: SavedRow): Promise<void>;
  /** Also moves the search into the person's tenant. */
  change(person: Person, id: string, changes: Partial<SavedRow> & Pick<SavedRow, 'search'>): Promise<void>;
  remove(id: string): Promise<void>;
}

const mostInPage = 1000;

// The tenant is the first property of the JSON in `search`, so that a table needs no migration to have tenants.
// It is a digest, which has one length and reads the same under every collation. This is a stored format.
const tenantStart = '{"tenant":"';
const tenantProperty = /^\{"tenant":"[\da-f]{64}",/;

function tenantPrefix(tenant: string): string {
  return `${tenantStart}${createHash('sha256').update(tenant).digest('hex')}",`;
}

export function savedStore(db: Knex, { timeout, quota }: ReadOptions): SavedStore {
  const run = <T>(build: (table: Knex.QueryBuilder) => Knex.QueryBuilder): Promise<T> =>
    withinQuota(db, quota, async () => {
      try {
        return await build(db(savedTable)).timeout(timeout, { cancel: true });
      } catch (error) {
        throw searchError('unavailable', [], t('saved.unavailable'), error);
      }
    });

  const read = async (person: Person, ids: readonly string[]): Promise<SavedRow[]> => {
    const rows = await run<SavedRow[]>((table) => table.whereIn('id', ids).where(openTo(person)));
    // A collation may take "Ada" for "ada", and drivers differ in what they make of booleans and times.
    return rows
      .map((row) => ({ ...row, shared: Boolean(row.shared), updated: new Date(row.updated) }))
      .filter((row) => (row.shared && isSharedWith(person, row)) || row.owner === person.owner)
      .map((row) => ({ ...row, search: row.search.replace(tenantProperty, '{') }));
  };

  return {
    find: async (person, id) => (await read(person, [id]))[0],

    async page(person, offset, bytes) {
      const sizes = await run<{ id: string; size: unknown }[]>((table) =>
        table
          .select('id', db.raw('octet_length(??) AS ??', ['search', 'size']))
          .where(openTo(person))
          .orderByRaw('CASE WHEN ?? = ? THEN 0 ELSE 1 END', ['owner', person.owner ?? ''])
          .orderBy(['size', 'id'])
          .offset(offset)
          .limit(mostInPage + 1),
      );
      const ids: string[] = [];
      let left = bytes;
      for (const { id, size } of sizes.slice(0, mostInPage)) {
        left -= Number(size);
        if (left < 0 && ids.length > 0) break;
        ids.push(id);
      }
      const rows = ids.length > 0 ? await read(person, ids) : [];
      return { rows, nextOffset: ids.length < sizes.length ? offset + ids.length : undefined };
    },

    async countOwn(person) {
      const [row] = await run<{ count: unknown }[]>((table) => table.where(ownedBy(person)).count({ count: '*' }));
      return Number(row?.count);
    },
    add: (person, row) => run((table) => table.insert(inTenant(person, row))),
    change: (person, id, changes) => run((table) => table.where({ id }).update(inTenant(person, changes))),
    remove: (id) => run((table) => table.where({ id }).delete()),
  };
}

function inTenant<Row extends Pick<SavedRow, 'search'>>({ tenant }: Person, row: Row): Row {
  return typeof tenant === 'string' ? { ...row, search: tenantPrefix(tenant) + row.search.slice(1) } : row;
}

type Narrowing = (builder: Knex.QueryBuilder) => void;

function startsWith(prefix: string): Narrowing {
  return (builder) => void builder.whereRaw(`substr(??, 1, ${prefix.length}) = ?`, ['search', prefix]);
}

/** An owner's id may mean someone else in another tenant. What was saved without a tenant stays its owner's. */
function ownedBy({ owner, tenant }: Person): Narrowing {
  return (builder) =>
    void builder.where({ owner }).where((either) => {
      either.whereNot(startsWith(tenantStart));
      if (typeof tenant === 'string') either.orWhere(startsWith(tenantPrefix(tenant)));
    });
}

/** Where the host has tenants, a search without one is shared with nobody: its tenant cannot be known. */
function openTo(person: Person): Narrowing {
  const { owner, tenant } = person;
  return (either) => {
    either.whereRaw('1 = 0');
    if (owner !== undefined) either.orWhere(ownedBy(person));
    if (tenant === undefined) either.orWhere((all) => all.where({ shared: true }).whereNot(startsWith(tenantStart)));
    else if (tenant !== null)
      either.orWhere((all) => all.where({ shared: true }).where(startsWith(tenantPrefix(tenant))));
  };
}

function isSharedWith({ tenant }: Person, { search }: SavedRow): boolean {
  return tenant === undefined || (tenant !== null && search.startsWith(tenantPrefix(tenant)));
}
