import type { Knex } from 'knex';
import { type ModelSearch, Registry, type SearchOptions } from '../../src/index.js';
import { createRequestContext, type RequestContext } from '../../src/service/request-context.js';
import { openService } from '../../src/service/service.js';

/** Books with titles and stories to search by keyword. */
export const librarySql = `
  CREATE TABLE authors (id int PRIMARY KEY, name text NOT NULL);
  CREATE TABLE books (
    id int PRIMARY KEY, title text NOT NULL, code text, story text, note text, year int, lent boolean NOT NULL,
    author_id int REFERENCES authors,
    words tsvector GENERATED ALWAYS AS (
      setweight(to_tsvector('english', title), 'A') || setweight(to_tsvector('english', coalesce(story, '')), 'C') ||
      setweight(to_tsvector('english', coalesce(note, '')), 'D')) STORED);
  CREATE TABLE reviews (id int PRIMARY KEY, book_id int NOT NULL REFERENCES books, body text);
  INSERT INTO authors VALUES (1, 'Garden'), (2, 'Björk O''Brien'), (3, 'Quentin Marlowe');
  INSERT INTO books VALUES
    (1, 'The Winter Garden', 'WG-100', 'A fox runs through the snow.', NULL, 1990, false, 2),
    (2, 'Running Home', 'RH-200', 'She planted gardens all winter.', 'confidential', 1995, true, 1),
    (3, 'Salt & <Pepper>', 'SP-100', 'Recipes from the camp.', 'garden', 2001, false, 2),
    (4, 'To Be or Not', 'c++ (2nd', NULL, NULL, NULL, false, NULL),
    (5, 'Wintergreen', '100%_x', 'Lighthouse keepers ran out of oil.', NULL, 2010, true, 3);
  INSERT INTO reviews VALUES (1, 1, 'slow start'), (2, 1, 'lovely ending'), (3, 2, 'lovely start'), (4, 5, 'zeppelin');`;

export const weighted = { title: 'A', story: 'C', note: 'D' };

export function registryOf(models: Record<string, ModelSearch>): Registry {
  const registry = new Registry();
  for (const [key, model] of Object.entries(models)) registry.register(key, model);
  return registry;
}

/** The budgets are wide, so that a loaded machine changes no answer. */
export async function contextFor(
  db: Knex,
  models: Record<string, ModelSearch>,
  options: Partial<SearchOptions> = {},
): Promise<RequestContext> {
  const limits = { timeout: 120_000, hintBudget: 60_000, modelBudget: 60_000, ...options.limits };
  return createRequestContext(await openService({ db, registry: registryOf(models), ...options, limits }), {});
}
