import type { Knex } from 'knex';
import { expect } from 'vitest';
import type { Query } from '../../src/query/schemas.js';
import { parseCondition } from '../../src/query/syntax/parse.js';
import type { ModelSearch } from '../../src/registry/model-search.js';
import { everyTable } from '../../src/registry/models.js';
import { Registry } from '../../src/registry/registry.js';
import { openSearch } from '../../src/results/open-search.js';
import type { SearchResult } from '../../src/results/rows/search-result.js';
import type { Condition } from '../../src/schema/condition.js';
import { type Problem, SearchError } from '../../src/schema/errors.js';
import type { SearchOptions } from '../../src/service/settings.js';

/** The rest of a query, and who asks it. */
export type Rest = Omit<Query, 'model' | 'where'> & { user?: unknown };
type Ask<T> = (model: string, where?: Condition | string, rest?: Rest) => Promise<T>;

/** Searches with conditions in the text syntax. Ids are joined by spaces, the parts of one by `|`. */
export interface Searching {
  run: Ask<SearchResult>;
  /** Also checks that the condition's negation finds exactly the other records. */
  ids: Ask<string>;
  /** Follows `next` to the end, and checks that `previous` leads back through the same pages. */
  pages: Ask<SearchResult['rows']>;
  searchError: Ask<Problem>;
}

export function idsOf(rows: SearchResult['rows']): string {
  return rows.map(({ id }) => [id].flat().join('|')).join(' ');
}

/** Without `models`, every table is open. */
export async function searchingIn(
  db: Knex,
  { models, ...options }: Omit<SearchOptions, 'db'> & { models?: Record<string, ModelSearch> } = {},
): Promise<Searching> {
  const registry = models ? new Registry() : everyTable;
  for (const [table, configuration] of Object.entries(models ?? {})) registry.register(table, configuration);
  const searches = await openSearch({ db, registry, limits: { timeout: 100_000 }, ...options });
  const treeOf = (where?: Condition | string) => (typeof where === 'string' ? parseCondition(where) : where);
  const run: Searching['run'] = (model, where, { user, ...rest } = {}) =>
    searches.run({ model, where: treeOf(where), ...rest }, { user });

  return {
    run,
    async ids(model, where, rest) {
      const { rows } = await run(model, where, rest);
      const tree = treeOf(where);
      if (tree) {
        const [others, all] = [await run(model, { not: tree }, rest), await run(model, undefined, rest)];
        expect(idsOf(others.rows), 'the negation').toBe(idsOf(all.rows.filter((row) => !rows.some(sameAs(row)))));
      }
      return idsOf(rows);
    },
    async pages(model, where, rest) {
      let page = await run(model, where, rest);
      const pages = [page.rows];
      while (page.next && pages.length < 100) {
        page = await run(model, where, { ...rest, cursor: page.next });
        pages.push(page.rows);
      }
      for (const earlier of pages.slice(0, -1).reverse()) {
        page = await run(model, where, { ...rest, cursor: page.previous });
        expect(page.rows, 'going back').toEqual(earlier);
      }
      return pages.flat();
    },
    async searchError(model, where, rest) {
      const outcome: unknown = await run(model, where, rest).catch((error: unknown) => error);
      expect(outcome).toBeInstanceOf(SearchError);
      return (outcome as SearchError).errors[0]!;
    },
  };
}

function sameAs(row: SearchResult['rows'][number]): (other: typeof row) => boolean {
  return (other) => idsOf([row]) === idsOf([other]);
}
