import fc from 'fast-check';
import type { Knex } from 'knex';
import type { AggregateQuery, Query } from '../../src/query/schemas.js';
import type { FieldEntry, ModelSearch } from '../../src/registry/model-search.js';
import { Registry } from '../../src/registry/registry.js';
import { type AggregateResult, checkAggregate, readGroups } from '../../src/results/groups/aggregate.js';
import { countMatches } from '../../src/results/rows/count.js';
import { answer, type SearchResult } from '../../src/results/rows/search-result.js';
import { createRequestContext } from '../../src/service/request-context.js';
import { openService } from '../../src/service/service.js';
import { atEndOfFile } from '../support/cleanup.js';
import { type Strategy, withStrategy } from '../support/strategies.js';
import { longestPath } from './conditions.js';
import { dataFor } from './data.js';
import { filters } from './evaluator.js';
import type { Target } from './target.js';
import { type Data, isRequired, models, type World } from './world.js';

/**
 * A restricted user sees only the rows that are `shown`. For one named after a model, that holds in this model alone.
 * A clerk sees all rows, but not `deniedField`.
 */
export type User = string;
export const users: readonly User[] = ['free', 'restricted', 'clerk', 'items', 'makers', 'tags'];
export const deniedField = 'weight';

const isRestricted = (user: unknown, model: string): boolean =>
  models.includes(model) && (user === 'restricted' || user === model);

/** Generated rows, both in memory and in a database. */
export interface Stage {
  readonly db: Knex;
  readonly registry: Registry;
  dataOf(user: User): Data;
  search(query: Query, user: User, strategy?: Strategy): Promise<SearchResult>;
  count(query: Query, user: User, strategy?: Strategy): Promise<number>;
  aggregate(query: AggregateQuery, user: User, strategy?: Strategy): Promise<AggregateResult>;
}

const stages = new Map<number, Promise<Stage>>();

/** The properties in one test file, which is for one engine, share the stage of each seed. */
export function setStage(target: Target, world: World, seed: number): Promise<Stage> {
  if (!stages.has(seed)) {
    stages.set(seed, buildStage(target, world, seed));
    atEndOfFile(() => stages.delete(seed));
  }
  return stages.get(seed)!;
}

async function buildStage(target: Target, world: World, seed: number): Promise<Stage> {
  const [drawn] = fc.sample(dataFor(world), { seed, numRuns: 1 }) as [Data];
  const parts = drawn.parts!.map((part, index) => ({ ...part, tag_id: part.tag_id === null ? null : 1 + (index % 3) }));
  const data = { ...drawn, parts };
  const db = await target.createDatabase();
  await load(db, target, world, data);
  const registry = registryOf(world);
  const service = await openService({ db, registry, limits: { timeout: 100_000 } });
  // The relation has been guessed from sound rows. A later one breaks it.
  parts[0]!.tag_id = 99;
  await db('parts').where({ id: 1 }).update({ tag_id: 99 });
  const seenBy = (user: User): Data =>
    Object.fromEntries(
      Object.entries(data).map(([name, rows]) => [
        name,
        isRestricted(user, name) ? rows.filter((row) => row.shown) : rows,
      ]),
    );
  const contextOf = (user: User, strategy?: Strategy) =>
    createRequestContext(withStrategy(service, strategy), { user });
  return {
    db,
    registry,
    dataOf: seenBy,
    async search(query, user, strategy) {
      const ctx = await contextOf(user, strategy);
      return answer(ctx, await ctx.check(query));
    },
    async count(query, user, strategy) {
      const ctx = await contextOf(user, strategy);
      return countMatches(ctx, await ctx.check(query));
    },
    async aggregate(query, user, strategy) {
      const ctx = await contextOf(user, strategy);
      return readGroups(ctx, await checkAggregate(ctx, query));
    },
  };
}

async function load(db: Knex, target: Target, world: World, data: Data): Promise<void> {
  for (const [name, table] of Object.entries(world)) {
    const columns = Object.entries(table.columns);
    await db.schema.createTable(name, (builder) => {
      for (const [column, kind] of columns) {
        const definition = builder.specificType(column, target.types[kind]!);
        if (isRequired(table, column)) definition.notNullable();
      }
      if (table.key.length > 0) builder.primary([...table.key]);
    });
    const rows = data[name]!.map((row) =>
      Object.fromEntries(
        columns.map(([column, kind]) => [column, row[column] === null ? null : target.stored(kind, row[column]!)]),
      ),
    );
    await db(name).insert(rows);
    await db.schema.alterTable(name, (builder) => {
      for (const { columns: from, target: to } of table.foreignKeys ?? []) {
        builder
          .foreign([...from])
          .references([...world[to]!.key])
          .inTable(to);
      }
    });
  }
}

const generic = { type: 'subject_type', id: 'subject_id' };
const undeclaredInCatalog: Readonly<Record<string, ModelSearch['relations']>> = {
  items: { notes: { table: 'notes', generic: { ...generic, value: 'item' } } },
  notes: { subject: { generic: { ...generic, targets: { items: 'item', makers: 'maker' } } } },
};

function registryOf(world: World): Registry {
  const entries = (table: string, reach: number): FieldEntry[] => [
    ...Object.keys(world[table]!.columns),
    'score',
    ...(table === 'items' ? [['Name or code', ['name', 'code']]] : []),
    ...Object.entries(reach > 0 ? world[table]!.relations : {}).map(([name, { target }]) => ({
      [name]: entries(target, reach - 1),
    })),
  ];
  const registry = new Registry();
  for (const model of models) {
    registry.register(model, {
      relations: undeclaredInCatalog[model],
      computedFields: { score: { sql: '{rating} + {rank}', type: 'integer' } },
      searchFields: entries(model, longestPath),
      displayFields: ['name', 'rating', 'rank'],
      filters: { rated: { where: filters.rated() }, ranked: { field: 'rank' }, named: { prepare: filters.named } },
      getQueryset(builder, { user }) {
        if (isRestricted(user, model)) builder.where('shown', true);
      },
      hasFieldPermission: (field, { user }) => user !== 'clerk' || field !== deniedField,
    } satisfies ModelSearch);
  }
  return registry;
}
