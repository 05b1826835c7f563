import express, { type Express } from 'express';
import type { Knex } from 'knex';
import { ModelSearch, Registry, type Row, SearchView, type SearchViewOptions } from '../../src/index.js';

/**
 * Nine cars to build searches for. Only Ace and Bolt are a Saab or a Volvo from the 1990s with two comments and no owner
 * on the staff: each of the next five misses by one condition.
 */
export const showroomSql = `
  CREATE TYPE fuel AS ENUM ('petrol', 'diesel');
  CREATE TABLE makes (id int PRIMARY KEY, name text NOT NULL);
  CREATE TABLE cars (
    id int PRIMARY KEY, nickname text NOT NULL, year int NOT NULL, make_id int REFERENCES makes, price numeric(12, 3),
    paid numeric(12, 3), fuel fuel, sold boolean NOT NULL DEFAULT false, bought date, seen timestamptz, story text, specs jsonb);
  COMMENT ON COLUMN cars.year IS 'When it left the factory';
  CREATE TABLE users (id int PRIMARY KEY, first_name text NOT NULL, last_name text NOT NULL);
  CREATE TABLE groups (id int PRIMARY KEY, name text NOT NULL);
  CREATE TABLE user_groups (user_id int REFERENCES users, group_id int REFERENCES groups, PRIMARY KEY (user_id, group_id));
  CREATE TABLE car_owners (car_id int REFERENCES cars, user_id int REFERENCES users, PRIMARY KEY (car_id, user_id));
  CREATE TABLE comments (id int PRIMARY KEY, car_id int NOT NULL REFERENCES cars, title text NOT NULL);
  INSERT INTO makes VALUES (1, 'Saab'), (2, 'Volvo'), (3, 'Fiat');
  INSERT INTO cars VALUES
    (1, 'Ace', 1990, 1, 1234, 1000, 'petrol', false, '2024-03-31', '2024-03-31 23:30Z', 'Found in a barn.', '{"color": "red"}'),
    (2, 'Bolt', 1999, 2, 1.234, 2000, 'diesel', true, '2024-04-01', '2024-03-31 12:00Z', 'Rescued by Ada.', '{"color": "blue"}'),
    (3, 'Comet', 1989, 1, 25000.5, 25000.5, 'petrol', false, now(), NULL, NULL, NULL),
    (4, 'Dash', 2000, 2, NULL, NULL, 'petrol', true, NULL, NULL, NULL, NULL),
    (5, 'Echo', 1995, 3, 700, NULL, NULL, false, NULL, NULL, 'A barn find too.', NULL),
    (6, 'Fizz', 1995, 1, 800, NULL, 'diesel', false, NULL, NULL, NULL, NULL),
    (7, 'Gust', 1995, 2, 900, NULL, 'petrol', false, NULL, NULL, NULL, NULL),
    (8, '<b>Hex</b>', 1970, NULL, NULL, NULL, NULL, false, NULL, NULL, '', NULL),
    (9, 'Ivy', 1971, 3, NULL, NULL, NULL, false, NULL, NULL, NULL, NULL);
  INSERT INTO users VALUES (1, 'Ada', 'Byron'), (2, 'Ada', 'Quill'), (3, 'Tom', 'Byron'), (4, 'Sam', 'Barnes');
  INSERT INTO groups VALUES (1, 'Staff'), (2, 'Club');
  INSERT INTO user_groups VALUES (4, 1), (1, 2);
  INSERT INTO car_owners VALUES (1, 1), (3, 2), (3, 3), (7, 3), (7, 4);
  INSERT INTO comments SELECT id * 10 + n, id, 'Note ' || n FROM cars, generate_series(1, 2) n WHERE id <= 7 AND (id, n) <> (6, 2);`;

class CarSearch extends ModelSearch {
  override relations = { owners: { through: 'car_owners' } };
  override searchFields = [
    ...['nickname', 'year', 'price', 'paid', 'fuel', 'sold', 'bought', 'seen', 'story', 'specs', 'make_id'],
    { make: ['name'] },
    { owners: [['Owner first name', 'first_name'], ['Owner last name', 'last_name'], { groups: ['name'] }] },
    { comments: ['title'] },
  ];
  override displayFields = ['nickname', 'year', 'make_id', 'price', ['Owners', 'owners.last_name'], 'story'];
  override keywordFields = ['nickname', 'story'];
  override filters = {
    old: { label: 'Before 1980', where: 'year < 1980' },
    make: { field: 'make' },
    fuel: { field: 'fuel' },
  };

  override getAbsoluteUrl(car: Row): string {
    return `/cars/${car.id}`;
  }
}

export function showroomOptions(db: Knex, options: Partial<SearchViewOptions> = {}): SearchViewOptions {
  const registry = new Registry();
  registry.register('cars', CarSearch);
  registry.register('users', { displayFields: ['last_name', 'first_name'] });
  // Nothing that a test looks at may depend on how busy the machine is.
  const limits = { countBudget: 60_000, hintBudget: 60_000, modelBudget: 60_000, timeout: 60_000, ...options.limits };
  return { db, registry, ...options, limits };
}

/** The router at `/search`, under the strictest policy that can serve a script. */
export async function showroom(db: Knex, options?: Partial<SearchViewOptions>, app = express()): Promise<Express> {
  app.use((_request, response, next) => {
    response.set(
      'Content-Security-Policy',
      "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src 'self'",
    );
    next();
  });
  return app.use('/search', await SearchView.router(showroomOptions(db, options)));
}

/** The text of each row's cells in a page's HTML. */
export function cellsIn(html: string): string[][] {
  const rows = [...html.matchAll(/<tr>(<td.*?)<\/tr>/gs)];
  return rows.map(([, row]) =>
    [...row!.matchAll(/<td.*?>(.*?)<\/td>/gs)].map(([, cell]) => cell!.replaceAll(/<.*?>/g, '')),
  );
}

export function namesIn(html: string): string[] {
  return cellsIn(html).map(([name]) => name!);
}

export function errorsIn(html: string): string[] {
  return [...html.matchAll(/role="alert">(.*?)</g)].map(([, text]) => text!.replaceAll('&#34;', '"'));
}

/** The parameters for rows of `[field, operator, term, end term, type]`. */
export function rows(...conditions: string[][]): string {
  const names = ['field', 'operator', 'term', 'end_term', 'type'];
  const entries = conditions.flatMap((row, n) =>
    row.map((value, index) => [`form-${n}-${names[index]}`, value] as [string, string]),
  );
  return `model=cars&${new URLSearchParams(entries)}`;
}
