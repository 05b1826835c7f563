// Questions that read most of the data: counts, facets, summaries, and sorts by a total.

import { type Figure, printTable, progress } from './report.js';
import type { Contenders } from './searches.js';
import { geometricMean, race, send } from './timing.js';

export interface BroadQuestion {
  readonly name: string;
  readonly route: 'count' | 'facets' | 'aggregate' | 'search';
  readonly query: object;
  /** The quickest SQL found by hand. The number that it asks for is in the last column. */
  readonly tuned: string;
}

const cars = (query: object): object => ({ model: 'cars', ...query });

export const broadQuestions: readonly BroadQuestion[] = [
  {
    name: 'count, no related row',
    route: 'count',
    query: cars({ where: { relation: 'comments', match: 'none' } }),
    tuned: 'SELECT (SELECT count(*) FROM cars) - (SELECT count(*) FROM (SELECT DISTINCT car_id FROM comments) c)',
  },
  {
    name: 'count, three or more',
    route: 'count',
    query: cars({ where: { relation: 'comments', count: { op: 'gte', value: 3 } } }),
    tuned: 'SELECT count(*) FROM (SELECT FROM comments GROUP BY car_id HAVING count(*) >= 3) c',
  },
  {
    name: 'facet, to-one name',
    route: 'facets',
    query: cars({ facets: ['make.name'] }),
    tuned: 'SELECT name, n FROM (SELECT make_id, count(*) AS n FROM cars GROUP BY 1) c JOIN makes ON id = make_id',
  },
  {
    name: 'facet, two junctions',
    route: 'facets',
    query: cars({ facets: ['users.groups.name'] }),
    tuned: `SELECT group_id, count(*)
      FROM (SELECT DISTINCT group_id, car_id FROM car_owners JOIN user_groups USING (user_id)) c GROUP BY 1`,
  },
  {
    name: 'total by make',
    route: 'aggregate',
    query: cars({ groupBy: ['make.name'], measures: ['count()', 'sum(price)'] }),
    tuned: `SELECT name, n, total
      FROM (SELECT make_id, count(*) AS n, sum(price) AS total FROM cars GROUP BY 1) c JOIN makes ON id = make_id`,
  },
  {
    name: 'mean by month',
    route: 'aggregate',
    query: cars({ groupBy: ['month(adopted_at)'], measures: ['avg(price)'], limit: 200 }),
    tuned: "SELECT date_trunc('month', adopted_at AT TIME ZONE 'UTC'), avg(price) FROM cars GROUP BY 1",
  },
  {
    name: 'most commented',
    route: 'search',
    query: cars({ sort: ['-count(comments)'], columns: ['nickname', 'count(comments)'], count: 'none' }),
    tuned: `SELECT nickname, n
      FROM (SELECT car_id, count(*) AS n FROM comments GROUP BY 1 ORDER BY 2 DESC, 1 DESC LIMIT 51) c
      JOIN cars ON id = car_id`,
  },
  {
    name: 'a page with totals',
    route: 'search',
    query: { model: 'users', columns: ['username', 'sum(cars: price)'], count: 'none' },
    tuned: `SELECT username, (SELECT sum(price) FROM car_owners JOIN cars c ON c.id = car_id WHERE user_id = u.id)
      FROM users u ORDER BY id LIMIT 51`,
  },
];

