import type { Condition } from '../src/index.js';
import { carsDatabase } from './databases.js';
import { serveAppsearch, using } from './processes.js';
import { digits, type Figure, printTable, progress } from './report.js';
import { race, send } from './timing.js';

const targets = { milliseconds: 100, growth: 1.5, error: 0.05, within: 0.95 };
const drawnSearches = 100;

const hasActiveOwner: Condition = { field: 'users.is_active', op: 'eq', value: true };

/** Questions that read most of the cars. */
const questions: Readonly<Record<string, object>> = {
  'Cars without comments, counted': { where: { relation: 'comments', match: 'none' } },
  'Cars with a comment or two, counted': { where: { relation: 'comments', count: { op: 'in', value: [1, 2] } } },
  'Cars with an active owner, counted': { where: hasActiveOwner },
  'A facet of make.name': { facets: ['make.name'] },
  'A facet of users.groups.name': { facets: ['users.groups.name'] },
  'A breakdown by make, year and price': { facets: ['make_id'], histograms: ['year', 'price'] },
};

async function estimateOf(url: string, query: object): Promise<{ count: number } | null> {
  return JSON.parse(await send(`${url}/api/estimate`, { model: 'cars', ...query })).estimate;
}

/** The time to an estimate, its growth with ten times the data, and its error. */
export async function estimateFigures(server: string, cars: number, seed: number): Promise<Figure[]> {
  const [fewer, all] = [await carsDatabase(server, Math.ceil(cars / 10)), await carsDatabase(server, cars)];
  return using(serveAppsearch(fewer), (small) =>
    using(serveAppsearch(all), async (large) => [
      ...(await timeFigures(small.url, large.url)),
      await errorFigure(large.url, cars, seed),
    ]),
  );
}

/** Where the smaller data is answered exactly at once, that answer is its first figure. */
async function timeFigures(small: string, large: string): Promise<Figure[]> {
  const rows: [name: string, small: number, large: number][] = [];
  for (const [name, query] of Object.entries(questions)) {
    progress(name);
    if (!(await estimateOf(large, query))) continue;
    const route = 'facets' in query ? 'facets' : 'count';
    const firstFigure = async (): Promise<unknown> =>
      (await estimateOf(small, query)) ?? send(`${small}/api/${route}`, { model: 'cars', ...query });
    const [before = 0, after = 0] = await race([firstFigure, () => estimateOf(large, query)]);
    rows.push([name, before, after]);
  }
  printTable('Estimates', ['Question', 'ms with a tenth of the cars', 'ms'], rows);
  const slowest = Math.max(...rows.map(([, , after]) => after));
  const growth = Math.max(...rows.map(([, before, after]) => after / before));
  return [
    {
      name: `The slowest estimate, of the ${rows.length} of ${Object.keys(questions).length} broad questions that have one`,
      measured: `${digits(slowest)} ms`,
      target: `≤ ${targets.milliseconds} ms`,
      met: rows.length > 0 && slowest <= targets.milliseconds,
    },
    {
      name: 'The most that a first figure slows with ten times the data',
      measured: `${digits(growth)} times`,
      target: `≤ ${targets.growth} times`,
      met: rows.length > 0 && growth <= targets.growth,
    },
  ];
}

async function errorFigure(url: string, cars: number, seed: number): Promise<Figure> {
  progress(`estimating ${drawnSearches} drawn searches`);
  const draw = conditionDrawer(cars, seed);
  const errors: number[] = [];
  let drawn = 0;
  for (; errors.length < drawnSearches && drawn < 10 * drawnSearches; drawn++) {
    const query = { model: 'cars', where: draw() };
    const estimate = await estimateOf(url, query);
    if (estimate) errors.push(Math.abs(estimate.count / JSON.parse(await send(`${url}/api/count`, query)).count - 1));
  }
  const close = errors.filter((error) => error <= targets.error).length;
  return {
    name: `Estimated counts within ${100 * targets.error}% of the exact one`,
    measured: `${close} of ${errors.length}, the worst off by ${digits(100 * Math.max(0, ...errors))}%; ${drawn - errors.length} more searches had no estimate`,
    target: `≥ ${100 * targets.within}%`,
    met: errors.length > 0 && close >= targets.within * errors.length,
  };
}

/** One condition across a relation and one on the car. Those on `id` follow the order of the table. */
function conditionDrawer(cars: number, seed: number): () => Condition {
  let state = seed;
  const between = (least: number, greatest: number): number => {
    state = (state * 48_271) % 2_147_483_647;
    return least + (state % (greatest - least + 1));
  };
  const related: (() => Condition)[] = [
    () => hasActiveOwner,
    () => ({ relation: 'comments', match: between(0, 1) ? 'any' : 'none' }),
    () => ({ relation: 'users', count: { op: 'gte', value: between(1, 2) } }),
    () => ({ field: 'users.groups.id', op: 'lte', value: between(50, 200) }),
  ];
  const own: (() => Condition)[] = [
    () => ({ field: 'year', op: 'gte', value: between(1960, 2010) }),
    () => ({ field: 'price', op: 'lte', value: between(10_000, 80_000) }),
    () => ({ field: 'id', op: 'gte', value: between(1, Math.floor(0.9 * cars)) }),
    () => ({ field: 'nickname', op: 'contains', value: 'aeiou'.charAt(between(0, 4)) }),
  ];
  return () => ({ and: [related, own].flatMap((makers) => makers[between(0, makers.length - 1)]?.() ?? []) });
}
