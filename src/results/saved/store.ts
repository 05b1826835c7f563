import type { Knex } from 'knex';
import type { ReadOptions } from '../../engines/engine.js';
import { withinQuota } from '../../engines/pool-quota.js';
import { searchError } from '../../schema/errors.js';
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

/** The only part of a search page that writes to the database. It knows nothing of permissions. */
export interface SavedStore {
  /** The owner's own, and everybody's shared ones. With `id`, at most that one. */
  openTo(owner: string | undefined, id?: string): Promise<SavedRow[]>;
  countOf(owner: string): Promise<number>;
  add(row: SavedRow): Promise<void>;
  change(id: string, changes: Partial<SavedRow>): Promise<void>;
  remove(id: string): Promise<void>;
}

export function savedStore(db: Knex, { timeout, quota }: ReadOptions): SavedStore {
  const run = <T>(build: (table: Knex.QueryBuilder) => Knex.QueryBuilder): Promise<T> =>
    withinQuota(db, quota, async () => {
      try {
        return await build(db(savedTable)).timeout(timeout, { cancel: true });
      } catch (error) {
        throw searchError('unavailable', [], 'Saved searches are not available at the moment.', error);
      }
    });
  return {
    async openTo(owner, id) {
      const rows = await run<SavedRow[]>((table) =>
        table.where(id === undefined ? {} : { id }).where((either) => {
          either.where({ shared: true });
          if (owner !== undefined) either.orWhere({ owner });
        }),
      );
      // A collation may take "Ada" for "ada", and drivers differ in what they make of booleans and times.
      return rows
        .map((row) => ({ ...row, shared: Boolean(row.shared), updated: new Date(row.updated) }))
        .filter((row) => row.shared || row.owner === owner);
    },
    async countOf(owner) {
      const [row] = await run<{ count: unknown }[]>((table) => table.where({ owner }).count({ count: '*' }));
      return Number(row?.count);
    },
    add: (row) => run((table) => table.insert(row)),
    change: (id, changes) => run((table) => table.where({ id }).update(changes)),
    remove: (id) => run((table) => table.where({ id }).delete()),
  };
}