/** Others of the same kinds, which no rewrite was designed around. */
export const otherBroadQuestions: readonly BroadQuestion[] = [
  {
    name: 'count, an active owner',
    route: 'count',
    query: cars({ where: { field: 'users.is_active', op: 'eq', value: true } }),
    tuned: 'SELECT count(*) FROM (SELECT DISTINCT car_id FROM car_owners JOIN users ON id = user_id WHERE is_active) c',
  },
  {
    name: 'count, by a total',
    route: 'count',
    query: { model: 'users', where: { field: 'sum(cars: price)', op: 'gt', value: 250_000 } },
    tuned: `SELECT count(*)
      FROM (SELECT FROM car_owners JOIN cars ON id = car_id GROUP BY user_id HAVING sum(price) > 250000) c`,
  },
  {
    name: 'facet, own text',
    route: 'facets',
    query: { model: 'users', facets: ['first_name'] },
    tuned: 'SELECT first_name, count(*) FROM users GROUP BY 1 ORDER BY 2 DESC LIMIT 100',
  },
  {
    name: 'facet, one junction',
    route: 'facets',
    query: { model: 'users', facets: ['groups.name'] },
    tuned: `SELECT name, n FROM (SELECT group_id, count(*) AS n FROM user_groups GROUP BY 1) c JOIN groups ON id = group_id
      UNION ALL SELECT NULL, (SELECT count(*) FROM users) - (SELECT count(DISTINCT user_id) FROM user_groups)`,
  },
  {
    name: 'comments by make',
    route: 'aggregate',
    query: cars({ groupBy: ['make.name'], measures: ['count(comments)'] }),
    tuned: `SELECT name, n FROM (SELECT make_id, count(*) AS n FROM comments JOIN cars c ON c.id = car_id GROUP BY 1) c
      JOIN makes ON id = make_id`,
  },
  {
    name: 'makes by their total',
    route: 'search',
    query: { model: 'makes', sort: ['-sum(cars: price)'], columns: ['name', 'sum(cars: price)'], count: 'none' },
    tuned: `SELECT name, total FROM (SELECT make_id, sum(price) AS total FROM cars GROUP BY 1) c
      JOIN makes ON id = make_id ORDER BY 2 DESC`,
  },
];

export async function broadFigures(contenders: Contenders): Promise<Figure[]> {
  return [
    await timeQuestions(contenders, 'Broad questions', broadQuestions),
    await timeQuestions(contenders, 'Other broad questions', otherBroadQuestions),
  ];
}

async function timeQuestions(
  { product, baseline }: Contenders,
  title: string,
  questions: readonly BroadQuestion[],
): Promise<Figure> {
  const rows: [string, number, number, number][] = [];
  for (const [index, { name, route, query, tuned }] of questions.entries()) {
    progress(`${title} ${index + 1}/${questions.length}: ${name}`);
    const api = () => send(`${product.url}/api/${route}`, query);
    const floor = () => send(baseline.url, [tuned]);
    mustAgree(name, JSON.parse(await api()), JSON.parse(await floor())[0]);
    const [ours = 0, theirs = 0] = await race([api, floor]);
    rows.push([name, ours, theirs, ours / theirs]);
  }
  printTable(`${title}, in milliseconds`, ['Question', 'API', 'Floor', 'API ÷ floor'], rows);
  const ratios = rows.map((row) => row[3]);
  const [mean, worst] = [geometricMean(ratios), Math.max(...ratios)];
  return {
    name: `${title}: exact answer over the floor`,
    measured: `mean ${mean.toFixed(2)}, worst ${worst.toFixed(2)}`,
    target: 'mean ≤ 1.25, worst ≤ 2',
    met: mean <= 1.25 && worst <= 2,
  };
}

interface Reply {
  readonly count?: number;
  readonly facets?: Record<string, { value: unknown; count: number }[]>;
  readonly rows?: { values: object }[];
}

/** Every number in the reply must be one of the floor's. Some floors leave out the records without a value. */
function mustAgree(name: string, { count, facets, rows }: Reply, floor: readonly object[]): void {
  const lastOf = (row: object): string => Number(Object.values(row).at(-1)).toPrecision(12);
  const buckets =
    facets &&
    Object.values(facets)
      .flat()
      .filter(({ value }) => value !== null);
  const found = buckets?.map((bucket) => ({ count: bucket.count })) ?? rows?.map(({ values }) => values) ?? [{ count }];
  const expected = new Set(floor.map(lastOf));
  if (found.length > 0 && found.every((row) => expected.has(lastOf(row)))) return;
  throw new Error(`"${name}": appsearch and the floor give different numbers`);
}
