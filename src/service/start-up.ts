import type { Engine } from '../engines/engine.js';
import { checkQuery } from '../query/check-query.js';
import { parseCondition } from '../query/syntax/parse.js';
import { configurationErrorsFor } from '../registry/configuration-error.js';
import type { Model } from '../registry/model.js';
import type { Models } from '../registry/models.js';
import { unrestricted } from '../registry/permissions.js';
import { viewOf } from '../registry/view.js';
import { SearchError } from '../schema/errors.js';
import { sql } from '../sql/fragment.js';
import type { Settings } from './settings.js';

/** Checks the parts of the configurations that take the query language or the database to judge. */
export async function checkModels(engine: Engine, models: Models, settings: Settings): Promise<void> {
  for (const { key, table } of models.entries) {
    const model = models.graph.nodeOf(table).configuration && models.get(key);
    if (!model) continue;
    await checkFilters(models, model, settings);
    await checkExpressions(engine, models, model, settings);
  }
}

async function checkFilters({ graph }: Models, model: Model, settings: Settings): Promise<void> {
  const view = viewOf(graph, model, unrestricted);
  for (const filter of model.filters) {
    if (filter.kind !== 'fixed') continue;
    await asConfigurationError(model, `filters.${filter.name}`, () => {
      const where = typeof filter.where === 'string' ? parseCondition(filter.where) : filter.where;
      return checkQuery({ model: model.key, where }, () => ({ ...view, ...view.trusted }), {}, settings);
    });
  }
}

async function checkExpressions(engine: Engine, { graph }: Models, model: Model, { limits }: Settings): Promise<void> {
  const { dialect } = engine;
  const row = dialect.name(model.table.name);
  for (const attribute of graph.nodeOf(model.table).attributes.values()) {
    if (!attribute.expression) continue;
    const statement = sql`SELECT 1 FROM ${dialect.table(model.table)} AS ${row} WHERE ${dialect.value(row, attribute)} IS NULL LIMIT 0`;
    await asConfigurationError(model, `computedFields.${attribute.name}`, () =>
      engine.read(limits, (session) => session.rows(statement)),
    );
  }
  const language = model.document?.language;
  if (language)
    await asConfigurationError(model, 'fulltext.language', () =>
      engine.read(limits, (session) => session.stopWords(['a'], language)),
    );
}

/** Runs `work`, and reports a search that it fails in as a mistake in this entry of the model. */
async function asConfigurationError(model: Model, entry: string, work: () => Promise<unknown>): Promise<void> {
  try {
    await work();
  } catch (error) {
    if (!(error instanceof SearchError)) throw error;
    // Knex puts the statement in front of the database's own words.
    const reason = error.cause instanceof Error ? error.cause.message.split(' - ').at(-1) : error.message;
    throw configurationErrorsFor(model, entry)(reason ?? error.message);
  }
}
