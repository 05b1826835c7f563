import { isDeepStrictEqual } from 'node:util';
import { run } from './databases.js';
import { type Case, workload } from './workload.js';

export interface Reply {
  readonly status: number;
  readonly text: string;
}

/** Sends a GET, or with a body a POST. With `leaveAfter` milliseconds the client goes away. */
export type Send = (path: string, body?: unknown, leaveAfter?: number) => Promise<Reply>;

/** One thing that a user does. It gives `false` for a wrong answer. */
export type Action = (send: Send) => Promise<boolean>;

interface Answer {
  readonly count: number | null;
  readonly rows: readonly { readonly id: string }[];
  readonly next: string | null;
}

const pageSize = 20;

/** The mix. Every expected answer comes from hand-written SQL, before the run. */
export async function actionsOn(url: string): Promise<Action[]> {
  const actions: Action[] = [];
  for (const each of workload) actions.push(...searching(each, await idsFor(url, each)));
  for (const year of [1961, 1985, 2003, 2020]) {
    const cars = await run(url, `SELECT id, make_id, nickname FROM cars WHERE year = ${year} ORDER BY id`);
    actions.push(
      exporting(year, cars),
      faceting(year, cars),
      browsing(year, cars),
      summarizing(year, cars),
      opening(cars),
    );
  }
  const slow = { model: 'cars', where: { field: 'adoption_story', op: 'matches', value: '(\\w+) \\1 \\1 \\1' } };
  return [
    ...actions,
    async (send) => (await send('/api/search', { model: 'cars', sort: ['nonsense'] })).status === 400,
    await estimating(url),
    async (send) => Boolean(await send('/api/count', slow, 30)),
  ];
}

async function idsFor(url: string, { tuned: [where], order = 'c.id' }: Case): Promise<string[]> {
  return (await run(url, `SELECT c.id FROM cars c WHERE ${where} ORDER BY ${order}`)).map(({ id }) => String(id));
}

function searching({ query }: Case, ids: readonly string[]): Action[] {
  const ask = async (send: Send, more: object): Promise<Answer> =>
    JSON.parse((await send('/api/search', { model: 'cars', ...query, limit: pageSize, ...more })).text);
  const isPage = ({ rows, count }: Answer, page: number): boolean => {
    const found = rows.map(({ id }) => id);
    const wanted = ids.slice(page * pageSize, (page + 1) * pageSize);
    return isDeepStrictEqual(found, wanted) && (count === null || count === ids.length);
  };
  return [
    async (send) => {
      const first = await ask(send, {});
      if (!first.next) return isPage(first, 0) && ids.length <= pageSize;
      return isPage(first, 0) && isPage(await ask(send, { cursor: first.next }), 1);
    },
    async (send) => {
      const answer = await ask(send, { count: 'exact' });
      return isPage(answer, 0) && answer.count !== null;
    },
  ];
}

function exporting(year: number, cars: readonly Record<string, unknown>[]): Action {
  const idsOf = (rows: readonly Record<string, unknown>[]): unknown[] => rows.map(({ id }) => id);
  return async (send) => {
    const { text } = await send(`/?model=cars&where=year+%3D+${year}&format=json`);
    return isDeepStrictEqual(idsOf(JSON.parse(text)), idsOf(cars));
  };
}

/** It looks at the rows, since a page comes without its count when counting overruns its budget. */
function browsing(year: number, cars: readonly Record<string, unknown>[]): Action {
  const inOrder = new RegExp(
    cars
      .slice(0, pageSize)
      .map(({ nickname }) => nickname)
      .join('.*?'),
    's',
  );
  return async (send) => inOrder.test((await send(`/?model=cars&where=year+%3D+${year}`)).text);
}

function countsByMake(cars: readonly Record<string, unknown>[]): Map<unknown, number> {
  const counts = new Map<unknown, number>();
  for (const { make_id: make } of cars) counts.set(make, (counts.get(make) ?? 0) + 1);
  return counts;
}

function faceting(year: number, cars: readonly Record<string, unknown>[]): Action {
  const query = { model: 'cars', where: { field: 'year', op: 'eq', value: year }, facets: ['make_id'] };
  return async (send) => {
    const buckets: { value: unknown; count: number }[] = JSON.parse((await send('/api/facets', query)).text).facets
      .make_id;
    return isDeepStrictEqual(new Map(buckets.map(({ value, count }) => [value, count])), countsByMake(cars));
  };
}

/** Through the API, and as a page with its chart. */
function summarizing(year: number, cars: readonly Record<string, unknown>[]): Action {
  const query = { model: 'cars', where: { field: 'year', op: 'eq', value: year }, groupBy: ['make_id'], limit: 1000 };
  return async (send) => {
    const rows: { values: Record<string, number> }[] = JSON.parse((await send('/api/aggregate', query)).text).rows;
    const found = new Map(rows.map(({ values }) => [values.make_id, values['count()']]));
    const page = await send(`/?model=cars&where=year+%3D+${year}&group=make_id&measure=count()`);
    return isDeepStrictEqual(found, countsByMake(cars)) && page.status === 200;
  };
}

/** The last of the cars, through the API and as a page. */
function opening(cars: readonly Record<string, unknown>[]): Action {
  const { id, nickname } = cars.at(-1) ?? {};
  return async (send) =>
    JSON.parse((await send(`/api/record?model=cars&id=${id}`)).text).values.nickname === nickname &&
    (await send(`/?model=cars&record=${id}`)).text.includes(String(nickname));
}

/** There need not be an estimate, but one that is given must be near the truth. */
async function estimating(url: string): Promise<Action> {
  const [{ count } = {}] = await run(url, "SELECT count(*) FROM cars WHERE adoption_story ~* '[aeiou]n '");
  const query = { model: 'cars', where: { field: 'adoption_story', op: 'matches', value: '[aeiou]n ' } };
  return async (send) => {
    const { estimate } = JSON.parse((await send('/api/estimate', query)).text);
    return estimate === null || Math.abs(estimate.count / Number(count) - 1) < 0.15;
  };
}
